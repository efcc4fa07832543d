"""The charges that are due on one date, calculated and drafted as one filing."""
