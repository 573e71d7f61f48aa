BREAKAGES = [
    ("original_counts", "date", lambda x: x - 1, 0, "dated in or after"),
    ("region_members", "member", lambda x: None, 0, "never null"),
    ("population", "population", lambda x: x + 1, 0, "gives the enumerated count"),
    ("population", "age", lambda x: 0, 1, "no two rows share"),
    ("population", "width", lambda x: 2, 3, "age groups adjoin"),
    ("member_population", "enumerated", lambda x: -1, 0, "at least 0"),
]
