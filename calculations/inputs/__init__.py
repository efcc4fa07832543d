"""Uploaded figures, kept in versions."""
