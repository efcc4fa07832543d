"""The whole installation as one file, which either kind of database can open."""
