"""A total of other statements: its lines, and what billing is given in their place."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db.models import Min

from calculations.engine.months import add_months, last_day
from calculations.recording.services import statements_in_hand
from calculations.recoveries._surcharges.billed import holds_on, paid_by
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.timing import last_month_billed, last_on_file
from filings._classes import ALL_CLASSES, OTHER_CLASSES
from filings._units import rate_per, unit_key
from filings.formats import listed
from filings.notice.calendar import ONE_DAY
from filings.statements._record import Days, in_words, overlap
from filings.statements.in_effect import RateInEffect, Unknown, rates_in_effect
from filings.tariff.models import Document, Schedule


def overlay(
    schedule: Schedule, statement_type: str, window: Days, rates: list[RateInEffect], unknown: list[Unknown]
) -> None:
    """A day with no rate is said to be so, and a rate that a total includes is not given beside it."""
    leads = Surcharge.objects.filter(schedule=schedule, printed_with=None).prefetch_related("components")
    if not (found := list(leads.filter(type__iexact=statement_type) if statement_type else leads)):
        return
    filed = statements_in_hand(*(x.type for x in found)).filter(schedule=schedule, state=Document.State.FILED)
    starts = dict(filed.order_by().values_list("series").annotate(Min("starts")))
    latest, gathered = last_on_file(found), []
    for lead in found:
        ends = last_month_billed(lead, latest.get(lead.pk))
        first = min(
            filter(None, (starts.get(lead.type), None if lead.is_total else lead.first_effective)),
            default=None,
        )
        if first is None:
            continue
        own = [each for each in rates if each.type == lead.type]
        if days := overlap((first, ends and last_day(ends)), window):
            unknown += _not_filed(lead.type, days, [*own, *(x for x in unknown if x.type == lead.type)])
        unknown += (each for each in outlasting(lead, own) if overlap((each.starts, each.ends), window))
        # For as long as a total is billed, its statements are not, even if it should have ended.
        billed_through = ends and max([last_day(ends), *(each.ends or date.max for each in own)])
        days = overlap((first, billed_through), window)
        for span, types in _gathered_by(lead, days) if days and lead.is_total else ():
            members = _rates_of(schedule, types, span) if statement_type else rates
            unknown += _disagreements(lead.type, span, own, [x for x in members if x.type in types])
            gathered.append((span, types))
    for span, types in gathered:
        rates[:] = [
            part
            for each in rates
            for part in (_outside(each, span) if each.type in types else [each])
            if overlap((part.starts, part.ends), window)
        ]


def outlasting(lead: Surcharge, rates: Sequence[RateInEffect]) -> Iterator[Unknown]:
    """A statement on file binds until it is replaced or cancelled, whatever the charge's settings say."""
    for charge in (each for each in lead.printed if each.ended):
        after = add_months(charge.ended or date.max, 1)
        is_last = charge.ended == lead.statement_ends
        late = (x for x in rates if x.rate and (is_last or x.starts < after) and after <= (x.ends or after))
        for each in {x.document: x for x in late}.values():
            days = (max(after, each.starts), each.ends)
            message = f"{charge} has ended, and {each.statement} still bills it {in_words(days)}."
            yield Unknown(lead.type, "conflict", tuple(filter(None, [each.document])), *days, message)


def _rates_of(schedule: Schedule, types: Sequence[str], days: Days) -> list[RateInEffect]:
    found = (rates_in_effect(schedule=schedule, first=days[0], last=days[1], statement_type=x) for x in types)
    return [rate for each in found for rate in each.rates]


def _gathered_by(total: Surcharge, days: Days) -> Iterator[tuple[Days, list[str]]]:
    for span in _cut(days, [each.effective for each in total.dated_terms[1:]]):
        yield span, total.terms_on(span[0]).gathers or []


def _cut(days: Days, changes: Sequence[date]) -> list[Days]:
    starts = sorted({days[0], *(day for day in changes if days[0] < day <= (days[1] or date.max))})
    return list(zip(starts, [*(day - ONE_DAY for day in starts[1:]), days[1]], strict=True))


def _changes_in(spans: Sequence[RateInEffect | Unknown]) -> list[date]:
    return [*(x.starts for x in spans), *(x.ends + ONE_DAY for x in spans if x.ends and x.ends < date.max)]


def _not_filed(series: str, days: Days, known: Sequence[RateInEffect | Unknown]) -> Iterator[Unknown]:
    for span in _cut(days, _changes_in(known)):
        if not any(holds_on(each, span[0]) for each in known):
            span = (span[0], None if span[1] == date.max else span[1])
            yield Unknown(
                series, "not_filed", (), *span, f"No {series} Statement sets a rate {in_words(span)}."
            )


def _disagreements(
    series: str, days: Days, own: Sequence[RateInEffect], members: Sequence[RateInEffect]
) -> Iterator[Unknown]:
    def on(span: Days) -> tuple[RateInEffect, str] | None:
        totals = [each for each in own if holds_on(each, span[0])]
        words = totals and _difference(totals, [each for each in members if holds_on(each, span[0])])
        return (totals[0], words) if words else None

    for found, run in groupby(_cut(days, _changes_in([*own, *members])), key=on):
        if found:
            (total, words), spans = found, list(run)
            span = (spans[0][0], None if spans[-1][1] == date.max else spans[-1][1])
            message = f"{total.statement} is not the total of its statements {in_words(span)}: {words}."
            yield Unknown(series, "conflict", tuple(filter(None, [total.document])), *span, message)


def _difference(totals: Sequence[RateInEffect], members: Sequence[RateInEffect]) -> str:
    general = (ALL_CLASSES, OTHER_CLASSES)
    named = dict.fromkeys(x.service_class for x in (*totals, *members) if x.service_class not in general)
    for name in (*named, OTHER_CLASSES):
        sums: dict[str, list[Decimal]] = defaultdict(lambda: [Decimal(0), Decimal(0)])
        units = {}
        for side, rates in (
            (0, totals),
            *((1, [x for x in members if x.type == t]) for t in {x.type for x in members}),
        ):
            for each in paid_by(name, rates):
                sums[unit_key(each.unit)][side] += each.rate
                units[unit_key(each.unit)] = each.unit
        for key, (given, due) in sums.items():
            if given != due:
                whose = name if name in named else f"{'other' if named else 'all'} classes"
                types = listed(sorted({x.type for x in members})) or "they"
                return (
                    f"it gives {whose} {rate_per(given, units[key])}, and {types} come to "
                    f"{rate_per(due, units[key])}"
                )
    return ""


def _outside(rate: RateInEffect, days: Days) -> Iterator[RateInEffect]:
    if not overlap((rate.starts, rate.ends), days):
        yield rate
        return
    if rate.starts < days[0]:
        yield replace(rate, ends=days[0] - ONE_DAY)
    if days[1] and days[1] < (rate.ends or date.max):
        yield replace(rate, starts=days[1] + ONE_DAY)
