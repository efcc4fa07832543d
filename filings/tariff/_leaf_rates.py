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
from filings.reading.values import _DATE_IN_PROSE, first_date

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
    starts: date | None  # Where it stands in a column that is headed by a date.

    @property
    def column(self) -> str:
        return undated(self.printed.column) if self.starts else self.printed.column

    @property
    def label(self) -> str:
        rate = self.printed
        label = ", ".join(filter(None, (rate.group, rate.row, self.column)))
        return label if rate.in_table else f"In the text: {label} …"


def undated(heading: str) -> str:
    bare = re.sub(r"\( *\)", "", _DATING.sub("", _DATE_IN_PROSE.sub("", heading)))
    return " ".join(bare.split()).strip(" ,:-")


def masked(text: str) -> str:
    return figures.MARKED.sub("$", text)


def named(rates: Iterable[PrintedRate]) -> list[NamedRate]:
    dated = [(rate, _date_over(rate.column)) for rate in rates]
    days = defaultdict(set)
    for rate, day in dated:
        if day:
            days[_label(rate, day)].add(day)
    # A lone date is a start only if its heading says so.
    dated = [
        (rate, day if day and (len(days[_label(rate, day)]) > 1 or _DATING.search(rate.column)) else None)
        for rate, day in dated
    ]
    among = Counter((_label(rate, day), day) for rate, day in dated)
    turns: Counter[tuple[str, date | None]] = Counter()
    found = []
    for rate, day in dated:
        label = _label(rate, day)
        turns[label, day] += 1
        name = RateName(label, turns[label, day], among[label, day] if rate.in_table else 0)
        found.append(NamedRate(name, rate, day))
    return found


def applying(rates: Iterable[NamedRate], day: date) -> dict[RateName, NamedRate]:
    """Of date columns, the latest that has begun. A rate whose first date is still to come is left out."""
    found: dict[RateName, NamedRate] = {}
    for rate in rates:
        held, starts = found.get(rate.name), rate.starts or date.min
        if starts <= day and (held is None or (held.starts or date.min) < starts):
            found[rate.name] = rate
    return found


@lru_cache(maxsize=1024)
def figures_of(markup: str) -> list[NamedRate]:
    """Every dollar, cent and percent figure in a leaf's text, in tables or not, with its span."""
    rates = rates_in_markdown(markup, sentences=True)
    rates += _in_worded_cells(markup, [rate.span for rate in rates if rate.span])
    return named(sorted(rates, key=lambda rate: rate.span or (0, 0)))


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
def _date_over(heading: str) -> date | None:
    if len(_DATE_IN_PROSE.findall(heading)) != 1 or _NO_START.search(heading):
        return None
    return first_date(heading)


def _label(rate: PrintedRate, day: date | None) -> str:
    parts = (rate.group, rate.row, undated(rate.column) if day else rate.column)
    return ", ".join(" ".join(masked(part).casefold().split()).strip(" *") for part in parts if part)
