"""What staff are told, and must do, when a filed GSC does not add what it should."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache, partial
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from calculations.engine.months import add_months, month_of
from calculations.recording.services import statements_of
from calculations.recoveries._factor_refunds import Refund
from calculations.recoveries._flowing import Difference, flow_page, leave_to_flow
from calculations.recoveries._models import RunDecision
from calculations.runs.models import Run
from calculations.supply._additions import Additions, Mismatch
from calculations.supply._refunds.approved import METHOD
from calculations.supply._refunds.findings import gas_cost_recovery
from calculations.supply.models import GasSupply
from calculations.supply.statement import STATEMENT_TYPE
from filings.audit.log import change
from filings.formats import listed, long_date, month_name
from filings.notice.calendar import today
from filings.notice.periods import earliest_effective, file_by
from filings.pages import Request
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document, Schedule
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty

_MONTHS_WATCHED = 12
_INTO = "the annual gas cost reconciliation"


@dataclass(frozen=True)
class Found:
    mismatches: list[Mismatch]
    missed: list[Refund]
    unfiled: list[tuple[Refund, list[date]]]  # with its months that are over, and have no GSC on file


@lru_cache(maxsize=64)
def _remembered(supply: int, stamp: UUID, month: date) -> Found:
    """A change to the register or to an approval renews the stamp, and the home page asks for this often."""
    additions = Additions(GasSupply.objects.select_related("schedule").get(pk=supply))
    refunds = additions.refunds()
    over = (
        [x for x in each.case.terms.added_in if x < month and additions.is_unfiled(x)] for each in refunds
    )
    return Found(
        list(additions.mismatches(add_months(month, -_MONTHS_WATCHED))),
        [each for each in refunds if each.missed],
        [(each, months) for each, months in zip(refunds, over, strict=True) if months],
    )


def _found(supply: int, day: date) -> Found:
    stamp = GasSupply.objects.values_list("stamp", flat=True).get(pk=supply)
    return _remembered(supply, stamp, month_of(day))


def mismatch_notices(supply: GasSupply, first: date = date.min, last: date = date.max) -> Iterator[str]:
    for each in _found(supply.pk, today()).mismatches:
        if each.first <= last and each.last >= first:
            yield f"{each.message} {_remedy(supply, each, today())}"


def cautions_on_rates(schedule: Schedule, first: date, last: date) -> Iterator[tuple[str, str]]:
    for supply in GasSupply.objects.filter(schedule=schedule):
        yield from ((message, supply.get_absolute_url()) for message in mismatch_notices(supply, first, last))


def missed_refunds(supply: int) -> list[Difference]:
    return [_difference(each) for each in _found(supply, today()).missed]


def missed_refund(run: Run) -> Difference | None:
    return next((each for each in missed_refunds(run.subject_id) if each.run == run.pk), None)


def duties(day: date) -> Iterator[Duty]:
    for supply in GasSupply.objects.select_related("schedule"):
        found = _remembered(supply.pk, supply.stamp, month_of(day))
        for each in found.mismatches:
            if each.last >= day and not each.is_followed and not _is_being_mended(supply, each):
                yield Duty(
                    f"gsc.conform.{each.statement.pk}.{each.first}",
                    f"{supply}: file a GSC for {month_name(each.first)} that agrees with the record",
                    supply.worksheet_url(month_of(each.first)),
                    Role.ANALYST,
                    file_by(each.first, _notice_days(supply, each), commission_calendar()),
                    f"{each.message} {_remedy(supply, each, day)}",
                    announce=True,
                )
        yield from (duty for each in found.missed for duty in _missed(supply, each))
        for refund, months in found.unfiled:
            yield Duty(
                f"gsc.refund.unfiled.{refund.run}.{months[0]}",
                f"{supply}: record the GSC that carried an approved refund",
                supply.worksheet_url(months[0]),
                Role.ANALYST,
                detail=f"No GSC is on file for {listed(map(month_name, months))}, so nothing shows that "
                f"run {refund.run} was paid. The annual reconciliation still leaves it out of its rate.",
                announce=True,
            )


def let_flow(*, by: User, run: Run, shown: str, reason: str) -> RunDecision:
    with change(by, Role.ANALYST, Role.MANAGER):
        recovery = gas_cost_recovery(run.subject.schedule)
        if recovery is None or recovery.ended:
            raise Refusal(
                f"{run.subject.schedule} has no annual gas cost reconciliation for it to flow into."
            )
        return leave_to_flow(by, missed_refund(run), shown, reason)


def let_flow_page(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk, method_key=METHOD)
    return flow_page(request, missed_refund(run), partial(let_flow, run=run), run)


def _difference(refund: Refund) -> Difference:
    days = {month.isoformat(): str(count) for month, count in refund.days_missed.items()}
    return Difference(refund.run, refund.missed_message, _INTO, days)


def _missed(supply: GasSupply, refund: Refund) -> Iterator[Duty]:
    """Once a reconciliation with the overcharge in its balance is filed, that has the duty, if any."""
    difference, recovery = _difference(refund), gas_cost_recovery(supply.schedule)
    is_taken_up = any(
        each.state == Document.State.FILED
        and not each.never_in_force
        and run.through >= refund.case.terms.last
        for each, run in (statements_of(recovery) if recovery else ())
    )
    if not (is_taken_up or difference.decision):
        yield Duty(
            f"gsc.refund.missed.{difference.key}",
            f"{supply}: put an approved refund in the GSC, or let it flow",
            reverse("run", args=[refund.run]),
            Role.ANALYST,
            detail=difference.message,
            announce=True,
        )


def _notice_days(supply: GasSupply, mismatch: Mismatch) -> int:
    terms = supply.terms.filter(effective__lte=mismatch.last).last() or supply.terms.first()
    return terms.notice_days if terms else 0


def _is_being_mended(supply: GasSupply, mismatch: Mismatch) -> bool:
    """A draft has its filing's own duty."""
    drafts = Document.objects.drafts().filter(schedule=supply.schedule, series=STATEMENT_TYPE)
    return drafts.filter(effective__range=(month_of(mismatch.first), mismatch.last)).exists()


def _remedy(supply: GasSupply, mismatch: Mismatch, day: date) -> str:
    trued_up = f"It is billed as filed, and {_INTO} takes up the difference."
    if mismatch.last < day or mismatch.is_followed:
        return trued_up
    soonest = max(mismatch.first, earliest_effective(day, _notice_days(supply, mismatch)))
    if soonest > mismatch.last:
        return f"It is too late for another on ordinary notice. {trued_up}"
    costs = " and the actual costs" if mismatch.is_replacement else ""
    return (
        f"It is billed as filed until another takes effect. Put the date {long_date(soonest)}{costs} in the "
        "month's estimates, then calculate and file it again."
    )
