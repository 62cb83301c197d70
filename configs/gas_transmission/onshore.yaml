# Helgaker's 48 km line (4.1.1): isothermal, with a sound speed of 380 m/s. The schedule is ours.
kind: pipeline
fluid: {type: perfect_gas, gas_constant: 510.0, gamma: 1.3, viscosity: 1.2e-5, polytropic_exponent: 1}
pipe: {length: 48e3, diameter: 1.016, roughness: 3e-6}
steady_friction: {law: constant, factor: 0.0075}
inlet: {pressure: 6e6, temperature: 283.14}
outlet: {mass_flow: [[0, 200], [600, 200], [1200, 300], [4200, 300], [4800, 150]]}
solver: {reaches: 48, time_step: 2.5}
duration: 9000
models: [quasi_steady]
