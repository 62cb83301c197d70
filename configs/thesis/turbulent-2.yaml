# Birkeland's turbulent case 2: ramp-up.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 0}
drive: {type: pressure_step, re_start: 2e4, re_end: 1e7}
duration: 150
reference: {closure: k_omega_low_re}
models:
  - quasi_steady
  - daily
  - vardy_brown
  - lagged_turbulence
