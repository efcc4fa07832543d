"""The rates to bill, from filed statements alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Literal

from django.db.models import prefetch_related_objects

from filings.csvfiles import write_csv
from filings.formats import listed, long_date
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate, billing_periods, total_billed
from filings.refusal import Refusal, refuse_any
from filings.tariff.force import History
from filings.tariff.models import Document, Schedule
from filings.tariff.register import history_from, with_history

ALL_CLASSES = "all"
_ALL = re.compile(r"all(customers|scs?|(service)?class(es|ifications))?")
# Statement types whose rate is part of another type's. Billing both would charge it twice.
BILLED_WITHIN: dict[str, str] = {}


@dataclass(frozen=True)
class RateInEffect:
    """A statement's total for one class, with the whole span over which it holds. Both ends are billed."""

    type: str
    number: int
    document: int
    service_class: str
    label: str
    unit: str
    rate: Decimal
    starts: date
    ends: date | None

    @property
    def statement(self) -> str:
        return f"{self.type} Statement No. {self.number}"

    def is_per(self, unit: str) -> bool:
        return folded(self.unit).removesuffix("s") == folded(unit).removesuffix("s")


@dataclass(frozen=True)
class Unknown:
    """Days on which a statement type is in force and no rate can be given for it."""

    type: str
    kind: Literal["no_rates", "conflict"]
    documents: tuple[int, ...]
    starts: date
    ends: date | None
    message: str


@dataclass(frozen=True)
class RatesInEffect:
    first: date
    last: date
    rates: tuple[RateInEffect, ...]
    unknown: tuple[Unknown, ...]
    classes: tuple[str, ...]  # every class that the period's statements name, whichever was asked for

    def sole_rate(self, day: date, unit: str) -> RateInEffect | None:
        """For a calculation that takes one statement type's rate, whatever the class."""
        refuse_any(each.message for each in self.unknown if each.starts <= day <= (each.ends or day))
        rates = [each for each in self.rates if each.starts <= day <= (each.ends or day)]
        if rates and not (is_one_rate(rates) and rates[0].is_per(unit)):
            raise Refusal(f"{rates[0].statement} must give a single rate per {unit} to be used here.")
        return next(iter(rates), None)


def means_all(service_class: str) -> bool:
    return bool(_ALL.fullmatch(folded(service_class)))


def is_one_rate(rates: Sequence[RateInEffect]) -> bool:
    """Whether these rows of one day give every class the same rate, once."""
    classes = [folded(each.service_class) for each in rates]
    twice = len(set(classes)) < len(classes) or (ALL_CLASSES in classes and len(classes) > 1)
    return not twice and len({(each.rate, folded(each.unit)) for each in rates}) == 1


def rates_in_effect(
    *,
    schedule: Schedule,
    first: date,
    last: date | None = None,
    service_class: str = "",
    statement_type: str = "",
) -> RatesInEffect:
    """On `first`, or on any day through `last`. A type in `BILLED_WITHIN` is given only when asked for."""
    last = last or first
    if last < first:
        raise Refusal("The last day is before the first.")
    statements = schedule.documents.filed().filter(kind=Document.Kind.STATEMENT).order_by("series", "number")
    if statement_type:
        statements = statements.filter(series__iexact=statement_type)
    else:
        statements = statements.exclude(series__in=BILLED_WITHIN)
    spans: list[_Span] = []
    for _, series in groupby(with_history(statements), key=lambda each: each.series):
        by_number = {each.number: each for each in series}
        spans += (
            _Span([by_number[number] for number in numbers], starts, ends)
            for numbers, starts, ends in _in_force(history_from(by_number.values()))
            if starts <= last and (ends is None or ends >= first)
        )
    prefetch_related_objects([each for span in spans for each in span.statements], "rates")
    rates = [
        each
        for span in spans
        for each in span.rates()
        if each.starts <= last and (each.ends or last) >= first
    ]
    spellings = {folded(each.service_class): each.service_class for each in rates}
    classes = sorted(set(spellings.values()) - {ALL_CLASSES})
    if service_class:
        rates = [each for each in rates if folded(each.service_class) in (folded(service_class), ALL_CLASSES)]
    rates.sort(key=lambda each: (each.type, folded(each.service_class), each.starts))
    unknown = tuple(each for span in spans if (each := span.unknown()))
    return RatesInEffect(first, last, tuple(rates), unknown, tuple(classes))


def as_csv(found: RatesInEffect) -> bytes:
    """What is unknown has a row too, with no rate, so that a billing system cannot pass over it."""
    header = ("type", "statement", "class", "label", "unit", "rate", "starts", "ends", "problem")
    rows: list[Iterable[object]] = [
        (r.type, r.number, r.service_class, r.label, r.unit, r.rate, r.starts, r.ends, None)
        for r in found.rates
    ]
    rows += ((u.type, *[None] * 5, u.starts, u.ends, u.message) for u in found.unknown)
    return write_csv(header, rows)


@dataclass(frozen=True)
class _Span:
    """Days on which the same statements of one type are in force: one, unless they conflict."""

    statements: list[Document]
    starts: date
    ends: date | None

    def unknown(self) -> Unknown | None:
        statement, ids = self.statements[0], tuple(each.pk for each in self.statements)
        days = f"from {long_date(self.starts)}" + (f" through {long_date(self.ends)}" if self.ends else "")
        if self.statements[1:]:
            message = f"{listed(self.statements)} conflict {days}, so no {statement.series} rate is given."
            return Unknown(statement.series, "conflict", ids, self.starts, self.ends, message)
        if not statement.rates.all():
            message = f"{statement} is in force {days}, and its rates have not been entered."
            return Unknown(statement.series, "no_rates", ids, self.starts, self.ends, message)
        return None

    def rates(self) -> Iterator[RateInEffect]:
        if self.statements[1:]:
            return
        statement = self.statements[0]
        rows: dict[tuple[str, str, str], list[Rate]] = defaultdict(list)
        spellings: dict[str, str] = {}
        for row in statement.rates.all():
            # A row that starts with its statement follows it, even where an order brings that forward.
            starts = self.starts if row.starts <= statement.effective else max(row.starts, self.starts)
            ends = min(filter(None, (row.ends, self.ends)), default=None)
            if ends is None or starts <= ends:
                names = [ALL_CLASSES] if all(map(means_all, row.classes)) else row.classes
                for name in dict.fromkeys(spellings.setdefault(folded(each), each) for each in names):
                    rows[name, row.label, row.unit].append(replace(row.as_rate(), starts=starts, ends=ends))
        for key, rates in rows.items():
            for starts, ends in billing_periods(rates):
                if (rate := total_billed(rates, starts)) is not None:
                    yield RateInEffect(
                        statement.series, statement.number, statement.pk, *key, rate, starts, ends
                    )


def _in_force(history: History) -> Iterator[tuple[tuple[int, ...], date, date | None]]:
    """Each run of days with the same numbers in force."""
    days = sorted({day for term in history.terms.values() for day in (term.start, term.end) if day})
    changes = [(numbers, next(run)) for numbers, run in groupby(days, key=history.in_force_on)]
    for index, (numbers, starts) in enumerate(changes, 1):
        if numbers:
            yield numbers, starts, changes[index][1] - ONE_DAY if index < len(changes) else None
