"""Regions as one system."""
