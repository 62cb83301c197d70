# A ramp on a fully rough wall: k⁺ goes from 450 to 550.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 5e-3}
drive: {type: flow_ramp, re_start: 1.46e6, re_end: 1.78e6, ramp_time: 0.5}
duration: 20
models: [quasi_steady, vardy_brown]
