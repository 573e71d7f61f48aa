BREAKAGES = [
    ("momentum_paths", "final", lambda x: x + 1, 0, "P leads to S1"),
    ("projection", "women", lambda x: 3 * x, 0, "part of the population"),
    ("projection_by_age", "population", lambda x: x + 1, 0, "ages add up"),
]
