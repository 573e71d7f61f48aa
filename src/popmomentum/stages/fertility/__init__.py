"""Fertility by age, its curves and its projections."""
