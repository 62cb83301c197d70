# Helgaker's 650 km test line (5.2): on the sea bed, but buried on shore for 25 km at each end.
# His schedules are only in figures. Ours cuts the flow for half a day.
kind: pipeline
fluid:
  type: real_gas
  eos: gerg2008
  composition:
    {methane: 89.16, ethane: 7.3513, propane: 0.5104, n_butane: 0.0251, isobutane: 0.0311,
     n_pentane: 0.0009, isopentane: 0.0024, nitrogen: 0.698, carbon_dioxide: 2.2208}
pipe:
  length: 650e3
  diameter: 1.0
  roughness: 3e-6
  elevation: [[25e3, 0], [30e3, -100], [620e3, -100], [625e3, 0]]
heat:
  type: unsteady
  layers:
    - {thickness: 0.024, conductivity: 50, density: 7800, heat_capacity: 500} # steel
    - {thickness: 0.007, conductivity: 0.74, density: 1300, heat_capacity: 1900} # asphalt
    - {thickness: 0.08, conductivity: 2.9, density: 2500, heat_capacity: 650} # concrete
  # The cover is 1 m, over an outer radius of 0.611 m.
  surroundings: {type: buried, depth: 1.611, conductivity: 2, density: 2000, heat_capacity: 1420}
  ambient_temperature: 279.15
  sections:
    - {start: 25e3, surroundings: {type: sea}, ambient_temperature: 277.15}
    - {start: 625e3}
inlet:
  mass_flow: [[0, 600], [86400, 600], [90000, 200], [129600, 200], [133200, 600]]
  temperature: [[0, 303.15], [86400, 303.15], [90000, 293.15], [129600, 293.15], [133200, 303.15]]
outlet: {pressure: 9e6}
solver: {reaches: 130, time_step: 120}
duration: 345600
models: [quasi_steady]
