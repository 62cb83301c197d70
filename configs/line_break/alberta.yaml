# The larger Alberta test as Kimambo (1997) describes it: 7.1 km of 323.9 mm pipe at 6.9 MPa, cut
# at the centre. He gives no composition, temperature, wall or roughness: those here are ours.
kind: pipeline
fluid: {type: real_gas, composition: {methane: 95, ethane: 3, nitrogen: 2}}
pipe: {length: 7100, diameter: 0.3111, roughness: 4.5e-5}
heat:
  type: unsteady
  layers: [{thickness: 0.0064, conductivity: 45, density: 7850, heat_capacity: 480}]
  surroundings: {type: buried, depth: 1.2, conductivity: 1.5, density: 1900, heat_capacity: 1200}
  ambient_temperature: 283.15
components: [{type: rupture, position: 3550}]
initial: {pressure: 6.9e6, temperature: 283.15}
inlet: closed
outlet: closed
solver: {scheme: moc, reaches: 140, refinement: 80}
output: {rows: 3000}
duration: 60
probes: {closed_end: 0, halfway: 1775, break: 3550}
models: [quasi_steady]
