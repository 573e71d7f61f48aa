"""Migrants, and the accounts of the stationary population equivalent."""
