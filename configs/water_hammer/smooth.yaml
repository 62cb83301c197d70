# Kim's section 5.4.1, a smooth pipe at Re 16,400: the flow at the valve is cut in 4 ms.
kind: pipeline
fluid: {type: liquid, density: 998.2, viscosity: 1.003e-3}
pipe: {length: 40, diameter: 0.0221, roughness: 0, wave_speed: 1335}
inlet: {pressure: 2.0e6}
outlet: {velocity: [[0, 0.744], [0.004, 0]]}
solver: {scheme: conservative, reaches: 100}
duration: 1.3
probes: {valve: 40, middle: 20}
reference: {closure: k_omega_low_re}
models: [quasi_steady, brunone, vardy_brown, lagged_turbulence]
