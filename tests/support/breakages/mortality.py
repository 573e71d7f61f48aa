BREAKAGES = [
    ("life_tables", "lx", lambda x: 0.999, 40, "survivors never rise"),
    ("life_tables", "ax", lambda x: 1.5, 40, "no longer than their age group"),
    ("life_tables", "Lx", lambda x: x - 0.01, 40, "the sum of Lx"),
]
