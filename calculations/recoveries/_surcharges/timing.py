"""Which statements are on file, and the dates of the next. Nobody opens a period: each follows the last."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import msgspec
from django.db.models import Exists, OuterRef, QuerySet

from calculations.engine._surcharge.declared import MOST_MONTHS
from calculations.engine.months import add_months, month_of, months_through
from calculations.recording.models import RecordedRun
from calculations.recording.services import statements_in_hand
from calculations.recoveries._surcharges.models import Surcharge
from calculations.runs.methods import Asked
from calculations.runs.models import Basis, Run
from filings.notice.calendar import ONE_DAY
from filings.statements.models import PastStatement
from filings.tariff.models import Document

METHOD = "surcharge"


@dataclass(frozen=True)
class Dates:
    """What a run is asked for. Its period starts where the last filed one ended."""

    effective: date
    until: date  # the rate's last month
    through: date | None = None  # the last month trued up
    closing: bool = False
    due: date | None = None  # the effective date that the terms give, where it was asked for by them

    @classmethod
    def of(cls, asked: Asked) -> "Dates":
        """A date that slips keeps the rate's last month, so that the next statement keeps its own date."""
        dates = msgspec.convert(asked, cls)
        return replace(dates, until=max(dates.until, month_of(dates.effective)))

    @property
    def asked(self) -> Asked:
        asked: Asked = msgspec.to_builtins(self)
        return asked

    @property
    def months(self) -> int:
        return len(months_through(month_of(self.effective), self.until))


@dataclass(frozen=True)
class Filed:
    statement: Document
    run: Run | None  # none where it was typed in or imported

    @property
    def dates(self) -> Dates | None:
        return Dates.of(self.run.asked) if self.run else None


def on_file(lead: Surcharge) -> list[Filed]:
    """Earliest first, less any that never took effect."""
    return _with_runs(_filed([lead]).order_by("effective", "number"))


def last_on_file(leads: Sequence[Surcharge]) -> dict[int, Filed]:
    """By charge, in a fixed number of queries."""
    filed = _filed(leads)
    later = filed.filter(schedule=OuterRef("schedule"), series=OuterRef("series"))
    latest = filed.exclude(Exists(later.filter(effective__gt=OuterRef("effective")))).order_by("number")
    found = {(x.statement.schedule_id, x.statement.series): x for x in _with_runs(latest)} if leads else {}
    return {x.pk: found[x.schedule_id, x.type] for x in leads if (x.schedule_id, x.type) in found}


def _filed(leads: Sequence[Surcharge]) -> QuerySet[Document]:
    filed = statements_in_hand(*(each.type for each in leads)).filter(state=Document.State.FILED)
    return filed.filter(schedule__in={each.schedule_id for each in leads}).exclude(starts=None)


def _with_runs(found: Iterable[Document]) -> list[Filed]:
    if not (statements := list(found)):
        return []
    bases = Basis.objects.filter(statement__in=statements, run__method_key=METHOD).select_related(
        "run__freshness"
    )
    recorded = RecordedRun.objects.filter(
        past__statement__in=statements, past__status=PastStatement.Status.APPROVED, run__method_key=METHOD
    )
    runs = {each.statement_id: each.run for each in bases}
    runs |= {
        each.past.statement_id or 0: each.run for each in recorded.select_related("past", "run__freshness")
    }
    return [Filed(each, runs.get(each.pk)) for each in statements]


def last_month_billed(lead: Surcharge, last: Filed | None) -> date | None:
    closing = last and last.dates and last.dates.closing and last.dates.until
    return closing or lead.statement_ends


def upcoming(lead: Surcharge, last: Filed | None) -> Dates | None:
    """The next statement of a charge that repeats. None once it has ended."""
    effective, months = lead.first_effective, lead.first_months
    if last and last.dates:
        effective, months = add_months(last.dates.until, 1), None
    while last and not last.dates and month_of(effective) <= last.statement.effective:
        effective, months = add_months(effective, months or lead.terms_on(effective).repeats_months), None
    until = add_months(effective, (months or lead.terms_on(effective).repeats_months) - 1)
    sooner = min(_changes_before(effective, lead, last), default=None) if last else None
    if sooner:  # it takes the rest of the months, so that the regular dates stay
        effective, until = sooner, add_months(effective, -1)
    terms, ended = lead.terms_on(effective), last_month_billed(lead, last) or date.max
    if month_of(effective) > ended:
        return None
    due = effective if terms.date_is_fixed and not sooner else None
    return Dates(effective, min(until, ended), add_months(effective, -terms.lag_months), due=due)


def _changes_before(regular: date, lead: Surcharge, last: Filed) -> Iterator[date]:
    """Days on which a charge joins or leaves the statement on file, or a typed-in rate runs out."""
    days = [each.first_effective for each in lead.printed[1:]]
    days += [add_months(each.ended, 1) for each in lead.printed if each.ended]
    if not last.run and (ends := [row.ends for row in last.statement.rates.all()]) and None not in ends:
        days.append(min(filter(None, ends)) + ONE_DAY)
    since = max(last.statement.effective, lead.first_effective)
    yield from (day for day in days if since < day < month_of(regular))


def dates_of_total(effective: date) -> Dates:
    """It runs until one of its lines ends."""
    return Dates(effective, add_months(effective, MOST_MONTHS - 1))
