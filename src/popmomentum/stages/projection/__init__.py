"""Population projections, in three steps.

1. `BaseYear` holds a batch of regions as they stand in the year that a projection starts from.
2. `scenarios` turns each scenario into a `Variant`, whose `Future` has the trajectories of all rates. The
   modules `future_fertility`, `future_mortality` and `future_migration` each set one component.
3. `projection` projects each variant, and `outcomes` turns its steps into the rows of a table.

A trajectory is a function of the years since the base year and a length: it returns the mean over that many
years or, for a length of 0, the value in that year.
"""
