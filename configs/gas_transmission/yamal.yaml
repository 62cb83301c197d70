# A 363 km section of the Yamal line (Helgaker 4.3.1, after Chaczykowski). The four flows are a
# published schedule; their timing is ours.
kind: pipeline
fluid:
  type: real_gas
  eos: gerg88
  composition:
    {methane: 98.3455, ethane: 0.6104, propane: 0.1572, isobutane: 0.0299, n_butane: 0.0253,
     isopentane: 0.0055, n_pentane: 0.004, nitrogen: 0.0303, carbon_dioxide: 0.7918}
pipe: {length: 363e3, diameter: 1.3836, roughness: 1.5e-6}
heat:
  type: unsteady
  layers:
    - {thickness: 0.0005, conductivity: 0.52, density: 1800, heat_capacity: 1050}
    - {thickness: 0.01922, conductivity: 45.3, density: 7830, heat_capacity: 500}
    - {thickness: 0.003, conductivity: 0.4, density: 940, heat_capacity: 1900}
  surroundings: {type: buried, depth: 1.5, conductivity: 1.0, density: 1640, heat_capacity: 1530}
  ambient_temperature: 276.25
inlet: {pressure: 8.4e6, temperature: 296.65}
outlet:
  mass_flow:
    [[0, 463.33], [86400, 463.33], [90000, 540.55], [172800, 540.55], [176400, 386.11],
     [259200, 386.11], [262800, 463.33]]
solver: {reaches: 60, time_step: 120}
duration: 345600
models: [quasi_steady]
