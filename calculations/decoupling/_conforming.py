"""Where the statement on file no longer says what is billed: the duty, and the statement that mends it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.urls import reverse

from calculations.decoupling._components import CONFORMING, components_of, series_on_record, standing
from calculations.decoupling._filed_statement import unit_billed
from calculations.decoupling._roll import Roll
from calculations.decoupling.filed import still_billed
from calculations.decoupling.sheet import LABEL, STATEMENT_TYPE, TITLE
from calculations.engine.money import rounded
from calculations.engine.rdm.case import Group
from calculations.mechanisms.models import Mechanism, Terms
from filings._units import rate_in
from filings.audit.log import change, save_valid
from filings.formats import listed, long_date
from filings.notice import periods
from filings.notice.calendar import ONE_DAY, Calendar, now, today
from filings.printing.statement import RATE_NOTES, Rate, rate_tables
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.statements._lines import lined_up
from filings.statements._record import Days, Series, differences, overlap
from filings.statements._spans import lay_out_like_the_last
from filings.tariff.models import Document, Schedule
from filings.tariff.services import new_document, set_rates
from filings.workflow.drafting import open_filing
from filings.workflow.models import Filing, commission_calendar
from filings.workflow.registry import Duty, Finding, Severity, Source

_LETTER = (
    "The statement sets no new rate. It brings the statement on file into line with the Revenue Decoupling "
    "Mechanism rates that are in effect."
)


@dataclass(frozen=True)
class Mismatch:
    service_class: str
    days: Days
    to_bill: Decimal
    on_file: Decimal
    statement: str  # the one in force, if any is
    unit: str = ""

    def __str__(self) -> str:
        filed = (
            f"{self.statement} says {rate_in(self.on_file, self.unit)}"
            if self.statement
            else "no statement is in force"
        )
        billed = f"{self.service_class} is billed {rate_in(self.to_bill, self.unit)}"
        return f"From {long_date(self.days[0])} {billed}, and {filed}."


def mismatches(schedule: Schedule) -> list[Mismatch]:
    """Less those that come before a conforming statement, which nothing filed later could reach."""
    series, statements = series_on_record(schedule)
    series.kept = components_of(series, statements)
    terms = (series.history.terms[n] for n, each in series.statements.items() if each.source == CONFORMING)
    mended = max((term.start for term in terms if not term.never_in_force), default=date.min)
    # Rates that were entered with no number are those of a statement that the register lacks.
    lacking = [each.starts for each in statements if each.number is None and not each.is_ordered]
    found = []
    for stretch in series.stretches((mended, None)):
        name = str(stretch.statements[-1]) if stretch.statements else ""
        unseen = min((day for day in lacking if day >= stretch.days[0] or not name), default=None)
        for payer, days, to_bill, on_file in differences(series.billed(stretch), series.on_file(stretch)):
            known = overlap(days, (mended, unseen - ONE_DAY if unseen else None))
            if known and not series.gap_in(stretch):
                found.append(
                    Mismatch(payer, known, to_bill, on_file, name, unit_billed(statements, payer, known[0]))
                )
    return sorted(found, key=lambda each: each.days[0])


def still_to_come(found: list[Mismatch], day: date) -> list[Mismatch]:
    return [each for each in found if overlap(each.days, (day, None))]


@lru_cache(maxsize=256)
def _remembered(schedule: int, stamps: tuple[UUID, ...]) -> list[Mismatch]:
    """Whatever changes the record renews its mechanisms' stamps, and the home page asks for this often."""
    return mismatches(Schedule.objects.get(pk=schedule))


def duties(day: date) -> Iterator[Duty]:
    by_schedule: dict[int, list[Mechanism]] = defaultdict(list)
    for mechanism in Mechanism.objects.all():
        by_schedule[mechanism.schedule_id].append(mechanism)
    for schedule, mechanisms in by_schedule.items():
        found = still_to_come(_remembered(schedule, tuple(each.stamp for each in mechanisms)), day)
        if found and not draft_on(schedule):
            yield Duty(
                f"rdm.conform.{schedule}.{found[0].days[0]}",
                f"{mechanisms[0].schedule}: file an RDM Statement that says what is billed",
                reverse("conform", args=[schedule]),
                Role.ANALYST,
                _terms(schedule).notice_of("annual").file_by(found[0].days[0], commission_calendar()),
                " ".join(map(str, found[:2])),
                announce=True,
            )


def draft_on(schedule: int) -> Document | None:
    return Document.objects.drafts().filter(schedule=schedule, source=CONFORMING).first()


def earliest_date(schedule: Schedule, found: list[Mismatch]) -> date:
    """On ordinary notice, unless the difference would be over by then."""
    dated = periods.latest_dating(now(), commission_calendar())
    lawful = _terms(schedule.pk).notice_of("annual").earliest_effective(dated, commission_calendar())
    if later := still_to_come(found, lawful):
        return max(later[0].days[0], lawful)
    return max(found[0].days[0], today())


def draft_conforming(*, by: User, schedule: Schedule, effective: date | None = None) -> Filing:
    with change(by, Role.ANALYST):
        if draft := draft_on(schedule.pk):
            raise Refusal(f"{draft} is already being prepared. Recalculate that filing, or abandon it.")
        found = still_to_come(mismatches(schedule), effective or today())
        if not found:
            raise Refusal("From that date the statement on file already says what is billed.")
        terms, effective = _terms(schedule.pk), effective or earliest_date(schedule, found)
        statement = new_document(
            schedule,
            Document.Kind.STATEMENT,
            STATEMENT_TYPE,
            effective=effective,
            notice_days=terms.annual_notice_days,
            notice_basis=terms.annual_notice_basis,
            source=CONFORMING,
            title=TITLE,
            authority=terms.authority,
            body=terms.statement_notes or RATE_NOTES,
        )
        lay_out_like_the_last(statement)
        save_valid(statement)
        set_rates(statement, rows_from(schedule, effective))
        filing = Filing(schedule=schedule, title=str(statement), effective=effective, explanation=_LETTER)
        return open_filing(by=by, filing=filing, documents=[statement])


def rows_from(schedule: Schedule, day: date) -> list[Rate]:
    """Every rate on the record; and a zero for each class that has one only on the statement on file."""
    series, roll = Series.load(schedule, STATEMENT_TYPE), Roll(schedule)
    latest = {each.terms.mechanism_id: each.terms_id for each in roll.groups if each.terms.effective <= day}
    groups = [
        Group(x.name, tuple(x.classes), x.unit, x.decimals)
        for x in roll.groups
        if x.terms_id in latest.values()
    ]
    places = {name: group.decimals for group in groups for name in group.classes}
    rows = [_padded(row, places) for row in still_billed(standing(series, roll), groups, day)]
    named = {name for row in rows for name in row.classes}
    for stretch in reversed(series.stretches((day, None))):
        for row in (roll.in_own_names(each.rate) for each in series.on_file(stretch)):
            left = tuple(name for name in row.classes if name not in named)
            if left and (row.ends or day) >= day:
                named |= set(left)
                rows.append(Rate(row.label, left, row.unit, abs(row.rate) * 0, day, row.ends))
    return lined_up(rows)


def _padded(row: Rate, places: Mapping[str, int]) -> Rate:
    """An order's rate is printed to its group's places, as the others are."""
    padded = rounded(row.rate, places.get(row.classes[0], 0))
    return replace(row, rate=padded) if padded == row.rate and row.classes[0] in places else row


def _terms(schedule: int) -> Terms:
    """Of those now in force, the ones that ask for the most notice."""
    mechanisms = Mechanism.objects.filter(schedule=schedule)
    every = Terms.objects.filter(mechanism__in=mechanisms, correction=None, modified=False)
    current = {each.mechanism_id: each for each in every if each.effective <= today()}
    return max(
        current.values() or every,
        key=lambda each: each.notice_of("annual").earliest_effective(today(), Calendar()),
        default=Terms(),
    )


class ConformingSource(Source):
    label = LABEL
    panel = "decoupling/_conforming.html"

    def _letter_paragraph(self, document: Document) -> str:
        return _LETTER

    def figures(self, document: Document) -> Mapping[str, Any]:
        rates = document.as_sheet().rates
        return rate_tables(rates) | {"rates": rates, "mismatches": _mended_by(document)}

    def findings(self, document: Document) -> Iterator[Finding]:
        rule = "A statement says what is billed"
        if list(document.as_sheet().rates) != rows_from(document.schedule, document.effective):
            message = f"The rates now being billed are not those that {document} shows."
            yield Finding(
                "statement.rates", Severity.ERROR, message, rule, "Choose “Move date or recalculate”."
            )
        elif not _mended_by(document):
            message = (
                f"From {long_date(document.effective)} the statement on file already says what is billed."
            )
            yield Finding("statement.needless", Severity.ERROR, message, rule, "Abandon this filing.")
        series = Series.load(document.schedule, STATEMENT_TYPE)
        if gaps := [gap for x in series.stretches((document.effective, None)) if (gap := series.gap_in(x))]:
            message = listed(gap.message for gap in gaps)
            yield Finding("rate.unrecorded", Severity.WARNING, message, rule, "Enter those rates first.")

    def redraft(self, document: Document, *, by: User, effective: date) -> None:
        set_rates(document, rows_from(document.schedule, effective))


def _mended_by(document: Document) -> list[Mismatch]:
    return still_to_come(mismatches(document.schedule), document.effective) if document.is_unfiled else []
