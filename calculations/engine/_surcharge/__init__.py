"""Dollars to recover, shared among classes, plus what the last rate missed, over a forecast."""
