"""A layout applied to a sheet: numbers, units, defaults and corrections."""
