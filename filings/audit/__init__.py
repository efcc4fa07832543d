"""The event log and stored files: what was relied on, kept so that it cannot change unnoticed."""
