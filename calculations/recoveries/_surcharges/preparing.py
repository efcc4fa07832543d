"""From stored terms and figures to all that one statement prints."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from calculations.cases._surcharge_sheet import sheet_of
from calculations.engine._surcharge.case import Case, Gathered, StatementCase
from calculations.engine._surcharge.statement import compute
from calculations.engine.interest import InterestMethod
from calculations.recording.services import statements_in_hand
from calculations.recoveries._surcharges.billed import Record
from calculations.recoveries._surcharges.books import Books, engine_terms
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.timing import Dates, Filed, dates_of_total, on_file, upcoming
from calculations.runs.methods import Asked
from filings.audit._remembering import Moment
from filings.formats import long_date
from filings.notice.calendar import today
from filings.printing.statement import StatementSheet
from filings.refusal import Problem, Refusal, refuse_any
from filings.statements._lines import billable
from filings.statements._record import Component, totals
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import Document


def load(pk: int) -> Surcharge:
    return Surcharge.objects.select_related("schedule__company", "printed_with__schedule__company").get(pk=pk)


def prepared(pk: int) -> "Preparer":
    """For reading only: a run's checks, tie-outs and bridges share it."""
    return Moment().recall((Preparer, pk), lambda: Preparer(load(pk)))


class Preparer:
    def __init__(self, lead: Surcharge) -> None:
        self.lead = lead

    @cached_property
    def filed(self) -> list[Filed]:
        return on_file(self.lead)

    @cached_property
    def charges(self) -> list[Surcharge]:
        for each in self.lead.printed:
            each.schedule = self.lead.schedule
        return [] if self.lead.is_total else self.lead.printed

    @cached_property
    def record(self) -> Record:
        return Record(self.lead, self.filed, self.charges)

    @cached_property
    def books(self) -> dict[int, Books]:
        return {each.pk: Books(each, self.filed, self.record) for each in self.charges}

    @cached_property
    def upcoming(self) -> Dates | None:
        return next_dates(self.lead, self.filed[-1] if self.filed else None, today())

    def due_on(self, day: date) -> Dates | None:
        """A total is due with any of its statements that changes that day."""
        if not self.lead.is_total:
            earlier = [each for each in self.filed if each.statement.effective < day]
            dates = upcoming(self.lead, earlier[-1] if earlier else None)
            return dates if dates and dates.effective == day else None
        if not self.lead.is_billed_from(day):
            return None
        types = self.lead.terms_on(day).gathers or ()
        members = Surcharge.objects.filter(schedule=self.lead.schedule_id, type__in=types, printed_with=None)
        is_due = (
            (self.upcoming and self.upcoming.effective == day)
            or statements_in_hand(*types).filter(schedule=self.lead.schedule_id, effective=day).exists()
            or any(Preparer(each).due_on(day) for each in members)
        )
        return dates_of_total(day) if is_due else None

    def __call__(self, asked: Asked) -> StatementCase:
        dates, lead = Dates.of(asked), self.lead
        stored = lead.terms_on(dates.effective)
        terms = replace(
            engine_terms(stored, dates),
            itemized=False,
            threshold=None,
            cap=None,
            interest=InterestMethod(),
        )
        if lead.is_total:
            return StatementCase(terms, gathered=self._gathered(stored.gathers or [], dates.effective))
        return StatementCase(terms, tuple(self._cases(dates)))

    def _cases(self, dates: Dates) -> list[Case]:
        billed = [each for each in self.charges if each.is_billed_from(dates.effective)]
        if not billed:
            day = long_date(dates.effective)
            raise Refusal(f"{day} is before the first rate of {self.lead}, or after its last month billed.")
        cases, problems = [], list[Problem | str]()
        for charge in billed:
            try:
                case = self.books[charge.pk].case(dates)
            except Refusal as refusal:
                problems += (f"{charge}: {each}" if billed[1:] else each for each in refusal.problems)
            else:
                cases.append(
                    replace(case, terms=replace(case.terms, title=charge.name)) if billed[1:] else case
                )
        refuse_any(problems)
        return cases

    def _gathered(self, types: Sequence[str], day: date) -> tuple[Gathered, ...]:
        lines, problems = list[Gathered](), list[Problem | str]()
        for series in types:
            try:
                lines += self._lines_of(series, day)
            except Refusal as refusal:
                problems += refusal.problems
        refuse_any(problems)
        if not lines:
            raise Refusal(f"None of the statements that it totals has a rate on {long_date(day)}.")
        return tuple(lines)

    def _lines_of(self, series: str, day: date) -> Iterator[Gathered]:
        """One that changes on the same day is taken as it is drafted, so that both can be filed together."""
        schedule = self.lead.schedule
        statements = Document.objects.of_series(schedule, Document.Kind.STATEMENT, series)
        member = Surcharge.objects.filter(schedule=schedule, type=series, printed_with=None).first()
        name = f"{member.name[:60]} ({series})" if member else f"{series} Statement"
        if draft := statements.drafts().filter(effective=day).order_by("number").last():
            yield from _unfiled(name, draft.as_sheet(), str(draft))
            return
        if member and (dates := (its := Preparer(member)).upcoming) and dates.effective == day:
            try:
                case = its(dates.asked)
            except Refusal as refusal:
                raise Refusal(
                    f"{member} changes that day too, and is not ready: {refusal.problems[0]}"
                ) from refusal
            source = f"the {series} Statement of the same date"
            yield from _unfiled(name, sheet_of(case, compute(case)), source)
            return
        found = rates_in_effect(schedule=schedule, first=day, statement_type=series)
        refuse_any(each.message for each in found.unknown)
        yield from (
            Gathered(name, x.service_class, x.unit, x.rate, x.statement, x.ends, series) for x in found.rates
        )


def _unfiled(name: str, sheet: StatementSheet, source: str) -> Iterator[Gathered]:
    for x in totals([Component(source, None, None, row) for row in billable(sheet.rates)]):
        if x.starts <= sheet.header.effective:
            yield Gathered(name, x.service_class, x.unit, x.rate, source, x.ends, sheet.type, is_filed=False)


def next_dates(lead: Surcharge, last: Filed | None, day: date) -> Dates | None:
    """A total is next due on the first day for which the one on file is wrong, or has run out."""
    if not lead.is_total:
        return upcoming(lead, last)
    if last is None:
        return dates_of_total(lead.first_effective)
    found = rates_in_effect(
        schedule=lead.schedule, first=last.statement.effective, last=date.max, statement_type=lead.type
    )
    due = (each for each in found.unknown if lead.is_billed_from(each.starts))
    starts = [each.starts for each in due if (each.ends or day) >= day]
    return dates_of_total(min(starts)) if starts else None
