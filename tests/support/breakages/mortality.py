BREAKAGES = [
    ("mortality_basis", "start", lambda x: x + 2, 0, "overlaps the row's year"),
    ("life_tables", "person_years", lambda x: x + 1, 0, "person_years is Lx"),
    ("life_tables", "lx", lambda x: 0.999, 40, "survivors never rise"),
    ("life_tables", "ax", lambda x: 1.5, 40, "no longer than their age group"),
    ("life_tables", "Lx", lambda x: x - 0.01, 40, "the sum of Lx"),
]
