"""The one record of filed rates: what each class is billed on each day, and which statement set each part.

It is worked out from the register whenever it is asked for. Most statements replace the one before them
whole, so their components are the rows in force. Where a rate outlives its statement, the method that
sets it keeps the components, and the statement on file can then come to differ from the record.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from django.db.models import prefetch_related_objects

from filings.formats import listed, long_date
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate, billing_periods
from filings.statements._lines import billable, by_payer
from filings.tariff.force import History
from filings.tariff.models import Document, Schedule
from filings.tariff.register import history_from, with_history

Days = tuple[date, date | None]  # both are included; None while no end is known


@dataclass(frozen=True)
class Component:
    """A rate as one statement or order set it, with the days on which it is really billed."""

    source: str
    number: int | None
    document: int | None
    rate: Rate


@dataclass(frozen=True)
class Total:
    """What a class is billed per unit, for as long as its components and the statement on file last."""

    service_class: str
    unit: str
    starts: date
    ends: date | None
    components: tuple[Component, ...]

    @property
    def rate(self) -> Decimal:
        return sum((each.rate.rate for each in self.components), Decimal(0))


@dataclass(frozen=True)
class Gap:
    """Days for which no rate can be given."""

    cause: str
    statements: tuple[Document, ...]
    days: Days
    message: str


@dataclass(frozen=True)
class Stretch:
    """Days on which the same statements of a type are in force: one, unless none is or they conflict."""

    statements: tuple[Document, ...]
    days: Days
    missing: tuple[Document, int] | None  # a statement, and its successor that the register lacks


# By statement type. A keeper gives None for a schedule where its method is not in use.
KEEPERS: dict[str, Callable[["Series"], list[Component] | None]] = {}
# By statement type: the days on which some rate must be in effect, given the first statement's start.
ALWAYS_BILLED: dict[str, Callable[[Schedule, date | None], Days | None]] = {}
# For the Rates page: what is amiss with a rate that is billed all the same, and the page that says more.
CAUTIONS: list[Callable[[Schedule, date, date], Iterable[tuple[str, str]]]] = []


def overlap(one: Days, other: Days) -> Days | None:
    starts, ends = max(one[0], other[0]), min(filter(None, (one[1], other[1])), default=None)
    return (starts, ends) if ends is None or starts <= ends else None


def cut_to(rate: Rate, days: Days) -> Rate | None:
    both = overlap((rate.starts, rate.ends), days)
    return both and replace(rate, starts=both[0], ends=both[1])


def in_words(days: Days) -> str:
    return f"from {long_date(days[0])}" + (f" through {long_date(days[1])}" if days[1] else "")


class Series:
    """A schedule's filed statements of one type."""

    def __init__(self, schedule: Schedule, statement_type: str, statements: Iterable[Document]) -> None:
        self.schedule, self.type = schedule, statement_type
        self.statements = {each.number: each for each in statements}

    @classmethod
    def load(cls, schedule: Schedule, statement_type: str) -> "Series":
        filed = Document.objects.of_series(schedule, Document.Kind.STATEMENT, statement_type).filed()
        return cls(schedule, statement_type, with_history(filed.order_by("number").prefetch_related("rates")))

    @cached_property
    def history(self) -> History:
        return history_from(self.statements.values())

    @cached_property
    def kept(self) -> list[Component] | None:
        keeper = KEEPERS.get(self.type)
        if keeper:
            prefetch_related_objects(list(self.statements.values()), "rates")
        return keeper(self) if keeper else None

    def stretches(self, within: Days = (date.min, None)) -> list[Stretch]:
        """From the earliest day on, with no day left out."""
        return [each for each in self._stretches if overlap(each.days, within)]

    def on_file(self, stretch: Stretch) -> list[Component]:
        """What the statement in force prints. Of two, the later."""
        if not stretch.statements:
            return []
        statement, rows = stretch.statements[-1], []
        for row in billable([each.as_rate() for each in statement.rates.all()]):
            # A row that starts with its statement follows it, even where an order brings that forward.
            starts = stretch.days[0] if row.starts <= statement.effective else row.starts
            rows.append(cut_to(replace(row, starts=starts), stretch.days))
        return [Component(str(statement), statement.number, statement.pk, row) for row in rows if row]

    def billed(self, stretch: Stretch) -> list[Component]:
        if self.kept is None:
            return self.on_file(stretch)
        cut = ((each, cut_to(each.rate, stretch.days)) for each in self.kept)
        return [replace(each, rate=rate) for each, rate in cut if rate]

    def gap_in(self, stretch: Stretch) -> Gap | None:
        statements, days = stretch.statements, in_words(stretch.days)
        if stretch.missing:
            cancelled, number = stretch.missing
            message = f"{cancelled} was cancelled by No. {number}, which is not in the register"
            return Gap("not_imported", (cancelled,), stretch.days, f"{message}, so no rate is given {days}.")
        # A keeper knows each rate's own end, so a cancellation that comes after its successor is no conflict.
        if statements[1:] and self.kept is None:
            message = f"{listed(statements)} conflict {days}, so no {self.type} rate is given."
            return Gap("conflict", statements, stretch.days, message)
        for each in statements:
            if not each.rates.all():
                message = f"{each} is in force {days}, and its rates have not been entered."
                return Gap("no_rates", (each,), stretch.days, message)
            if self.history.terms[each.number].end_unknown:
                message = f"{each} is stamped Cancelled, and nothing says when, so no rate is given {days}."
                return Gap("end_unknown", (each,), stretch.days, message)
        return None

    def unfiled(self, stretch: Stretch) -> Iterator[Gap]:
        """Days with no rate, for a charge that always has one."""
        if self._always_billed is None or (days := overlap(stretch.days, self._always_billed)) is None:
            return
        day: date | None = days[0]
        holes: list[Days] = []
        for starts, ends in billing_periods(each.rate for each in self.billed(stretch)):
            holes.append((day or starts, starts - ONE_DAY))
            day = ends + ONE_DAY if ends and ends < date.max else None
        for hole in filter(None, (overlap(each, days) for each in (*holes, *([(day, None)] if day else [])))):
            yield Gap("not_filed", (), hole, f"No {self.type} Statement sets a rate {in_words(hole)}.")

    @cached_property
    def _always_billed(self) -> Days | None:
        first = min((term.start for term in self.history.terms.values()), default=None)
        return ALWAYS_BILLED[self.type](self.schedule, first) if self.type in ALWAYS_BILLED else None

    @cached_property
    def _stretches(self) -> list[Stretch]:
        terms = self.history.terms.values()
        lacking = [
            (note.day, each, note.cancelled_by)
            for each in self.statements.values()
            for note in each.notes.all()
            if note.cancelled_by is not None and note.cancelled_by not in self.statements
        ]

        def state_on(day: date) -> tuple[tuple[Document, ...], tuple[Document, int] | None]:
            missing = (
                (statement, number)
                for since, statement, number in reversed(lacking)
                if since <= day
                and not any(x.number > number and x.start <= day and not x.never_in_force for x in terms)
            )
            return tuple(self.statements[n] for n in self.history.in_force_on(day)), next(missing, None)

        days = {day for term in terms for day in (term.start, term.end) if day} | {x[0] for x in lacking}
        changes = [(state, next(run)) for state, run in groupby(sorted({date.min, *days}), key=state_on)]
        ends = [*(starts - ONE_DAY for _, starts in changes[1:]), None]
        return [
            Stretch(statements, (starts, last), missing)
            for ((statements, missing), starts), last in zip(changes, ends, strict=True)
        ]


def totals(components: Sequence[Component]) -> Iterator[Total]:
    """One for each class, unit and day."""
    for (name, unit), places in by_payer([each.rate for each in components]).items():
        own = [components[place] for place in places]
        for starts, ends in billing_periods(each.rate for each in own):
            yield Total(name, unit, starts, ends, tuple(x for x in own if x.rate.is_billed_on(starts)))


def differences(
    one: Sequence[Component], other: Sequence[Component]
) -> Iterator[tuple[str, Days, Decimal, Decimal]]:
    """Each class and run of days for which the two come to different totals, with both."""
    both = [*one, *other]
    for total in totals(both):
        first = sum((x.rate.rate for x in total.components if any(x is each for each in one)), Decimal(0))
        if first != total.rate - first:
            yield total.service_class, (total.starts, total.ends), first, total.rate - first
