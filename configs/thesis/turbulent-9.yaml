# Birkeland's turbulent case 9: case 5 with a rough wall.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 2e-6}
drive: {type: pressure_step, re_start: 1e7, re_end: 2e4}
duration: 22000
reference: {closure: k_omega_low_re}
models:
  - quasi_steady
  - daily
  - vardy_brown
  - {name: vardy_brown, wall: rough, label: vardy_brown_rough}
  - lagged_turbulence
