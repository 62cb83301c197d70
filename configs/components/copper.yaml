# Kim's copper pipe with nothing in it. The flow at the valve is cut in 4 ms.
kind: pipeline
fluid: {type: liquid, density: 998.2, viscosity: 1.003e-3}
pipe: {length: 40, diameter: 0.0221, wave_speed: 1335}
inlet: {pressure: 1.0e6}
outlet: {velocity: [[0, 0.3], [0.004, 0]]}
solver: {scheme: conservative, reaches: 100}
duration: 1.92
probes: {valve: 40}
models: [vardy_brown]
