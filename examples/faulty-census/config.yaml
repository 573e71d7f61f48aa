# Two constructed censuses with heaped ages, missed children, and unrecorded deaths and births.
# docs/census.md walks through it: popmomentum run -C examples/faulty-census
datasets:
  as-counted: &sources
    title: A faulty census, as counted
    constructed: true
    population: raw/census.csv
    mortality: raw/deaths.csv
    fertility: raw/births.csv
    focus: [Faultland]

  mended:
    <<: *sources
    title: A faulty census, mended
    census:
      smoothing: arriaga
      deaths: growth_balance
      births: true
      mothers_age_at: birth
      children: true
