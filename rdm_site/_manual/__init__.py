"""The manual, served from the Markdown files that GitHub shows."""
