"""A filing's way from draft to the Commission."""
