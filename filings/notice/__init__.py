"""The New York calendar and notice arithmetic, in plain Python."""
