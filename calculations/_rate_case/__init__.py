"""A rate order carried onto many leaves at once, for each of its rate years."""
