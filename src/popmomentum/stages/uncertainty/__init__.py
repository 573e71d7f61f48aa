"""Intervals, sensitivities, and why momentum changed."""
