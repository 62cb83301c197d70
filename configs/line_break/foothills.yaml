# The Foothills burst tests as Kimambo (1997) describes them: 243 m, cut at the centre, at 74 to
# 87 bar. He gives no composition, temperature, wall or roughness: those here are ours.
kind: pipeline
fluid:
  type: real_gas
  composition: {methane: 86, ethane: 7.5, propane: 3.5, n_butane: 0.8, nitrogen: 1.7, carbon_dioxide: 0.5}
pipe: {length: 243, diameter: 1.4, roughness: 1e-5}
components: [{type: rupture, position: 121.5}]
initial: {pressure: 7.4e6, temperature: 293.15}
inlet: closed
outlet: closed
solver: {scheme: moc, reaches: 400}
duration: 0.6
probes: {closed_end: 0, upstream: 100, downstream: 143}
models: [frictionless, quasi_steady]
