BREAKAGES = [
    ("intervals", "lower", lambda x: 2 * x, 0, "within its interval"),
    ("sensitivities", "spe_fertility", lambda x: x + 0.01, 20, "does not move the SPE"),
    ("momentum_change", "mortality", lambda x: x + 0.01, 0, "parts add up"),
]
