- title: A constructed census of Canada in 1990
  publisher: Constructed from United Nations figures
  constructed: true
  citation: >-
    Derived from United Nations, Department of Economic and Social Affairs, Population Division,
    World Population Prospects 2024 and 2022.
  licence: CC BY 3.0 IGO
  notes: >-
    No such census was taken. The census is the UN's population lowered by the undercoverage rates beside it.
    Births and deaths are the UN's rates times its population, rounded, with a fifth of those aged 0-4
    taken as infants. Net migration is the UN's; its division into immigrants and emigrants, and their
    ages and sexes, are invented. The project's scripts/construct_example.py writes these files.
  files:
    census.csv: 3451a9d3dbb055a0818956d7cfbbaed3cd75931b0b3c5b02883ceafddbbc7eb7
    deaths.csv: 5d62279d4c9ea0e9542c4891a78176554bccb7f364ec7a48b36575161ce25aaf
    births.csv: 59bbe095613984f4f9e5788d335589d3e61bc89cf699cc77cb016ecfa3b6bd3e
    migrants.csv: 61a63ea2f8030492035129b3732689d3b3be7a770d52b0fc71b94d6b6ec72d1b
- title: Undercoverage in Canada's 1991 census
  publisher: Statistics Canada
  citation: >-
    Verma, Loh, Dai and Ford (1996). Fertility Projections for Canada, Provinces and Territories,
    1993-2016, section 2.1.1. Statistics Canada, catalogue 91F0015MIE.
  licence: Six figures quoted from the paper
  notes: >-
    Model-transcribed, and applied here to 1990. The paper's overall rate stands in for every group for
    which it prints none, so the rates together come to more than its 3.4%.
  files:
    undercoverage.csv: 308614f20044c83407e187d25ed2be738d63ec208869d1d64e1e661589295435
