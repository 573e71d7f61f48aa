BREAKAGES = [
    ("components_of_change", "start", lambda x: -1, 0, "at least 0"),
    ("components_of_change", "remark", lambda x: None, 0, "never null"),
    ("spe", "replacement_in_migration", lambda x: 4.2e9, 0, "than there are people"),
    ("migration_totals", "migrants", lambda x: -x, 0, "only a net flow"),
    ("migration", "migrants", lambda x: x + 1, 0, "keeps every migrant"),
    ("migration_balance", "losses", lambda x: -1, 0, "at least 0"),
    ("spe", "spe", lambda x: x + 1, 0, "SPE = S1"),
    ("spe", "total_effect", lambda x: x + 1, 0, "births plus that of migration"),
    ("spe_flows", "effect", lambda x: -x, 0, "add up to the migration effect"),
    ("spe_scopes", "net_effect", lambda x: 0, 0, "give the migration effect"),
    ("ultimate_populations", "size", lambda x: x + 1, 2, "leads to the SPE"),
]
