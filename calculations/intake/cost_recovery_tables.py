"""The tables of the reconciliations of cost against recovery, by what each is for."""

from calculations.engine.cost_recovery import Purpose
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.rdm_tables import AMOUNT, MONTH
from calculations.intake.rdm_tables import TABLES as RDM_TABLES

_COMPONENT = Column("component", Kind.NAME, ("cost component", "cost type"))
_DOLLARS = Column("amount", Kind.AMOUNT, ("cost", "dollars"), unit="dollars")
_QUANTITY = Column("quantity", Kind.AMOUNT, ("sales", "forecast", "therms", "kWh"), unit="")
_RATE = Column("rate", Kind.RATE, ("unit charge",))

_FORECAST = ColumnSet("forecast", "Sales forecast", (MONTH, _QUANTITY))
_INTEREST = RDM_TABLES["interest"]
_POR_COST = ColumnSet("owed", "Allocated cost", (MONTH, _COMPONENT, _DOLLARS), adds_up=True)

# Each is keyed by the field of the case that it fills.
TABLES: dict[Purpose, dict[str, ColumnSet]] = {
    Purpose.GAS_COST: {
        "owed": ColumnSet("owed", "Actual gas cost", (MONTH, _COMPONENT, _DOLLARS), adds_up=True),
        "recovered": ColumnSet("recovered", "GSC revenue", (MONTH, AMOUNT), adds_up=True),
        "forecast": _FORECAST,
        "interest": _INTEREST,
    },
    Purpose.MFC: {
        "owed": ColumnSet("owed", "Approved amounts", (MONTH, _COMPONENT, _DOLLARS)),
        "unit_charges": ColumnSet("unit_charges", "Unit charges", (MONTH, _COMPONENT, _RATE)),
        "sales": ColumnSet("sales", "Actual sales", (MONTH, _QUANTITY), adds_up=True),
        "recovered": ColumnSet("recovered", "MFC Statement revenue", (MONTH, AMOUNT), adds_up=True),
        "forecast": _FORECAST,
        "interest": _INTEREST,
    },
    Purpose.POR_CHARGE: {"owed": _POR_COST, "forecast": _FORECAST},
    Purpose.POR_TRUE_UP: {
        "owed": _POR_COST,
        "recovered": ColumnSet("recovered", "Surcharge billed", (MONTH, AMOUNT), adds_up=True),
        "forecast": ColumnSet("receivables", "Forecast receivables", (MONTH, _DOLLARS)),
        "interest": _INTEREST,
    },
}
