"""Refunds of a wrong factor of adjustment: found, worked out, approved and carried into statements."""
