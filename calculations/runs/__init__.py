"""Stored calculations of any method, and the statements drafted from them."""
