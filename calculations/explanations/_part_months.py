from datetime import date
from decimal import Decimal

from calculations.engine._part_months import days_in
from calculations.engine.entries import Origin
from calculations.explanations.figure import Part


def day_parts(month: date, days: int | None, origin: Origin | None = None) -> list[Part]:
    """None for a whole month."""
    if days is None:
        return []
    return [
        Part("Days in effect", Decimal(days), "number", origin=origin),
        Part("Days in the month", Decimal(days_in(month)), "number", origin=Origin("The calendar")),
    ]
