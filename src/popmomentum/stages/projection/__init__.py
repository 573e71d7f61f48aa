"""Population projections."""
