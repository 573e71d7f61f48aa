# Each dataset is built into results/<name>/. Paths are relative to this file; docs/config.md has every key.
datasets:
  world:
    title: The world's countries
    description: 187 countries from 1950 to 2100, from the UN's World Population Prospects.
    population: {path: raw/world/population.csv.gz, adjusted: true}
    mortality: {path: raw/world/mortality.csv.gz, modelled: true}
    fertility: {path: raw/world/fertility.csv.gz, modelled: true} # the 2022 revision's age pattern ...
    births: raw/world/births.csv.gz # ... scaled to the 2024 revision's births
    migration: {path: raw/world/migration.csv.gz, per: 1, years: {to: 2010}}
    migration_from_counts: true # net migrants by age and sex, as the residual of each decade ...
    migration_level: sources # ... at the UN's totals in the past, whose crises spoil the residual
    sex_ratio_at_birth: from_children
    aggregate_regions: {World: all}
    projected_after: 2020
    focus: [Canada]
    projection:
      scenarios:
        outlook: {fertility: sources, mortality: sources, migration: sources, departures: rates, until: 2100}
    income:
      region: Canada
      year: 2020
      scenarios:
        no immigration: {quota: 0}
        immigration:
          quota: [0.1, 0.2, 0.3]
          immigrant_ages: [initial, [25, 50, 25], [0, 100, 0]]

  example:
    title: Canada in 1990, a constructed census
    description: A constructed census of Canada in 1990, with undercoverage.
    constructed: true
    population: raw/example/census.csv
    mortality: raw/example/deaths.csv
    fertility: raw/example/births.csv
    undercoverage: raw/example/undercoverage.csv
    migration: raw/example/migrants.csv
    sex_ratio_at_birth: from_children
    focus: [Canada]

  federation:
    description: Four invented regions that people move between, as one system.
    constructed: true
    population: raw/federation/population.csv
    mortality: raw/federation/deaths.csv
    fertility: raw/federation/births.csv
    migration:
      - raw/federation/moves.csv # totals by origin and destination ...
      - raw/federation/migrants.csv # ... which take their ages from each region's in-migrants
    projection:
      years: 80
      scenarios:
        converging: {fertility: {2060: 1.7}, mortality: {2100: 90}, migration: current, departures: rates}

  canada-fertility-1993:
    title: Canada's fertility projections of 1993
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

  alpha:
    title: Immigration and income in Alpha
    description: Denton and Spencer's imaginary country, from "A Simulation Analysis of the Longer-Term Effects of Immigration on Per Capita Income in an Aging Population".
    constructed: true
    income:
      calibration:
        # The paper does not split its population by sex. This split was fitted to its Table 1.
        women: [12.524, 14.417, 14.077, 7.578, 1.974]
        men: [13.155, 14.814, 14.216, 6.211, 1.017]
        survival:
          female: [0.9940, 0.9942, 0.9769, 0.8635, 0.3798]
          male: [0.9924, 0.9875, 0.9617, 0.7850, 0.2575]
        fertility: 1.6
      scenarios:
        no immigration: {quota: 0}
        immigration: # Tables 1 to 4
          quota: [0.1, 0.2, 0.3]
          immigrant_ages: &mixes [initial, [25, 50, 25], [25, 75, 0], [0, 67, 33], [0, 100, 0]]
        productivity: # Table 5
          quota: [0, 0.1, 0.2, 0.3]
          immigrant_ages: [25, 50, 25]
          productivity_growth: [0.05, 0.1]
        higher fertility: # Table 6
          fertility: [2.0745, 2.5]
        longer lives: # Table 7
          quota: [0, 0.2]
          immigrant_ages: [25, 50, 25]
          falling_mortality: true
          senior_participation: [1, 1.5]
        skills: # Table 8
          quota: 0.2
          immigrant_ages: *mixes
          immigrant_productivity: [0.8, 1.2]
