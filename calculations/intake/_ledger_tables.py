"""The general ledger's own totals, which other tables are tied to."""

from calculations.intake.columns import ColumnSet
from calculations.intake.rdm_tables import _KIND, AMOUNT, CLASS, MONTH

CONTROL_TOTALS = ColumnSet("control_totals", "General ledger totals", (MONTH, AMOUNT))
CLASS_TOTALS = ColumnSet("ledger_by_class", "General ledger totals by class", (MONTH, CLASS, AMOUNT))
ADJUSTMENT_TOTALS = ColumnSet(
    "ledger_adjustments", "General ledger totals of adjustments", (MONTH, _KIND, AMOUNT), adds_up=True
)
LEDGER_TABLES = {each.name: each for each in (CONTROL_TOTALS, CLASS_TOTALS, ADJUSTMENT_TOTALS)}
