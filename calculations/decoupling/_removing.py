"""Taking away a mechanism or rate year that was set up by mistake, and on which nothing rests."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.utils import timezone

from calculations.decoupling.models import Trigger, Watch
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.inputs.changes import mark_changed
from calculations.inputs.models import Subject
from calculations.inputs.services import withdraw_upload
from calculations.mechanisms.models import Mechanism, ModificationTest, RateYear, Terms
from calculations.runs import tasks
from filings.audit.log import change, record
from filings.audit.models import Event
from filings.audit.seals import remove, seal
from filings.formats import listed
from filings.jobs.models import Job
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements.in_effect import rates_in_effect


def remove_rate_year(*, by: User, year: RateYear, reason: str) -> Mechanism:
    """Its months' uploads stay, and count again if the year is opened again."""
    mechanism = year.mechanism
    with change(by, Role.ANALYST), _changing_no_rate(mechanism, reason):
        if not RateYear.objects.filter(pk=year.pk).exists():
            raise Refusal("That has already been removed.")
        refuse_any(_uses_of_year(year))
        if mechanism.adjustments.filter(withdrawn=False, month__range=(year.first, year.last)).exists():
            raise Refusal(f"Adjustments have been typed in for {year}. Withdraw them first.")
        _remove_year(by, year, reason)
        mark_changed(mechanism, by)
    return mechanism


def remove_mechanism(*, by: User, mechanism: Mechanism, reason: str) -> Mechanism:
    """Its terms and files are permanent, so it is hidden and not deleted. Its name is free again."""
    with change(by, Role.ANALYST), _changing_no_rate(mechanism, reason):
        if not Mechanism.objects.filter(pk=mechanism.pk).exists():
            raise Refusal("That has already been removed.")
        refuse_any(_uses_of_mechanism(mechanism))
        for year in mechanism.rate_years.all():
            refuse_any(_uses_of_year(year))
            _remove_year(by, year, reason)
        for upload in mechanism.uploads.filter(withdrawn_at=None):
            withdraw_upload(by=by, upload=upload, reason=f"{mechanism} was removed.")
        Mechanism.objects.filter(pk=mechanism.pk).update(removed_at=timezone.now())
        summary = f"Removed the mechanism {mechanism}: {reason.strip()}"
        record(by, "mechanism.removed", mechanism, summary, sealed=seal(mechanism, only=["removed_at"]))
    return mechanism


def unrecorded_removals() -> Iterator[str]:
    """For `rdm verify`. The column is sealed only once it is set."""
    for each in Subject._base_manager.exclude(removed_at=None):
        if not Event.objects.about(each.specific).filter(action=f"{each.kind}.removed").exists():
            yield f"No event records the removal of {each}."


@contextmanager
def _changing_no_rate(mechanism: Mechanism, reason: str) -> Iterator[None]:
    """A statement that was typed in is read against the schedule's classes and rate years."""

    def billed() -> list[tuple[object, ...]]:
        span = {"first": date.min, "last": date.max}
        found = rates_in_effect(schedule=mechanism.schedule, statement_type=STATEMENT_TYPE, **span)  # type: ignore[arg-type]
        return [(x.service_class, x.unit, x.rate, x.starts, x.ends) for x in found.rates]

    if not reason.strip():
        raise Refusal("Say what the mistake was.")
    running = Job.objects.filter(
        task=tasks.calculate.name, status__in=[Job.Status.QUEUED, Job.Status.RUNNING]
    )
    if running.filter(arguments__subject=mechanism.pk).exists():
        raise Refusal(f"{mechanism} is being calculated. Wait for that to finish.")
    before = billed()
    yield
    if billed() != before:
        raise Refusal("The rates in effect are read against it, and would change. So it stays.")


def _uses_of_mechanism(mechanism: Mechanism) -> Iterator[str]:
    if mechanism.runs.exists():
        yield f"{mechanism} has been calculated, so it stays. To end it, give its last month under Settings."
    if mechanism.proposals.exists():
        yield f"Balances or rates have been entered for {mechanism}, so it stays."
    sharing = Terms.objects.filter(measured_with=mechanism, correction=None, mechanism__removed_at=None)
    if others := {each.mechanism.name for each in sharing}:
        yield f"The trigger of {listed(sorted(others))} is measured with it. Correct those terms first."


def _uses_of_year(year: RateYear) -> Iterator[str]:
    mechanism = year.mechanism
    if mechanism.runs.filter(asked__rate_year=year.pk).exists():
        yield f"{year} has been calculated, so it stays."
    elif mechanism.runs.filter(through__gte=year.first).exists():
        yield f"A later year has been calculated, and opens with the balance of {year}. So it stays."
    if year.proposals.exists() or hasattr(year, "reinstatement"):
        yield f"Balances, rates or a manager's decision have been entered for {year}, so it stays."
    if mechanism.journal_exports.filter(month__gte=year.first).exists():
        yield f"Journal entries that rest on {year} have gone to accounting, so it stays."


def _remove_year(by: User, year: RateYear, reason: str) -> None:
    Watch.objects.filter(rate_year=year).delete()
    Trigger.objects.filter(rate_year=year).delete()
    sealed = remove(ModificationTest.objects.filter(rate_year=year))
    sealed |= remove(RateYear.objects.filter(pk=year.pk))
    summary = f"Removed the rate year {year}: {reason.strip()}"
    record(by, "rate_year.removed", year.mechanism, summary, sealed=sealed)
