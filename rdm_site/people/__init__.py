"""Signing in, and the pages that manage people."""
