"""Journal entries, for any charge that keeps a deferral."""
