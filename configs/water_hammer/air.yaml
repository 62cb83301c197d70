# Kim's section 5.4.2: dry air at 20 °C in his laboratory pipe, at Re 21,300.
kind: pipeline
fluid: {type: perfect_gas, polytropic_exponent: 1.2}
pipe: {length: 37.53, diameter: 0.0221}
inlet: {pressure: 101325, temperature: 293.15}
outlet: {velocity: [[0, 14.57], [0.01, 0]]}
solver: {scheme: conservative, reaches: 100}
duration: 2
probes: {valve: 37.53, middle: 18.765}
models: [quasi_steady, vardy_brown]
