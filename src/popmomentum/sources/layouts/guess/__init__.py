"""Guessing the layout of a table in which any key may stand anywhere."""
