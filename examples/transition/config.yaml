# Blue and Espenshade, "Population Momentum Across the Demographic Transition": Table 1 and the swirls.
#
# Download these into raw/, beside this file.
#   The UN's World Population Prospects 2008, as the R package wpp2008 on CRAN
#     raw/wpp2008/                    the .txt files of the source package's folder data/
#   Human Mortality Database, www.mortality.org, which asks you to register
#     raw/hmd/sweden/Population.txt   Sweden, population size by single year of age
#     raw/hmd/sweden/fltper_1x1.txt   Sweden, women's period life tables
#     raw/hmd/sweden/mltper_1x1.txt   Sweden, men's
#     raw/hmd/Births.txt              Births by sex, of Sweden or of all countries
#   Human Fertility Database, www.humanfertility.org
#     raw/hfd/SWEasfrRR.txt           Sweden, fertility rates by year and age
#
# Then: popmomentum run -C examples/transition
datasets:
  countries:
    title: Sixteen countries across the demographic transition
    description: After Blue and Espenshade, from the UN's 2008 revision.
    sources: raw/wpp2008
    regions:
      [
        Ethiopia, Haiti, Kenya, Nigeria,
        Egypt, India, South Africa, Argentina,
        Brazil, Indonesia, Turkey, Belgium,
        Finland, France, Japan, Sweden,
      ]
    focus: [Ethiopia, India, Brazil, Japan] # one from each stage

  sweden:
    title: Sweden since 1751
    description: After Blue and Espenshade, from the Human Mortality and Fertility Databases.
    sources: [raw/hmd/sweden, raw/hfd/SWEasfrRR.txt]
    # Before 1891 only total births are known. As in the paper, they get a later year's age pattern.
    births: {path: raw/hmd/Births.txt, years: {to: 1890}}
    fertility_pattern: 1891
    sex_ratio_at_birth: raw/hmd/Births.txt
    regions: [Sweden]
    focus: [Sweden]
