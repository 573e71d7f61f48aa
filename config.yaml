# Each dataset is built into results/<name>/. Paths are relative to this file; docs/config.md has every key.
datasets:
  world:
    description: 187 countries from 1950 to 2100, from the UN's World Population Prospects.
    population: raw/world/population.csv.gz
    mortality: raw/world/mortality.csv.gz
    fertility: raw/world/fertility.csv.gz # the 2022 revision's age pattern ...
    births: raw/world/births.csv.gz # ... scaled to the 2024 revision's births
    migration: raw/world/migration.csv.gz
    projected_after: 2020
    focus: [Canada]

  example:
    description: A constructed census of Canada in 1990, with undercoverage.
    constructed: true
    population: raw/example/census.csv
    mortality: raw/example/deaths.csv
    fertility: raw/example/births.csv
    undercoverage: raw/example/undercoverage.csv
    migration: raw/example/migrants.csv
    focus: [Canada]

  canada-fertility-1993:
    description: Statistics Canada's 1993-based fertility projections, after Verma and others (1996).
    fertility: raw/canada-fertility-1993/moments.csv
    focus: [Canada]
    fertility_projection:
      nation: Canada
      horizon: 2016
      mean_age_slope_per_horizon: 0.0813
      scenarios:
        low: {tfr: 1.5, tfr_slope: -0.0438, mean_age: 28.5}
        medium: {tfr: 1.7, mean_age: 28.0}
        high: {tfr: 1.9, tfr_slope: 0.0438, mean_age: 27.5}
      region_settings:
        Saskatchewan: {transition_years: 10}
        Northwest Territories: {transition_years: 10}
        Yukon: {index_years: 5, transition_years: all}
