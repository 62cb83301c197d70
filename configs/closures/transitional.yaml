# A ramp on a transitionally rough wall: k⁺ goes from 18 to 22.
kind: periodic_pipe
fluid: {density: 998.2, viscosity: 1.003e-3}
pipe: {diameter: 1.0, roughness: 1e-3}
drive: {type: flow_ramp, re_start: 3.7e5, re_end: 4.5e5, ramp_time: 2.5}
duration: 100
models: [quasi_steady, vardy_brown]
