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
