"""Explaining, verifying and comparing results."""
