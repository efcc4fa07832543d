"""The Gas Supply Charge: its average cost, its replacement and its proration on a bill."""
