# Ten days of an export line, from the outside data folder. The record states no geometry: the
# bore of a 42-inch pipe is assumed, and the study fits length, roughness and heat from these values.
kind: pipeline
fluid:
  type: real_gas
  composition:
    file: &record gas/bc-with_composition.csv
    columns:
      {time: 1, methane: 5, ethane: 6, propane: 7, isobutane: 8, n_butane: 9, isopentane: 10,
       n_pentane: 11, hexane: 12, nitrogen: 13, carbon_dioxide: 14}
    units: {time: s}
pipe: {length: 800e3, diameter: 1.034, roughness: 3e-6}
heat: {type: overall, coefficient: 10, ambient_temperature: 284}
inlet:
  mass_flow: {file: *record, columns: {time: 1, mass_flow: 2}, units: {time: s, mass_flow: kg/s}}
  temperature: {file: *record, columns: {time: 1, temperature: 4}, units: {time: s, temperature: K}}
outlet:
  pressure: {file: *record, columns: {time: 1, pressure: 16}, units: {time: s, pressure: Pa}, gauge: false}
solver: {reaches: 100, time_step: 300}
duration: 899700
models: [quasi_steady]
