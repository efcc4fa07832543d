"""The tables of a revenue decoupling mechanism."""

from calculations.engine.rdm.case import ACCOUNTS, Adjustment
from calculations.intake.columns import Column, ColumnSet, Kind

MONTH = Column("month", Kind.MONTH, ("billing month", "bill month", "revenue month", "period"))
CLASS = Column("class", Kind.NAME, ("service class", "service classification", "rate class", "SC"))
AMOUNT = Column("amount", Kind.AMOUNT, ("billed amount", "amount billed", "revenue", "dollars"))

_COMPONENT = Column("component", Kind.NAME, ("revenue component", "charge type"))
_TARGET = Column("target", Kind.AMOUNT, ("target revenue", "revenue target"))
_CUSTOMERS = Column("customers", Kind.AMOUNT, ("customer count", "number of customers"))
_FORECAST = Column("quantity", Kind.AMOUNT, ("forecast quantity", "forecast"))
_SALES = Column("quantity", Kind.AMOUNT, ("billed quantity", "sales"))
_EFFECTIVE = Column("effective", Kind.DAY, ("effective date",))
_PERCENT = Column("percent", Kind.PERCENT, ("percentage", "interest rate", "deposit rate"))
_ACCOUNT = Column("account", Kind.NAME, choices=ACCOUNTS)
_KIND = Column("kind", Kind.NAME, ("adjustment type",), choices=tuple(kind.value for kind in Adjustment))
_REASON = Column("reason", Kind.TEXT, ("description", "explanation"), required=False)

TABLES: dict[str, ColumnSet] = {
    table.name: table
    for table in (
        ColumnSet("targets", "Targets", (MONTH, CLASS, _TARGET)),
        ColumnSet("billed", "Billed revenue", (MONTH, CLASS, _COMPONENT, AMOUNT), adds_up=True),
        ColumnSet("customers", "Customer counts", (MONTH, CLASS, _CUSTOMERS)),
        ColumnSet("forecast", "Sales forecast", (MONTH, CLASS, _FORECAST)),
        ColumnSet("interest", "Deposit rates", (_EFFECTIVE, _PERCENT)),
        ColumnSet("collections", "RDM collections", (MONTH, CLASS, _ACCOUNT, AMOUNT), adds_up=True),
        ColumnSet("adjustments", "Adjustments", (MONTH, CLASS, _KIND, AMOUNT, _REASON)),
        ColumnSet("rdm_billed", "RDM billed to customers", (MONTH, CLASS, AMOUNT), adds_up=True),
        ColumnSet("sales", "Billed quantities", (MONTH, CLASS, _SALES), adds_up=True),
    )
}
