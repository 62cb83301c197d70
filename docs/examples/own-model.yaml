kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 0.02}
drive: {type: flow_ramp, re_start: 200, re_end: 1800, ramp_time: 20}
duration: 60
models:
  - daily
  - {name: Relaxing, file: relaxing.py, k: 0.3, delay: 0.002}
