"""The same ramps under every turbulence closure."""
