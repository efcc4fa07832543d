"""Which of a statement's lines a class is billed. A total is billed in place of its parts."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from filings._classes import ALL_CLASSES, OTHER_CLASSES, means_all
from filings._units import rate_in, rate_per, unit_key
from filings.formats import listed
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate, billing_periods

__all__ = ["ALL_CLASSES", "OTHER_CLASSES", "means_all", "unit_key"]

_LONGEST_LABEL = 100
_TOTAL = re.compile(r"\b(sub)?totals?\b", re.IGNORECASE)


def carried_from(rate: Rate, day: date) -> Rate:
    """A continuing rate, as a statement that takes effect on `day` holds it."""
    if not rate.continuing or rate.starts >= day:
        return rate
    return replace(rate, starts=day, since=rate.since or rate.starts)


def by_payer(rates: Sequence[Rate]) -> dict[tuple[str, str], list[int]]:
    """For each class and unit, the places of the rows that apply to it, in their first spelling."""
    classes: dict[str, str] = {}
    units: dict[str, str] = {}
    named: dict[tuple[str, str], list[int]] = defaultdict(list)
    general: dict[str, list[int]] = defaultdict(list)
    for place, row in enumerate(rates):
        unit = units.setdefault(unit_key(row.unit), row.unit)
        if all(map(means_all, row.classes)):
            general[unit].append(place)
        else:
            for name in dict.fromkeys(classes.setdefault(folded(each), each) for each in row.classes):
                named[name, unit].append(place)
    for unit, places in general.items():
        own = [name for name, its_unit in named if its_unit == unit]
        for name in (*own, OTHER_CLASSES if own else ALL_CLASSES):
            named[name, unit] = sorted([*named[name, unit], *places])
    return named


def billable(rates: Sequence[Rate]) -> list[Rate]:
    """The rows, less the classes and days for which a total stands in their place."""
    payers: dict[tuple[int, date, date | None], list[str]] = defaultdict(list)
    for (name, _), places in by_payer(rates).items():
        spans: dict[int, list[tuple[date, date | None]]] = defaultdict(list)
        for starts, ends in billing_periods(rates[place] for place in places):
            billed = _billed(_lines_on(starts, (rates[place] for place in places)))
            for place in (x for x in places if rates[x].label in billed and rates[x].is_billed_on(starts)):
                runs_on = spans[place] and spans[place][-1][1] == starts - ONE_DAY
                spans[place].append((spans[place].pop()[0] if runs_on else starts, ends))
        for place, own in spans.items():
            for span in own:
                payers[place, *span].append(name)
    return [
        replace(rates[place], classes=tuple(names), starts=starts, ends=ends)
        for (place, starts, ends), names in sorted(payers.items(), key=lambda item: item[0][:2])
    ]


def lined_up(rates: Sequence[Rate]) -> list[Rate]:
    """The same rates, with each class on one line, so that the line's total is the class's.

    A class goes on the line of its first row. Classes that then differ in any rate get lines of their own.
    """
    lines: dict[tuple[str, str, tuple[int, ...]], list[str]] = defaultdict(list)
    for (name, unit), places in by_payer(rates).items():
        lines[rates[places[0]].label, unit, tuple(places)].append(name)
    uses = Counter(line[:2] for line in lines)
    rows = []
    for place, row in enumerate(rates):
        for (label, unit, its_rows), names in lines.items():
            if place in its_rows:
                own = label if uses[label, unit] == 1 else _shortened(f"{label} ({listed(names)})", names[0])
                rows.append(replace(row, label=own, classes=tuple(names)))
    return rows


def _shortened(label: str, first_class: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{first_class[: _LONGEST_LABEL - 11]} and others"


def wrong_totals(rates: Sequence[Rate]) -> Iterator[str]:
    for _, unit, lines in _shared_lines(rates):
        totals = [label for label in lines if _TOTAL.search(label)]
        parts = [lines[label] for label in lines if label not in totals]
        if totals and parts[1:] and not any(_adds_up_to_its_total(lines, label) for label in totals):
            yield (
                f"“{totals[-1]}” is {rate_in(lines[totals[-1]], unit)}, and its parts add up to "
                f"{rate_in(sum(parts, Decimal(0)), unit)}. Correct one of them, or enter the total alone."
            )


def readings(rates: Sequence[Rate]) -> Iterator[str]:
    """Where the statement does not say what is billed, how it is read."""
    found: dict[str, list[str]] = defaultdict(list)
    for name, unit, lines in _shared_lines(rates):
        billed, labels = _billed(lines), listed(f"“{label}”" for label in lines)
        amount = rate_per(sum((lines[label] for label in billed), Decimal(0)), unit)
        if billed[1:]:
            found[f"{labels} are added up, and billed as {amount}"].append(name)
        elif not _adds_up_to_its_total(lines, billed[0]):
            found[f"Of {labels}, only “{billed[0]}” is billed, as their total of {amount}"].append(name)
    return (f"{reading}, to {listed(dict.fromkeys(names))}." for reading, names in found.items())


def _shared_lines(rates: Sequence[Rate]) -> Iterator[tuple[str, str, dict[str, Decimal]]]:
    for (name, unit), places in by_payer(rates).items():
        rows = [rates[place] for place in places]
        for starts, _ in billing_periods(rows):
            if len(lines := _lines_on(starts, rows)) > 1:
                yield name, unit, lines


def _lines_on(day: date, rows: Iterable[Rate]) -> dict[str, Decimal]:
    lines: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        if row.is_billed_on(day):
            lines[row.label] += row.rate
    return lines


def _billed(lines: Mapping[str, Decimal]) -> list[str]:
    labels = list(lines)
    if totals := [label for label in labels if _TOTAL.search(label)]:
        return [next((each for each in reversed(totals) if _adds_up_to_its_total(lines, each)), totals[-1])]
    *parts, last = labels
    is_their_sum = len([each for each in parts if lines[each]]) > 1 and 2 * lines[last] == sum(lines.values())
    return [last] if is_their_sum else labels


def _adds_up_to_its_total(lines: Mapping[str, Decimal], label: str) -> bool:
    parts = (value for other, value in lines.items() if not _TOTAL.search(other))
    # A part may have the word in its name too, and then the last line is the sum of all the others.
    is_of_all = len(lines) > 1 and label == list(lines)[-1] and 2 * lines[label] == sum(lines.values())
    return bool(_TOTAL.search(label)) and (is_of_all or lines[label] == sum(parts))
