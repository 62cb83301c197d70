# Five periods of the wave. The study sets the diameter and the flow at the valve.
kind: pipeline
fluid: {type: liquid, density: 998.2, viscosity: 1.003e-3}
pipe: {length: 200, diameter: 0.1, wave_speed: 1200}
inlet: {pressure: 5.0e6}
outlet: {velocity: [[0, 1], [0.02, 0]]}
solver: {scheme: conservative, reaches: 100}
duration: 3.3
probes: {valve: 200, middle: 100}
models: [quasi_steady]
