from support.systems import system

BREAKAGES = [
    ("spatial_flows", "migrants", lambda x: -x, 0, "at least 0"),
    ("spatial_life_expectancy", "years", lambda x: x + 100, 0, "add up to a life expectancy"),
    ("spatial_reproduction", "daughters", lambda x: x + 1, 0, "dominant eigenvalue"),
    ("spatial_momentum", "stable_share", lambda x: x / 2, 0, "shares add up to 1"),
    ("spatial_momentum", "intrinsic_growth_rate", lambda x: -x, 0, "exactly when the NRR"),
    ("spatial_values", "value", lambda x: 0, 0, "add up to the system's SPE"),
    ("spatial_projection", "net_moves", lambda x: x + 1, 0, "conserve people"),
    ("spatial_projection", "system_population", lambda x: x + 1, 0, "add up to the system"),
    ("spatial_projection", "deaths", lambda x: x + 1, 0, "each step's change"),
]


def dataset():
    return system(), {"projection": {"years": 10}}
