"""The speed targets, each measured beside its baseline. `scripts/benchmark` runs them."""
