"""One function for each kind of figure in the catalog.

It draws on a canvas from the tables that the catalog lists for it, and returns the numbers that it plots. If
it returns no rows, there is nothing to draw, and the figure is not published.
"""
