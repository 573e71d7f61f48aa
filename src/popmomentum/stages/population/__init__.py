"""Counts at mid-year, adjusted for undercoverage."""
