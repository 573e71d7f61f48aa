BREAKAGES = [
    ("age_heaping", "whipple", lambda x: 6, 0, "at most 5"),
    ("undercoverage_effect", "difference", lambda x: x + 1, 0, "unadjusted - adjusted"),
]
