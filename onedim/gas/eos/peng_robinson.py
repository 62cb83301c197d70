"""The equation of Peng and Robinson (1976)."""

from onedim.gas.eos.cubic import Cubic

PENG_ROBINSON = Cubic(
    0.457236, 0.077796, slope=(0.37464, 1.54226, -0.26992), deltas=(1 + 2**0.5, 1 - 2**0.5)
)
EQUATION = PENG_ROBINSON.equation()
