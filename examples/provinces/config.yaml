# Edmonston, "Canadian Provincial Population Growth: Fertility, Migration, and Age Structure Effects": Tables 1 and B1.
#
# Download these into raw/, beside this file, from Statistics Canada, www150.statcan.gc.ca. Any of its CSV layouts will do.
#   raw/statcan/17100005-eng.zip     Table 17-10-0005, population: the entire table
#   raw/statcan/1710000601-eng.csv   Table 17-10-0006, deaths: every province, gender and age, with 2001/2002
#   raw/statcan/13100418.csv         Table 13-10-0418, fertility rates: the entire table, unzipped
#
# Then: popmomentum run -C examples/provinces
#
# The paper's migrants by age come from census microdata that is not public, so its Tables 3 to 7 cannot be rebuilt.
# For the same accounts on official flows, add tables 17-10-0014 and 17-10-0022 under `migration`.
datasets:
  provinces:
    title: Canada's provinces in 2001
    description: After Edmonston, from Statistics Canada's estimates.
    population: raw/statcan/17100005-eng.zip
    mortality: raw/statcan/1710000601-eng.csv
    fertility: raw/statcan/13100418.csv
    sex_ratio_at_birth: 1.053 # as the paper's tables imply
    years: [2001]
    focus: [Canada]
