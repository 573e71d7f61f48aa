"""Checks of a reading against what its file prints twice: totals, summary figures and identities."""
