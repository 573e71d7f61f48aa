- title: Four invented regions that people move between
  publisher: Constructed for popmomentum
  constructed: true
  citation: Constructed by the project's scripts/construct_federation.py.
  licence: MIT
  notes: >-
    No such country exists. Every figure comes from a formula with invented parameters.
  files:
    births.csv: 7be163d36657dd15d7b6b3fbe510c1e147e110ebbfa3943d096d6d35f3741919
    deaths.csv: 9c1797fdfde0d6082433b547eb8223310b28a0bc63bde02295ec445880ce560e
    migrants.csv: d3b9ee02f5884d19af46d24e42d78b18c16add749f87127ac72802542e90dcd8
    moves.csv: 83390daa2a57a7028dcedbd9a5f525ed323ab86d269aa4e66a2a377d494cff20
    population.csv: 44f5fcc1e5106e2d3929d8ce918c9948faf59a3db211caa7b238d9e2d2796ace
