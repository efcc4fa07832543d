"""A page's rates under names that last from one revision to the next, and those that apply on a day."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from filings.reading._body import figures
from filings.reading._printed_rate import PrintedRate
from filings.reading._rates import rates_in_markdown
from filings.reading.values import _DATE_IN_PROSE, read_date

_DATING = re.compile(r"(?i)\b(?:rate year \w+|RY ?\d|effective(?: date| on)?|eff\.|beginning|as of)(?!\w)")
# Such a date sorts customers or bounds a period. It does not say when a rate begins.
_NO_START = re.compile(r"(?i)\b(?:before|after|prior|through|thru|to|until|ending|vintage|since|by)\b")
_WORDS_OF_CONTEXT = 8


class RateName(NamedTuple):
    """`turn` of `among` tells apart rates with one label. If their count changes, none is matched."""

    label: str
    turn: int
    among: int


@dataclass(frozen=True)
class NamedRate:
    name: RateName
    printed: PrintedRate
    # Where its column is headed by a date: that date, and the next column's.
    starts: date | None = None
    ends: date | None = None

    def applies_on(self, day: date) -> bool:
        return (self.starts or date.min) <= day < (self.ends or date.max)

    @property
    def column(self) -> str:
        return undated(self.printed.column) if self.starts else self.printed.column

    @property
    def label(self) -> str:
        rate = self.printed
        label = ", ".join(filter(None, (rate.group, rate.row, self.column)))
        return label if rate.in_table else f"In the text: {label} …"


def undated(heading: str) -> str:
    marked = _DATING.sub("\0", _DATE_IN_PROSE.sub("\0", heading))
    bare = re.sub(r"\0 and (?=\0)|\0", "", re.sub(r"\(\0[\0 ]*\)", "\0", marked))
    return " ".join(bare.split()).strip(" ,:-")


def masked(text: str) -> str:
    return figures.MARKED.sub("$", text)


def named(rates: Iterable[PrintedRate]) -> list[NamedRate]:
    dated = [(rate, _dates_over(rate.column)) for rate in rates]
    series: dict[str, set[date]] = defaultdict(set)
    for rate, days in dated:
        series[_label(rate, is_dated=True)].update(days)
    labelled = []
    for rate, days in dated:
        # A lone date is a start only if its heading says so, or other rows go on from it.
        steps = {day for each in series.values() if each.intersection(days) for day in each}
        days = days if len(steps) > 1 or _DATING.search(rate.column) else ()
        ends = min((day for day in steps if days and day > max(days)), default=None)
        labelled.append((rate, _label(rate, is_dated=bool(days)), min(days, default=None), ends))
    among = Counter((label, starts) for _, label, starts, _ in labelled)
    turns: Counter[tuple[str, date | None]] = Counter()
    found = []
    for rate, label, starts, ends in labelled:
        turns[label, starts] += 1
        name = RateName(label, turns[label, starts], among[label, starts] if rate.in_table else 0)
        found.append(NamedRate(name, rate, starts, ends))
    return found


def applying(rates: Iterable[NamedRate], day: date) -> dict[RateName, NamedRate]:
    return {rate.name: rate for rate in rates if rate.applies_on(day)}


@lru_cache(maxsize=1024)
def figures_of(markup: str) -> list[NamedRate]:
    """Every dollar, cent and percent figure in a leaf's text, in tables or not, with its span."""
    rates = rates_in_markdown(markup, sentences=True)
    rates += _in_worded_cells(markup, [rate.span for rate in rates if rate.span])
    return named(sorted(rates, key=lambda rate: rate.span or (0, 0)))


@lru_cache(maxsize=1024)
def doubts_in(markup: str) -> tuple[str, ...]:
    """A sentence for each figure in its tables that was not read as a rate, or may have been misread."""
    doubts: list[str] = []
    rates_in_markdown(markup, doubts=doubts)
    return tuple(doubts)


def _in_worded_cells(markup: str, known: list[tuple[int, int]]) -> Iterator[PrintedRate]:
    """Such as "$5.00 plus $0.10 a foot", which is no rate to the reader of tables."""
    for found in figures.MARKED.finditer(markup):
        if not any(start < found.end() and found.start() < end for start, end in known):
            cells = markup[: found.start()].rpartition("\n")[2].strip(" |").split("|")
            words = re.sub(r"[*\\]", "", " ".join(dict.fromkeys([cells[0], cells[-1]]))).split()
            row, unit = " ".join(words[-_WORDS_OF_CONTEXT:]), figures.unit_of(found[0])
            value = figures.value_of(found[0])
            yield PrintedRate(row, "", unit, value, found[0], in_table=False, span=found.span())


@lru_cache(maxsize=1024)
def _dates_over(heading: str) -> tuple[date, ...]:
    """A cell that spans date columns has them all, with "and" between."""
    days = tuple(filter(None, (read_date(each[0], []) for each in _DATE_IN_PROSE.finditer(heading))))
    is_period = len(days) > 1 + heading.count(" and ")
    return () if is_period or _NO_START.search(heading) else days


def _label(rate: PrintedRate, *, is_dated: bool) -> str:
    parts = (rate.group, rate.row, undated(rate.column) if is_dated else rate.column)
    return ", ".join(" ".join(masked(part).casefold().split()).strip(" *") for part in parts if part)
