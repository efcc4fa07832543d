"""Bringing the Commission's files into the register: read, preview, correct, confirm."""
