# Birkeland's laminar case 5: case 4 in a narrower pipe. daily_thesis has the thesis's coefficient.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 0.1, roughness: 0}
drive: {type: pressure_step, re_start: 1500, re_end: 0}
duration: 650
reference: {closure: laminar}
models:
  - quasi_steady
  - daily
  - zielke
  - {name: daily, k: 0.3, label: daily_thesis}
