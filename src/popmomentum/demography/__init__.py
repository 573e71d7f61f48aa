"""The mathematics: arrays in and out, ages on the last axis, a batch of region-years before it.

The symbols in docstrings are those of docs/methods.md. Person-years are a life table's L, per birth.
"""
