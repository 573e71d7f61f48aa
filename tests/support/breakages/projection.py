BREAKAGES = [
    ("mortality_trend", "own_share", lambda x: 0.5, 0, "one share of its own"),
    ("replacement_migration", "net_migrants", lambda x: 1e9, 0, "than there are people"),
    ("momentum_paths", "final", lambda x: x + 1, 0, "P leads to S1"),
    ("projection", "women", lambda x: 3 * x, 0, "part of the population"),
    ("projection", "deaths", lambda x: x + 1, 0, "births less deaths plus migrants"),
    ("growth_causes", "fertility", lambda x: x + 9, 3, "causes add up"),
    ("growth_causes", "change", lambda x: x + 9, 3, "is the projection's"),
    ("replacement_migration", "population", lambda x: x / 2, 3, "holds its target"),
    ("projection_by_age", "population", lambda x: x + 1, 0, "ages add up"),
]
