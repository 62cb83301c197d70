# The rig of Bergant and Simpson (1999): 1.4 m/s uphill from 22 m of head, stopped in 9 ms.
kind: pipeline
fluid: {type: liquid, density: 998.2, viscosity: 1.003e-3}
pipe:
  length: 37.23
  diameter: 0.0221
  roughness: 1.5e-6
  wave_speed: 1319
  elevation: [[0, 0], [37.23, 2.03]]
column_separation: true
inlet: {pressure: 316683}
outlet:
  valve: {opening: [[0, 1], [0.009, 0]], velocity: 1.4}
solver: {scheme: conservative, reaches: 64}
duration: 0.85
probes: {valve: 37.23}
models: [quasi_steady, brunone, vardy_brown]
