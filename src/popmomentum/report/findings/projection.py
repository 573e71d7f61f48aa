"""Where the projections lead, and why."""
