"""The POR discount rate, from one period's true-up to the next period."""

from collections.abc import Iterable
from decimal import Decimal

from calculations.engine.cost_recovery import Purpose
from calculations.recoveries._models import RunDecision
from calculations.recoveries.models import Period
from filings.formats import figure
from filings.refusal import Refusal


def approved_true_ups(period: Period) -> list[RunDecision]:
    """The last is the one that counts."""
    approvals = RunDecision.objects.approvals().filter(run__subject=period.recovery_id)
    return list(approvals.filter(run__kind=Purpose.POR_TRUE_UP, run__asked__period=period.pk))


def period_before(period: Period, periods: Iterable[Period]) -> Period | None:
    earlier = (each for each in periods if each.first < period.first)
    return max(earlier, key=lambda each: each.first, default=None)


def starting_discount(period: Period, periods: Iterable[Period]) -> tuple[Decimal, str]:
    """The rate before the period's true-up, and where it comes from if not from its own terms."""
    before, typed = period_before(period, periods), period.discount_percent
    if before is None or period.discount_authority:
        if typed is None:
            raise Refusal("Enter the discount rate before the true-up in the period's terms.")
        return typed, period.discount_authority
    approved = [each.run.result.next_discount_percent for each in approved_true_ups(before)]
    if not approved:
        raise Refusal(f"The discount rate comes from the true-up of {before}, which is not approved yet.")
    # A new period's terms are filled in with the approved rate, and follow it if another is approved.
    if typed is not None and typed not in approved:
        raise Refusal(
            f"The terms give a discount rate of {figure(typed, 2)}%, and the approved true-up of {before} "
            f"gives {figure(approved[-1], 2)}%. Clear the one in the terms, or name the order that set it."
        )
    return approved[-1], f"The approved true-up of {before}"
