"""The tables of a surcharge."""

from dataclasses import replace

from calculations.engine._surcharge.case import Terms
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.names import Names
from calculations.intake.rdm_tables import AMOUNT, CLASS, MONTH
from calculations.intake.rdm_tables import TABLES as RDM_TABLES

_EFFECTIVE, _RATE = RDM_TABLES["interest"].columns
_ALLOCATOR = Column("allocator", Kind.NAME, ("allocator name", "allocation basis"), last_resort=("basis",))
_SHARE = Column(
    "percent",
    Kind.PERCENT,
    ("percentage", "share", "allocation", "allocation percent"),
    last_resort=("%", "allocation factor", "factor", "percent of total"),
)
_FROM = Column("effective", Kind.DAY, ("effective date", "from", "start date"), required=False)
_PART = Column(
    "part",
    Kind.NAME,
    ("component", "cost component", "cost type", "program"),
    last_resort=("item", "line", "category", "cost category", "project", "description"),
)
_COST = replace(AMOUNT, synonyms=("cost", "costs", "dollars"), last_resort=("expense", "spend", "owed"))

FORECAST = RDM_TABLES["forecast"]
ALLOCATORS = ColumnSet(
    "allocators", "Allocators", (_ALLOCATOR, CLASS, _SHARE, _FROM), title_words=("allocator", "allocation")
)
COSTS = ColumnSet(
    "costs",
    "Costs",
    (MONTH, _PART, replace(_COST, last_resort=("actual", "actual cost", "actual costs", *_COST.last_resort))),
    adds_up=True,
    title_words=("cost", "actual", "expense"),
)
COST_FORECAST = ColumnSet(
    "cost_forecast",
    "Forecast costs",
    (MONTH, _PART, replace(_COST, last_resort=("forecast", "forecast cost", "budget", *_COST.last_resort))),
    adds_up=True,
    title_words=("forecast", "fcst", "budget", "estimate"),
)
COLLECTIONS = ColumnSet(
    "collections",
    "Collections",
    (MONTH, CLASS, replace(AMOUNT, last_resort=("collections", "collected", "billed", "recovered"))),
    adds_up=True,
    title_words=RDM_TABLES["collections"].title_words,
)
INTEREST = ColumnSet(
    "interest",
    "Interest rates",
    (
        _EFFECTIVE,
        replace(
            _RATE,
            synonyms=(*_RATE.synonyms, "cost of capital", "carrying charge rate", "WACC"),
            called="interest rate",
        ),
    ),
    title_words=("interest", "deposit", "capital", "carrying"),
)


def names_in(terms: Terms) -> Names:
    """A file need not name the part or the allocator where the terms have just one."""
    known = {
        "class": terms.classes,
        "part": tuple(part.name for part in terms.parts),
        "allocator": tuple(dict.fromkeys(part.allocator for part in terms.parts if part.allocator)),
    }
    return Names(
        known,
        units={name: each.unit for group in terms.groups for each in group.rates for name in each.classes},
        whole={column: known[column][0] for column in ("part", "allocator") if len(known[column]) == 1},
    )
