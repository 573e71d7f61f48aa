BREAKAGES = [
    ("income", "income_index", lambda x: x + 1, 1, "= income"),
    ("income_immigrants", "newcomer_share", lambda x: 0.1, 0, "at the start"),
    ("income_quota", "remark", lambda x: None, 0, "never null"),
]
