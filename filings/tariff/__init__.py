"""Schedules and their leaves, statements and supplements."""
