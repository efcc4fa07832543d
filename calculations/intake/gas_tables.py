"""The tables of the Gas Supply Charge."""

from calculations.intake.columns import Column, ColumnSet, Kind

PURCHASES = ColumnSet(
    "purchases",
    "Purchases",
    (
        Column("supplier", Kind.NAME, ("vendor", "supplier name")),
        Column("charge", Kind.NAME, ("charge type",)),
        Column(
            "quantity", Kind.AMOUNT, ("Dth", "dekatherms", "volume", "quantity Dth", "volume Dth"), unit="Dth"
        ),
        Column(
            "rate",
            Kind.RATE,
            ("price", "unit price", "rate per Dth", "rate $/Dth", "price per Dth", "price $/Dth"),
            unit="Dth",
        ),
    ),
)
DEGREE_DAYS = ColumnSet(
    "degree_days",
    "Daily degree days",
    (
        Column("date", Kind.DAY, ("day", "gas day")),
        Column("degree_days", Kind.AMOUNT, ("heating degree days", "HDD", "HDD65", "hdd65_derived")),
    ),
)
