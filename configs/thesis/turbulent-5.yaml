# Birkeland's turbulent case 5: ramp-down.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 0}
drive: {type: pressure_step, re_start: 1e7, re_end: 2e4}
duration: 21000
reference: {closure: k_omega_low_re}
models:
  - quasi_steady
  - daily
  - vardy_brown
  - lagged_turbulence
