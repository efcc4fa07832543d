"""Where each figure comes from: its formula, its parts and its tariff clause."""
