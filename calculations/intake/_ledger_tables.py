"""The general ledger's own totals, which other tables are tied to."""

from calculations.intake.columns import ColumnSet
from calculations.intake.rdm_tables import AMOUNT, CLASS, MONTH

CONTROL_TOTALS = ColumnSet("control_totals", "General ledger totals", (MONTH, AMOUNT))
CLASS_TOTALS = ColumnSet("ledger_by_class", "General ledger totals by class", (MONTH, CLASS, AMOUNT))
