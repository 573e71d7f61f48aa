"""For each table, a change that its suite must refuse: (table, column, change, row, words of the claim).

A topic whose tables need more than the common sound dataset has a function `dataset()`, which returns their
sources by role and their settings.
"""
