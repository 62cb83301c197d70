# The study sets the drive and the duration. Its results hold for any fluid and diameter.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 0.1}
drive: {type: flow_ramp, re_start: 1e4, re_end: 1e5, ramp_time: 5}
duration: 10
models: [quasi_steady]
