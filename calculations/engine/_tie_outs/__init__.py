"""Holds each input against a figure that was arrived at another way. See docs/tie-outs.md.

Nothing here is part of the arithmetic: a stored run recomputes the same whatever these rules become.
"""

from calculations.engine._tie_outs.evidence import Evidence
from calculations.engine._tie_outs.gas import of_supply_charge
from calculations.engine._tie_outs.impossible import impossible_in, impossible_in_table
from calculations.engine._tie_outs.rates import of_typed_rates
from calculations.engine._tie_outs.rdm import of_rdm
from calculations.engine._tie_outs.recovery import of_cost_recovery
from calculations.engine._tie_outs.report import Cell, Effect, Mismatch, NotRun, Report, TieOut
from calculations.engine._tie_outs.surcharge import of_surcharge
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine._tie_outs.uploads import of_purchases, of_table

__all__ = [
    "Cell",
    "Effect",
    "Evidence",
    "Mismatch",
    "NotRun",
    "Report",
    "Thresholds",
    "TieOut",
    "impossible_in",
    "impossible_in_table",
    "of_cost_recovery",
    "of_purchases",
    "of_rdm",
    "of_supply_charge",
    "of_surcharge",
    "of_table",
    "of_typed_rates",
]
