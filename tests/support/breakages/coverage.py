BREAKAGES = [
    ("coverage", "status", lambda x: "invalid", 0, "has a reason"),
    ("notes", "text", lambda x: None, 0, "never null"),
]
