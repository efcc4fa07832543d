"""The monthly Gas Supply Charge: its terms, worksheets, replacement and proration."""
