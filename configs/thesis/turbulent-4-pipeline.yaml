# Turbulent case 4 in a pipe 10 m long, between two pressures. They give the same gradients.
kind: pipeline
fluid: {type: liquid, density: 998.2, viscosity: 1.003e-3}
pipe: {length: 10, diameter: 1.0, wave_speed: 1400}
inlet: {pressure: [[0, 100058.680706], [1e-6, 100000.015562]]}
outlet: {pressure: 1e5}
solver: {reaches: 4, time_step: 0.05, time_weight: 0.6}
duration: 400
probes: {middle: 5}
reference: {closure: k_omega_low_re}
models: [quasi_steady, daily, vardy_brown]
