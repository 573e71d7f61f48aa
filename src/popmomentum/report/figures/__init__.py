"""One function for each kind of figure in the catalog. It returns the numbers that it plots."""
