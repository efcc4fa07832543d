"""The RDM's part of the one record: each rate that was set, and the days on which it is really billed.

A statement carries earlier rates on, so being superseded ends none of them. A rate starts and ends with the
statement that set it, as the register has that; and it gives way to a later rate for the same rate year.
"""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from datetime import date

from calculations.decoupling import _typed
from calculations.decoupling._filed_statement import (
    FiledStatement,
    ended,
    follows,
    given_way,
    replaces,
    with_rates,
)
from calculations.decoupling._roll import Roll
from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.runs.models import Basis
from filings.audit._remembering import Moment
from filings.reading.pages import NoteKind
from filings.statements._record import Component, Series, cut_to
from filings.tariff.models import Document, Schedule

CONFORMING = "rdm_conforming"  # the source of a statement that sets no rate, and prints those on the record


def on_record(schedule: Schedule) -> list[FiledStatement]:
    """Of all the schedule's mechanisms, oldest first."""
    return series_on_record(schedule)[1]


def series_on_record(schedule: Schedule) -> tuple[Series, list[FiledStatement]]:
    """With the statements that they were read from. One page or check asks half a dozen times."""

    def read() -> tuple[Series, list[FiledStatement]]:
        current = Schedule.objects.select_related("company").get(pk=schedule.pk)
        series = Series.load(current, STATEMENT_TYPE)
        return series, standing(series, Roll(current))

    series, statements = Moment().recall((series_on_record, schedule.pk), read)
    return copy(series), list(statements)


def components(series: Series) -> list[Component] | None:
    roll = Roll(series.schedule)
    if not roll.mechanisms:
        return None
    return components_of(series, standing(series, roll))


def components_of(series: Series, statements: list[FiledStatement]) -> list[Component]:
    documents = {number: each.pk for number, each in series.statements.items()}
    return [
        Component(each.name, each.number, documents.get(each.number or 0), rate)
        for each in statements
        for rate in each.rates
    ]


def standing(series: Series, roll: Roll) -> list[FiledStatement]:
    issued, dropped = _issued(series, roll)
    return [now for _, now in _settled(issued, issued, dropped, series)]


def as_printed(
    series: Series, roll: Roll, printed: FiledStatement
) -> tuple[list[FiledStatement], list[_typed.Dropped]]:
    """What a statement that has yet to be approved would set, and end."""
    return _read(printed, *_issued(series, roll), series, roll)


def _issued(series: Series, roll: Roll) -> tuple[list[FiledStatement], list[_typed.Dropped]]:
    issued = [roll.respelt(each) for each in (*_drafted(series), *_recorded(series.schedule))]
    known = {each.number for each in issued}
    dropped: list[_typed.Dropped] = []
    for number, document in sorted(series.statements.items()):
        if number not in known and document.source != CONFORMING and (rows := document.as_sheet().rates):
            printed = _typed.printed(number, document.effective, document.filed_on, rows)
            own, left_out = _read(printed, issued, dropped, series, roll)
            issued += own
            dropped += left_out
    return sorted(issued, key=lambda each: (each.starts, each.number or math.inf)), dropped


def _read(
    printed: FiledStatement,
    issued: Sequence[FiledStatement],
    dropped: Sequence[_typed.Dropped],
    series: Series,
    roll: Roll,
) -> tuple[list[FiledStatement], list[_typed.Dropped]]:
    """Against the record as its authors knew it, so that a later cancellation reaches what it carries."""
    earlier = [each for each in issued if follows(printed, each)]
    live = [each for each in earlier if each.ends >= printed.starts]
    known = [each for each in dropped if each.by < (printed.number or 0)]
    return _typed.read(
        printed, _settled(live, earlier, known, series, printed.issued or printed.starts), roll
    )


def _settled(
    statements: Sequence[FiledStatement],
    issued: Sequence[FiledStatement],
    dropped: Sequence[_typed.Dropped],
    series: Series,
    known_on: date = date.max,
) -> list[tuple[FiledStatement, FiledStatement]]:
    """Each of those that take effect: as it was issued, and as it is billed."""
    now = [(x, moved) for x in issued if (moved := _as_registered(x, series, known_on))]
    found = []
    for each, current in (pair for pair in now if any(pair[0] is x for x in statements)):
        for other, other_now in now:
            if other is not each and replaces(other, each) and follows(other, each):
                current = given_way(current, replace(other, starts=_first_billed(other_now)))
        for gone in (x for x in dropped if x.statement is each):
            if start := _start_of(gone.by, series):
                current = ended(current, start, [gone.service_class])
        found.append((each, current))
    return found


def _first_billed(statement: FiledStatement) -> date:
    """A statement may take effect with a billing cycle, some days before its rates' first calendar month."""
    return min((rate.starts for rate in statement.rates), default=statement.starts)


def as_entered(recorded: RecordedStatement) -> FiledStatement:
    rates = tuple(recorded.entry.content.rates) if recorded.entry else ()
    return FiledStatement(
        str(recorded),
        recorded.number,
        recorded.rate_year_id,
        recorded.kind,
        recorded.effective,
        max((rate.ends for rate in rates if rate.ends), default=recorded.effective),
        rates,
        recorded.run,
        bool(recorded.order_case),
        recorded.mechanism_id,
        recorded.filed_on,
        recorded.proposed_at,
    )


def _drafted(series: Series) -> Iterator[FiledStatement]:
    documents = {each.pk: each for each in series.statements.values()}
    for basis in Basis.objects.filter(statement__in=documents, run__method_key="rdm").select_related("run"):
        statement, run = documents[basis.statement_id], basis.run
        rates = tuple(row.as_rate() for row in statement.rates.all() if not row.continuing)
        span = statement.effective, rates[0].ends or statement.effective
        facts = str(statement), statement.number, run.asked["rate_year"], run.kind
        yield FiledStatement(*facts, *span, rates, run, False, run.subject_id, statement.filed_on, run.at)


def _recorded(schedule: Schedule) -> Iterator[FiledStatement]:
    approved = RecordedStatement.objects.filter(mechanism__schedule=schedule, status=Proposal.Status.APPROVED)
    return map(as_entered, approved.select_related("run", "entry"))


def _as_registered(statement: FiledStatement, series: Series, known_on: date) -> FiledStatement | None:
    """Follows suspension, postponement and cancellation. None for one that never takes effect."""
    document = series.statements.get(statement.number or 0)
    if document is None:
        return statement
    starts = _start_of(document.number, series, known_on)
    if starts is None or starts > statement.ends:
        return None
    rates = (replace(x, starts=starts) if x.starts <= document.effective else x for x in statement.rates)
    moved = with_rates(replace(statement, starts=starts), (cut_to(rate, (starts, None)) for rate in rates))
    cancelled = _cancelled_from(document, series, known_on)
    return ended(moved, cancelled) if cancelled else moved


def _start_of(number: int, series: Series, known_on: date = date.max) -> date | None:
    starts = series.history.terms[number].start
    for conflict in series.history.conflicts:
        is_overruled = number in conflict.numbers and (conflict.governs or number) < number
        if is_overruled and conflict.start <= starts and conflict.end:
            starts = max(starts, conflict.end)
    cancelled = _cancelled_from(series.statements[number], series, known_on)
    return None if cancelled and cancelled <= starts else starts


def _cancelled_from(statement: Document, series: Series, known_on: date) -> date | None:
    """The Commission also marks a statement Cancelled when the next one merely follows it."""

    def is_carried_on(day: date) -> bool:
        later = (
            x for x in series.statements.values() if x.number > statement.number and x.source != CONFORMING
        )
        following = (each for each in later if series.history.terms[each.number].start == day)
        return any(row.continuing for each in following for row in each.rates.all())

    days = (
        note.day
        for note in statement.notes.all()
        if note.kind == NoteKind.CANCELLED
        and note.cancelled_by is None
        and note.day < known_on
        and (note.case or note.supplement is not None or not (note.imported and is_carried_on(note.day)))
    )
    return min(days, default=None)
