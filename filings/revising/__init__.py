"""Drafting leaves and supplements, and putting them into filings."""
