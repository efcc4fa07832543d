"""A wrong factor is a duty until its refund is approved."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.urls import reverse

from calculations.recoveries._approvals import objections_to_approving, sign_off_duties
from calculations.supply._refunds.approved import METHOD
from calculations.supply._refunds.preparing import RefundPreparer
from calculations.supply.models import GasSupply
from filings.formats import count_of, month_name
from filings.staff.models import Role
from filings.workflow.registry import Duty


def unsettled_message(months: Sequence[date]) -> str:
    if not months:
        return ""
    span = month_name(months[0])
    if months[1:]:
        span = f"{count_of(len(months), 'month')} from {span} through {month_name(months[-1])}"
    return (
        f"The GSC filed for {span} has another factor of adjustment than the terms now give, or an approved "
        "refund of it is out of date."
    )


def refund_duties(today: date) -> Iterator[Duty]:
    for supply in GasSupply.objects.select_related("schedule"):
        months = RefundPreparer(supply).unsettled()
        run = supply.runs.filter(method_key=METHOD).first() if months else None
        if run and not objections_to_approving(run):
            yield from sign_off_duties(run)
            title = f"{supply}: approve the {run.title[0].lower()}{run.title[1:]}"
            yield Duty(f"gsc.refund.run.{run.pk}", title, run.get_absolute_url(), Role.MANAGER, announce=True)
        elif months:
            yield Duty(
                f"gsc.refund.{supply.pk}.{months[0]}",
                f"{supply}: work out the refund of a wrong factor of adjustment",
                reverse("factor_refund", args=[supply.pk]),
                Role.ANALYST,
                detail=unsettled_message(months),
                announce=True,
            )
