"""Months and days as people write them."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import groupby, islice

from calculations.engine.months import month_of
from calculations.intake._footnotes import unmarked
from calculations.intake.cells import BadCell, _unwrapped, quoted, require_value
from calculations.intake.columns import Kind
from filings.formats import long_date, month_name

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
        rf"(?P<m>0\d\d|\d\d?){_GAP}+(?P<y>\d{{4}})",
        rf"(?P<y>\d{{4}}){_GAP}?(?P<m>0\d\d)",  # SAP's posting periods have three digits
        rf"{_NAME}{_GAP}*{_YEAR}",
        rf"{_NAME}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
        rf"{_DAY}{_GAP}*{_NAME}{_GAP}*{_YEAR}",
        rf"(?P<y>\d{{4}}){_GAP}*{_NAME}(?:{_GAP}+{_DAY})?",
    )
]
_PERIOD = re.compile(r"0\d\d[-./]\d{4}|\d{4}[-./]?0\d\d")
_NUMBERED = re.compile(rf"{_PERIOD.pattern}|\d{{6}}|\d\d\.\d{{4}}")
_WHOLE_YEAR = re.compile(r"(?:CY ?)?(19[5-9]\d|2[01]\d\d)")
_LETTERS = {"A": "actual", "B": "budget", "E": "estimate", "F": "forecast", "P": "preliminary"}
_EITHER_WAY = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)


class Dates:
    """Reads one column's dates. The month comes before the day, unless the column shows otherwise."""

    def __init__(self, kind: Kind, cells: Callable[[], Iterable[str]]) -> None:
        self._kind = kind
        self._cells = cells
        self._days: dict[date, str] = {}  # each that was read, as it was first written
        self._either_way: dict[str, date] = {}
        self._years: list[str] = []

    def read(self, text: str) -> date:
        require_value(text)
        if self._kind is Kind.DAY and (year := _WHOLE_YEAR.fullmatch(unmarked(text))):
            self._years = [text]
            return date(int(year[1]), 1, 1)
        days = readings(text, self._kind)
        if not days:
            form = "month, such as 2014-01" if self._kind is Kind.MONTH else "date, such as 2014-01-31"
            raise BadCell(f"is {quoted(text)}, which is not a {form}.{_why_no_month(text)}")
        if days.get(_MONTH_FIRST) == days.get(_DAY_FIRST):
            day = days[_MONTH_FIRST]
        elif self._order is None:
            raise BadCell(
                f"is {quoted(text)}, which could be {' or '.join(map(long_date, days.values()))}. "
                f"Write the year first, as in {days[_MONTH_FIRST]}."
            )
        elif self._order in days:
            day = days[self._order]
            if len(days) > 1 and len(self._either_way) < 100:
                self._either_way[text] = day
        else:
            raise BadCell(f"is {quoted(text)}, but other dates in this file have the {self._order}.")
        self._days.setdefault(day, text)
        return month_of(day) if self._kind is Kind.MONTH else day

    def notes(self) -> Iterator[str]:
        for text, day in islice(self._either_way.items(), 1):
            yield f"Read dates with the {self._order}: {quoted(text)} is {long_date(day)}."
        for text in self._years:
            yield f"Read each year, such as {text}, as starting on January 1."
        for day, text in islice(self._days.items(), 1):
            if _PERIOD.fullmatch(text):
                yield f"Read posting periods as calendar months: {quoted(text)} is {month_name(day)}."

    def warnings(self, first_month: int | None = None) -> Iterator[str]:
        """`first_month` is that of the rate year."""
        if not self._days:
            return
        earliest, months = min(self._days), {month_of(day) for day in self._days}
        example = f"{quoted(self._days[earliest])} was read as"
        for text, read in islice(self._may_be_day_first(), 1):
            yield f"{quoted(text)} was read as {long_date(read)}, but day first it is the first of a month."
        if self._kind is not Kind.MONTH or len(months) < 2 or len({day.year for day in months}) > 1:
            return
        if first_month not in (None, 1) and earliest.month == 1 and _NUMBERED.fullmatch(self._days[earliest]):
            yield (
                f"{example} {month_name(earliest)}, but the rate year does not start in January. "
                "If these are fiscal periods, write calendar months instead."
            )
        if day := self._year_taken_for_day():
            yield (
                f"{quoted(self._days[day])} was read as {month_name(day)}, "
                f"but may mean {day:%B} 20{day.day}: "
                f"Excel turns a typed {day:%b}-{day.day} into that day of the current year. Check the years."
            )

    def _year_taken_for_day(self) -> date | None:
        """Months that all fall on the 13th or the 14th. The 15th alone is a common way to write one."""
        days = {day.day for day in self._days}
        if min(days) < 10 or max(days) > 29 or max(days) - min(days) > 2 or days == {15}:
            return None
        return next((day for day in self._days if day.day != day.year % 100), None)

    def _may_be_day_first(self) -> Iterator[tuple[str, date]]:
        """Early January, where no date has shown that the month does come first."""
        if self._either_way and self._order == _MONTH_FIRST and all(day.day <= 12 for day in self._days):
            yield from ((text, day) for text, day in self._either_way.items() if day.month == 1)

    @cached_property
    def _order(self) -> str | None:
        undecided: set[tuple[date, date]] = set()
        dotted = False
        for text, _ in groupby(self._cells()):
            days = readings(text.strip(), self._kind)
            if len(days) == 1:
                return next(iter(days))
            if days and days[_MONTH_FIRST] != days[_DAY_FIRST]:
                undecided.add((days[_MONTH_FIRST], days[_DAY_FIRST]))
                dotted |= bool(re.match(r" *\d+\.", text))
        # A month is written as its first day. A lone 1/2/2014 may well be January 2, though.
        if self._kind is Kind.MONTH and len(undecided) > 2 and all(day.day == 1 for _, day in undecided):
            return _DAY_FIRST
        # Dates with points come from systems that are set up either way.
        return None if dotted and not all(day.day == 1 for day, _ in undecided) else _MONTH_FIRST


def _why_no_month(text: str) -> str:
    """A further sentence, where the text is a period of another sort."""
    if re.match(r"fy|p(?:er(?:iod)?)? ?\d|\d{2,4}[-/ ]?p\d", text, re.I):
        return " It looks like a fiscal period: write the calendar month."
    if _PERIOD.fullmatch(text):
        return " A ledger's opening and closing periods belong to no month: move or remove these rows."
    if _month_number(text):
        return " It has no year."
    if re.fullmatch(r"\d\d?[-/. ](?:\d\d|[a-z]{3,9})", text, re.I):
        return " Its number could be a day or a year: write the year in four digits."
    return ""


def _month_name(text: str) -> int | None:
    return _MONTH_NUMBERS.get(text.lower().rstrip("."))


def _month_number(text: str) -> int | None:
    """Of a month that is written without its year."""
    return int(text) if re.fullmatch(r"0{0,2}[1-9]|0?1[0-2]", text) else _month_name(text)


@lru_cache(maxsize=4096)
def _month_in(heading: str) -> tuple[str, str] | None:
    """A heading's month, and its other words: `Aug-14` and `(est.)`."""
    if (lettered := re.fullmatch(r"(.*\d) ?\(?([ABEFP])\)?", heading)) and readings(lettered[1], Kind.MONTH):
        return lettered[1], _LETTERS[lettered[2]]
    if readings(heading, Kind.MONTH):
        return unmarked(heading), ""
    words = re.findall(r"\([^)]*\)|[^\s(]+", heading) if len(heading) < 60 else []
    for length in range(min(len(words) - 1, 3), 0, -1):
        for month, rest in ((words[:length], words[length:]), (words[-length:], words[:-length])):
            text, others = " ".join(month), " ".join(rest)
            several = re.search(r"total|ytd|\b(?:to|through|thru|end(?:ed|ing))\b|\d\d$", others, re.I)
            if not text.isdecimal() and not several and readings(text, Kind.MONTH):
                return text, others
    return None


def _months_named(text: str) -> set[date]:
    """In a title. The day on which a report was run is not one."""
    found = re.findall(
        r"(?<![\w/.-])(?<!\d )([a-z]{3,9}\.?,?[- ]\d{4}|[a-z]{3}-\d\d|\d{4}-\d\d|\d\d?/\d{4})(?![\w/]|-\d)",
        text.lower(),
    )
    return {month_of(day) for each in found for day in readings(each, Kind.MONTH).values()}


@lru_cache(maxsize=4096)
def readings(text: str, kind: Kind) -> dict[str, date]:
    """The date under each order of day and month that makes sense of the text."""
    if len(text) > 60:
        return {}
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(unmarked(_unwrapped(text)).lower().lstrip("'").split())))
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
