- title: Four invented regions that people move between
  publisher: Constructed for popmomentum
  constructed: true
  citation: Constructed by the project's scripts/construct_federation.py.
  licence: MIT
  notes: >-
    No such country exists. Every figure comes from a formula with invented parameters.
  files:
    births.csv: 9bce034bf488f154b050725c5f3c968c3eb417412e67ae6e55406053f2720c91
    deaths.csv: cff3138395f8d66461ed2e72c63f40e0882337c23292b27d522f506630922321
    migrants.csv: d3b9ee02f5884d19af46d24e42d78b18c16add749f87127ac72802542e90dcd8
    moves.csv: 83390daa2a57a7028dcedbd9a5f525ed323ab86d269aa4e66a2a377d494cff20
    population.csv: 5536d3c28e6ac93aa463587b883c7761b7aa80c713760ceae0491df9de7b601f
