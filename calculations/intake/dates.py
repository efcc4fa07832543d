"""Months and days as people write them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import groupby

from calculations.engine.months import month_of
from calculations.intake.cells import BadCell, quoted, require_value
from calculations.intake.columns import Kind
from filings.formats import long_date

YEARS = range(1950, 2200)
_MONTH_FIRST, _DAY_FIRST = _ORDERS = ("month first", "day first")
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, len(name))
}
_TIME = re.compile(r"(?:t|,? +)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_EXCEL_EPOCH = date(1899, 12, 30)

_NAME = r"(?P<m>[a-z]{3,9})"
_GAP = r"[-/.,_' \u2010-\u2015\u2019]"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"(?P<y>\d{{4}})(?!\.1$)(?:{_GAP}+|m)(?P<m>\d\d?)(?:{_GAP}+{_DAY})?",  # 2014.1 may be 2014.10
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)?",
        rf"(?P<m>\d\d?){_GAP}+(?P<y>\d{{4}})",
        rf"{_NAME}{_GAP}*{_YEAR}",
        rf"{_NAME}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
        rf"{_DAY}{_GAP}*{_NAME}{_GAP}*{_YEAR}",
        rf"(?P<y>\d{{4}}){_GAP}*{_NAME}(?:{_GAP}+{_DAY})?",
    )
]
_EITHER_WAY = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)


class Dates:
    """Reads one column's dates, deciding from the whole column whether the day or the month comes first."""

    def __init__(self, kind: Kind, cells: Callable[[], Iterable[str]]) -> None:
        self._kind = kind
        self._cells = cells

    def read(self, text: str) -> date:
        require_value(text)
        days = readings(text, self._kind)
        if not days:
            form = "month, such as 2014-01" if self._kind is Kind.MONTH else "date, such as 2014-01-31"
            raise BadCell(f"is {quoted(text)}, which is not a {form}.")
        if days.get(_MONTH_FIRST) == days.get(_DAY_FIRST):
            day = days[_MONTH_FIRST]
        elif self._order is None:
            raise BadCell(
                f"is {quoted(text)}, which could be {' or '.join(map(long_date, days.values()))}. "
                f"Write the year first, as in {days[_MONTH_FIRST]}."
            )
        elif self._order in days:
            day = days[self._order]
        else:
            raise BadCell(f"is {quoted(text)}, but other dates in this file have the {self._order}.")
        return month_of(day) if self._kind is Kind.MONTH else day

    @cached_property
    def _order(self) -> str | None:
        undecided: set[tuple[date, date]] = set()
        for text, _ in groupby(self._cells()):
            days = readings(text.strip(), self._kind)
            if len(days) == 1:
                return next(iter(days))
            if days and days[_MONTH_FIRST] != days[_DAY_FIRST]:
                undecided.add((days[_MONTH_FIRST], days[_DAY_FIRST]))
        if self._kind is Kind.MONTH:
            # A month is written as its first day. A lone 1/2/2014 may well be January 2, though.
            if all(day.day == 1 for day, _ in undecided):
                return _MONTH_FIRST
            if len(undecided) > 2 and all(day.day == 1 for _, day in undecided):
                return _DAY_FIRST
        return None


@lru_cache(maxsize=4096)
def readings(text: str, kind: Kind) -> dict[str, date]:
    """The date under each order of day and month that makes sense of the text."""
    if len(text) > 60:
        return {}
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(text.lower().lstrip("'").split())))
    if match := _EITHER_WAY.fullmatch(text):
        first, _, second, year = match.groups()
        days = {_MONTH_FIRST: _date(year, first, second), _DAY_FIRST: _date(year, second, first)}
        return {order: day for order, day in days.items() if day}
    day = _unmistakable(text, kind)
    return dict.fromkeys(_ORDERS, day) if day else {}


def _unmistakable(text: str, kind: Kind) -> date | None:
    if re.fullmatch(r"[3-6][0-9]{4}", text):  # an Excel date that has lost its format
        day = _EXCEL_EPOCH + timedelta(days=int(text))
        return day if kind is Kind.DAY or day.day == 1 else None
    for form in _FORMS:
        if match := form.fullmatch(text):
            return _date(match["y"], match["m"], match.groupdict().get("d") or "1")
    return None


def _date(year: str, month: str, day: str) -> date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    with suppress(ValueError):
        found = date(century + int(year), _MONTH_NUMBERS.get(month) or int(month), int(day))
        return found if found.year in YEARS else None
    return None
