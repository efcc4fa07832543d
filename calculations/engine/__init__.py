"""The rate arithmetic, in plain Python on Decimal. Positive amounts are owed by customers."""
