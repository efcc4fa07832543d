"""The tables of a revenue decoupling mechanism."""

from dataclasses import replace

from calculations.engine.rdm.case import ACCOUNTS, Adjustment
from calculations.intake._units import DOLLARS
from calculations.intake.columns import Column, ColumnSet, Kind

MONTH = Column(
    "month",
    Kind.MONTH,
    ("billing month", "bill month", "revenue month", "period"),
    last_resort=("posting period", "billing period", "period name", "period/year", "year/period", "mo"),
)
CLASS = Column("class", Kind.NAME, ("service class", "service classification", "rate class", "SC"))
AMOUNT = Column("amount", Kind.AMOUNT, ("billed amount", "amount billed", "revenue", "dollars"), unit=DOLLARS)

_COMPONENT = Column(
    "component",
    Kind.NAME,
    ("revenue component", "charge type"),
    last_resort=("charge", "charge description", "billing line", "bill component", "revenue type"),
    called="charge type",
)
_REVENUE = replace(
    AMOUNT,
    last_resort=("actual", "actuals", "billed", "billed revenue", "actual revenue", "delivery revenue"),
)
_TARGET = Column(
    "target",
    Kind.AMOUNT,
    ("target revenue", "revenue target"),
    unit=DOLLARS,
    last_resort=("targets", "RDM target", "target amount", "allowed revenue"),
)
_CUSTOMERS = Column("customers", Kind.AMOUNT, ("customer count", "number of customers"))
_FORECAST = Column(
    "quantity",
    Kind.AMOUNT,
    ("forecast quantity", "forecast"),
    unit="",
    last_resort=("sales forecast", "forecast sales", "sales", "volume"),
)
_SALES = Column(
    "quantity", Kind.AMOUNT, ("billed quantity", "sales"), unit="", last_resort=("usage", "volume")
)
_EFFECTIVE = Column(
    "effective",
    Kind.DAY,
    ("effective date",),
    last_resort=("year", "calendar year", "from", "start date"),
    called="effective date",
)
_PERCENT = Column(
    "percent",
    Kind.PERCENT,
    ("percentage", "interest rate", "deposit rate"),
    last_resort=("rate", "annual rate", "customer deposit rate", "other customer deposit rate", "%"),
    called="deposit rate",
)
_ACCOUNT = Column("account", Kind.NAME, choices=ACCOUNTS)
_KIND = Column("kind", Kind.NAME, ("adjustment type",), choices=tuple(kind.value for kind in Adjustment))
_REASON = Column("reason", Kind.TEXT, ("description", "explanation"), required=False)

_COLLECTED = ("collection", "collected", "billed", "actual", "revenue")

TABLES: dict[str, ColumnSet] = {
    table.name: table
    for table in (
        ColumnSet(
            "targets", "Targets", (MONTH, CLASS, _TARGET), title_words=("target", "allowed"), positive=True
        ),
        ColumnSet(
            "billed",
            "Billed revenue",
            (MONTH, CLASS, _COMPONENT, _REVENUE),
            adds_up=True,
            title_words=("actual", "billed", "revenue"),
            positive=True,
        ),
        ColumnSet(
            "customers", "Customer counts", (MONTH, CLASS, _CUSTOMERS), title_words=("customer", "count")
        ),
        ColumnSet(
            "forecast",
            "Sales forecast",
            (MONTH, CLASS, _FORECAST),
            title_words=("forecast", "fcst", "budget", "sale"),
        ),
        ColumnSet("interest", "Deposit rates", (_EFFECTIVE, _PERCENT), title_words=("interest", "deposit")),
        ColumnSet(
            "collections",
            "RDM collections",
            (MONTH, CLASS, _ACCOUNT, AMOUNT),
            adds_up=True,
            title_words=_COLLECTED,
        ),
        ColumnSet("adjustments", "Adjustments", (MONTH, CLASS, _KIND, AMOUNT, _REASON)),
        ColumnSet(
            "rdm_billed",
            "RDM billed to customers",
            (MONTH, CLASS, AMOUNT),
            adds_up=True,
            title_words=_COLLECTED,
        ),
        ColumnSet(
            "sales",
            "Billed quantities",
            (MONTH, CLASS, _SALES),
            adds_up=True,
            title_words=("sale", "actual", "billed"),
        ),
    )
}
