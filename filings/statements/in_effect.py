"""The rates to bill, read from the one record of filed rates."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any, Literal, cast

from django.db.models import prefetch_related_objects

from filings.csvfiles import write_csv
from filings.formats import listed
from filings.names import folded
from filings.refusal import Refusal, refuse_any
from filings.statements import _lines
from filings.statements._record import (
    ALWAYS_BILLED,
    KEEPERS,
    Component,
    Days,
    Series,
    Stretch,
    overlap,
    totals,
)
from filings.tariff._unconfirmed import unconfirmed
from filings.tariff.models import Document, Schedule
from filings.tariff.register import with_history

ALL_CLASSES = _lines.ALL_CLASSES
means_all = _lines.means_all
# Statement types whose rate is part of another type's. Billing both would charge it twice.
BILLED_WITHIN: dict[str, str] = {}


@dataclass(frozen=True)
class RateInEffect:
    """A type's total for one class, with the whole span over which it holds. Both ends are billed."""

    type: str
    # Of the statement in force, or else of the last to set a component. An order may have no statement.
    number: int | None
    document: int | None
    service_class: str
    label: str
    unit: str
    rate: Decimal
    starts: date
    ends: date | None
    components: tuple[Component, ...] = ()

    @property
    def statement(self) -> str:
        if self.number is None:
            return self.components[-1].source
        return f"{self.type} Statement No. {self.number}"

    def is_per(self, unit: str) -> bool:
        return _lines.unit_key(self.unit) == _lines.unit_key(unit)


@dataclass(frozen=True)
class Unknown:
    """Days for which a statement type has a rate, or should have, and none can be given."""

    type: str
    kind: Literal["no_rates", "conflict", "not_imported", "end_unknown", "not_filed"]
    documents: tuple[int, ...]
    starts: date
    ends: date | None
    message: str


# Each amends the two lists with what a schedule's own charges say of them. It is given the type asked for.
_OVERLAYS: list[Callable[[Schedule, str, Days, list[RateInEffect], list[Unknown]], None]] = []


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


def is_one_rate(rates: Sequence[RateInEffect]) -> bool:
    """Whether these rows of one day give every class the same rate, from one line."""
    classes = [folded(each.service_class) for each in rates]
    twice = len(set(classes)) < len(classes) or (ALL_CLASSES in classes and len(classes) > 1)
    added_up = any(len({part.rate.label for part in each.components}) > 1 for each in rates)
    return not (twice or added_up) and len({(each.rate, folded(each.unit)) for each in rates}) == 1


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
    window, rates, unknown = (first, last), [], []
    stretches = [(each, x) for each in _series(schedule, statement_type) for x in each.stretches(window)]
    prefetch_related_objects([each for _, stretch in stretches for each in stretch.statements], "rates")
    for series, stretch in stretches:
        gaps = [gap] if (gap := series.gap_in(stretch)) else list(series.unfiled(stretch))
        unknown += [
            Unknown(series.type, cast(Any, x.cause), tuple(s.pk for s in x.statements), *x.days, x.message)
            for x in gaps
            if overlap(x.days, window)
        ]
        if not gap:
            rates += [x for x in _rates_in(series, stretch) if overlap((x.starts, x.ends), window)]
    for overlay in _OVERLAYS if statement_type.upper() not in {*KEEPERS, *ALWAYS_BILLED} else ():
        overlay(schedule, statement_type, window, rates, unknown)
    spellings = {folded(each.service_class): each.service_class for each in rates}
    classes = sorted(set(spellings.values()) - {ALL_CLASSES, _lines.OTHER_CLASSES})
    if service_class:
        rates = _of_class(rates, service_class)
    rates.sort(key=lambda each: (each.type, folded(each.service_class), each.starts))
    return RatesInEffect(first, last, tuple(rates), tuple(unknown), tuple(classes))


def as_csv(found: RatesInEffect, schedule: Schedule | None = None) -> bytes:
    """What is unknown has a row too, with no rate, so that a billing system cannot pass over it.

    Given the schedule, the last column has its unconfirmed changes.
    """
    header = ("type", "statement", "class", "label", "unit", "rate", "starts", "ends", "problem")
    rows: list[tuple[Any, ...]] = [
        (r.type, r.number, r.service_class, r.label, r.unit, r.rate, r.starts, r.ends, None)
        for r in found.rates
    ]
    rows += ((u.type, *[None] * 5, u.starts, u.ends, u.message) for u in found.unknown)
    waiting = _unconfirmed_by_type(schedule, {row[0] for row in rows}) if schedule else {}
    return write_csv((*header, "unconfirmed"), ((*row, " ".join(waiting.get(row[0], ()))) for row in rows))


def _unconfirmed_by_type(schedule: Schedule, types: set[str]) -> dict[str, list[str]]:
    """A change with no row of its own, as when it cancelled a type's only rate, is told on every row."""
    told = defaultdict(list)
    for change in unconfirmed(schedule.pk):
        statements = Document.objects.filter(pk__in=change.documents, kind=Document.Kind.STATEMENT)
        own = set(statements.values_list("series", flat=True))
        for name in own if own and own <= types else types:
            told[name].append(str(change))
    return told


def _series(schedule: Schedule, statement_type: str) -> list[Series]:
    """A type with no statement in the register may still have ordered rates, or lack one that it needs."""
    statements = schedule.documents.filed().filter(kind=Document.Kind.STATEMENT).order_by("series", "number")
    types = {*KEEPERS, *ALWAYS_BILLED}
    if statement_type:
        statements = statements.filter(series__iexact=statement_type)
        types &= {statement_type.upper()}
    else:
        statements = statements.exclude(series__in=BILLED_WITHIN)
    filed = {name: list(own) for name, own in groupby(with_history(statements), key=lambda x: x.series)}
    return [Series(schedule, name, filed.get(name, ())) for name in sorted(types | filed.keys())]


def _rates_in(series: Series, stretch: Stretch) -> Iterator[RateInEffect]:
    statement = stretch.statements[-1] if stretch.statements else None
    printed = {} if series.kept is None else _printed_labels(series.on_file(stretch))
    for total in totals(series.billed(stretch)):
        latest = total.components[-1]
        lines = dict.fromkeys(each.rate.label for each in total.components)
        label = listed(lines) if series.kept is None else latest.rate.label
        yield RateInEffect(
            series.type,
            statement.number if statement else latest.number,
            statement.pk if statement else latest.document,
            total.service_class,
            printed.get((folded(total.service_class), total.unit), label),
            total.unit,
            total.rate,
            total.starts,
            total.ends,
            total.components,
        )


def _printed_labels(on_file: Sequence[Component]) -> dict[tuple[str, str], str]:
    rows = (each.rate for each in reversed(on_file))
    return {(folded(name), row.unit): row.label for row in rows for name in row.classes}


def _of_class(rates: Sequence[RateInEffect], service_class: str) -> list[RateInEffect]:
    """Its own rows; and those for all classes, of each statement that gives it none."""
    own = [each for each in rates if folded(each.service_class) == folded(service_class)]
    named = {(each.type, each.number, each.unit) for each in own}
    general = (each for each in rates if each.service_class in (ALL_CLASSES, _lines.OTHER_CLASSES))
    return own + [each for each in general if (each.type, each.number, each.unit) not in named]
