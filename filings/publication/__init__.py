"""Newspaper notice of a filing of leaves: the counties, the proof and any waiver."""
