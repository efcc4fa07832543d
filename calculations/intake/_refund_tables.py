"""The tables from which a wrong gas charge is put right."""

from calculations.engine.cost_recovery import Purpose
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.cost_recovery_tables import TABLES
from calculations.intake.rdm_tables import MONTH

_THERMS = Column("quantity", Kind.AMOUNT, ("sales", "therms", "therms billed", "billed therms"))
THERMS_BILLED = ColumnSet("sales", "Therms billed", (MONTH, _THERMS), adds_up=True)

# Each is keyed by the field of a refund's case that it fills.
REFUND_TABLES = {
    "therms": THERMS_BILLED,
    "forecast": TABLES[Purpose.GAS_COST]["forecast"],
    "interest": TABLES[Purpose.GAS_COST]["interest"],
}
