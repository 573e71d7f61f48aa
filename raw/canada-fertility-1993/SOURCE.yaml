- title: Fertility in Canada, its provinces and territories, 1971-1993
  publisher: Statistics Canada
  citation: >-
    Verma, Loh, Dai and Ford (1996). Fertility Projections for Canada, Provinces and Territories,
    1993-2016, Tables A1 to A4. Statistics Canada, catalogue 91F0015MIE.
  licence: Figures quoted from the paper
  notes: >-
    Model-transcribed. The rates rest on population estimates that are adjusted for undercoverage.
    Canada leaves out Newfoundland before 1974, and the TFRs of 1993 are estimates from total births.
    The Northwest Territories include what is now Nunavut.
  files:
    moments.csv: d03c00ca4ec3ade0f7ffa5159936674ec60fda89620bdb9cd70b3a9b47426bfd
