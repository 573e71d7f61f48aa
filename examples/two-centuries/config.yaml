# Edmonston, "Two Centuries of Demographic Change in Canada": intrinsic rates, momentum, and Table 1.
#
# Download these into raw/, beside this file. The two databases ask you to register.
#   Human Mortality Database, www.mortality.org
#     raw/hmd/canada/Population.txt   Canada, population size by single year of age
#     raw/hmd/canada/fltper_1x1.txt   Canada, women's period life tables
#     raw/hmd/canada/mltper_1x1.txt   Canada, men's
#     raw/hmd/canada/CAN_Mx_1x1.txt   Canada, death rates; needed only if the life tables end before 2011
#     raw/hmd/Births.txt              Births by sex, of Canada or of all countries
#   Human Fertility Database, www.humanfertility.org
#     raw/hfd/CANasfrRR.txt           Canada, fertility rates by year and age
#   Statistics Canada, www150.statcan.gc.ca
#     raw/statcan/17100005-eng.zip        Table 17-10-0005, the entire table
#     raw/statcan/canada/migration.csv    Table 17-10-0014, for Canada from 2000/2001, by gender and age
#
# Then: popmomentum run -C examples/two-centuries
datasets:
  canada:
    title: Two centuries of demographic change in Canada
    description: After Edmonston, from the Human Mortality and Fertility Databases and Statistics Canada.
    population:
      - {path: raw/hmd/canada/Population.txt, years: {to: 2010}}
      - {path: raw/statcan/17100005-eng.zip, years: [2011]} # the year of Table 1
    mortality: raw/hmd/canada
    fertility: raw/hfd/CANasfrRR.txt
    sex_ratio_at_birth: raw/hmd/Births.txt
    # The paper counts those who come or leave for good, and no temporary residents.
    migration: {path: raw/statcan/canada/migration.csv, flows: [immigrants, net emigration]}
    regions: [Canada]
    years: {to: 2011}
    focus: [Canada]
