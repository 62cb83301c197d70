# Kim's section 3.7.5: his laboratory pipe, with a valve that shuts within one step.
kind: pipeline
fluid: {type: liquid, density: 997.5, viscosity: 0.987e-3}
pipe: {length: 37.53, diameter: 0.0221, wave_speed: 1320.3}
inlet: {pressure: 6.0e5}
outlet: {velocity: [[0, 0.298], [1e-6, 0]]}
solver: {scheme: conservative, reaches: 100}
duration: 0.35
probes: {valve: 37.53, middle: 18.765}
models: [quasi_steady]
