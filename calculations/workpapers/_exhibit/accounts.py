"""What the exhibits of cost recoveries, surcharges and refunds share: an account, by month."""

from collections.abc import Sequence
from decimal import Decimal

from calculations.workpapers._exhibit.model import Line, Schedule, Term
from calculations.workpapers.cells import Formula

Sourced = tuple[str, str, Sequence[Formula]]  # a label, its source and its cells


def account(
    schedule: Schedule,
    *,
    opening: Sequence[Formula],
    owed: Sourced,
    collected: Sourced | None,
    interest: Sequence[Formula],
    closing: Sequence[Decimal],
    percents: Sequence[Formula] = (),
) -> Line:
    """Gives the closing balance."""
    brought = schedule.money(
        "Opening balance", "Brought forward in the ledger", opening, is_opening=schedule.is_by_month
    )
    terms: list[Term] = [brought, schedule.money(*owed)]
    if collected:
        terms.append(("-", schedule.money(*collected)))
    if percents:
        schedule.figures("Interest rate, yearly", "The rate in force on the month's first day", percents)
    terms.append(schedule.money("Interest", "By month, as the notes describe", interest))
    return schedule.foot("Closing balance", terms, closing)
