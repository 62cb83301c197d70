# Birkeland's turbulent case 8: case 2 with a rougher wall.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 1e-5}
drive: {type: pressure_step, re_start: 2e4, re_end: 1e7}
duration: 200
reference: {closure: k_omega_low_re}
models:
  - quasi_steady
  - daily
  - vardy_brown
  - {name: vardy_brown, wall: rough, label: vardy_brown_rough}
  - lagged_turbulence
