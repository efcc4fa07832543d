"""Runs whose statements went to the Commission without this system."""
