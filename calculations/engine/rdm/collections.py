"""Billing reports one RDM amount for a class and month. This says which account it belongs to."""

from dataclasses import replace
from decimal import Decimal

from calculations.engine._to_rate import collected_by
from calculations.engine.entries import Entry
from calculations.engine.money import cents
from calculations.engine.rdm.case import CURRENT, PRIOR
from filings._units import is_percent, rate_in
from filings.formats import dollars, figure, month_name
from filings.refusal import Refusal


def split(
    billed: Entry, *, interim: Decimal, all_rates: Decimal, quantity: Decimal | None, unit: str = ""
) -> list[Entry]:
    """3.d: what this year's interim rate collected is current, and the rest is prior."""
    if not interim:
        return [replace(billed, label=PRIOR)]
    if quantity is not None:
        measured = dollars(quantity) if is_percent(unit) else f"{figure(quantity)} units"
        current, how = collected_by(interim, quantity, unit), f"{rate_in(interim, unit)} on {measured} billed"
    elif all_rates:
        current, how = (
            cents(billed.value * interim / all_rates),
            f"{rate_in(interim, unit)} of the {rate_in(all_rates, unit)} billed",
        )
    else:
        raise Refusal(
            billed.origin.problem(
                f"the rates billed to {billed.service_class} in {month_name(billed.month)} add up to zero, "
                "so this amount cannot be shared by rate. Upload the billed quantities."
            )
        )
    return [
        replace(billed, label=CURRENT, value=current, reason=f"the interim rate, {how}"),
        replace(
            billed, label=PRIOR, value=billed.value - current, reason="what is left after the interim rate"
        ),
    ]
