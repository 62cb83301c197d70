# Birkeland's laminar case 3: start-up. daily_thesis has the thesis's coefficient.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 0}
drive: {type: pressure_step, re_start: 0, re_end: 1500}
duration: 65000
reference: {closure: laminar}
models:
  - quasi_steady
  - daily
  - zielke
  - {name: daily, k: 0.449, label: daily_thesis}
