"""What only a whole series shows: repeats, totals and overlapping ages."""
