"""Any reconciled or allocated charge, set up as terms. See docs/surcharges.md."""
