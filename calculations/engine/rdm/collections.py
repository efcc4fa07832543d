"""Billing reports one RDM amount for a class and month. This says which account it belongs to."""

from dataclasses import replace
from decimal import Decimal

from calculations.engine.entries import Entry
from calculations.engine.money import cents
from calculations.engine.rdm.case import CURRENT, PRIOR
from filings.formats import figure, month_name, rate
from filings.refusal import Refusal


def split(billed: Entry, *, interim: Decimal, all_rates: Decimal, quantity: Decimal | None) -> list[Entry]:
    """3.d: what this year's interim rate collected is current, and the rest is prior."""
    if not interim:
        return [replace(billed, label=PRIOR)]
    if quantity is not None:
        current, how = cents(interim * quantity), f"{rate(interim)} on {figure(quantity)} units billed"
    elif all_rates:
        current, how = (
            cents(billed.value * interim / all_rates),
            f"{rate(interim)} of the {rate(all_rates)} billed",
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
