"""Judging and mending a census."""
