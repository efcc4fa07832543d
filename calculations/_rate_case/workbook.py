"""The workbook that goes out with the present rates, and comes back with those of the order."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO
from itertools import islice

from calculations._rate_case.figures import as_printed, places_of, symbol_of
from calculations._rate_case.leaves import BaseLeaf
from calculations.engine.money import rounded
from calculations.intake import limits
from calculations.intake._formats import sheets_of
from calculations.intake.cells import BadCell, Sheet, quoted, require_value
from calculations.intake.problems import Problems
from filings._excel import Column, Number, workbook_of
from filings._units import PERCENT
from filings.formats import count_of, listed, long_date
from filings.reading._body import figures
from filings.refusal import Problem, Refusal
from filings.tariff._leaf_rates import NamedRate

MOST_BYTES = 20 * limits.MEGABYTE
_MOST_PLACES = 9  # The reader takes what lies beyond for the noise of binary arithmetic.
_EXCEL_DIGITS = 15
_LEAF, _RATE, _PRESENT, _PLACES, _KEY = "Leaf", "Rate", "Present rate", "Decimals", "Key"
_SAME = ("same", "no change", "unchanged")
_UNITS = {"$": "dollars", "¢": "cents", "%": "percent"}
_GUIDE = (
    "Fill in each rate year from the order, in the row's unit. Write a credit as a negative figure.",
    "Write same where the order leaves a rate as it was the year before. An empty cell also keeps the rate, "
    "and draws a warning.",
    "Formulas are fine. Round them with ROUND to the row's Decimals, since nothing is rounded for you.",
    "To print more or fewer decimals, change the row's Decimals.",
    "You may sort or filter whole rows, and add columns and sheets. Keep every row, and its Key.",
)


@dataclass(frozen=True)
class Entry:
    """One rate in one year: a figure in the leaf's own units, or none."""

    value: Decimal | None = None
    is_kept: bool = False  # Marked "same", and not merely left empty.


# By leaf: for each of its rates, an entry for each year.
Entries = dict[str, list[list[Entry]]]


def _heading(day: date) -> str:
    return f"Effective {long_date(day)}"


def _keyed(bases: Sequence[BaseLeaf]) -> dict[str, tuple[BaseLeaf, NamedRate]]:
    return {
        f"{base.number}_{base.version}_{turn}": (base, rate)
        for base in bases
        for turn, rate in enumerate(base.rates, 1)
    }


def exported(bases: Sequence[BaseLeaf], days: Sequence[date]) -> bytes:
    columns = [Column(_LEAF, 9), Column("Revision", 9), Column("Section", 28), Column(_RATE, 52)]
    columns += [Column("Unit", 18), Column(_PLACES, 10), Column(_PRESENT, 14)]
    columns += [*(Column(_heading(day), 19, is_input=True) for day in days), Column(_KEY, 20)]
    rows = []
    for key, (base, rate) in _keyed(bases).items():
        printed = rate.printed
        symbol, places = symbol_of(printed), places_of(printed)
        unit = _UNITS[symbol] + (f" per {printed.unit}" if printed.unit not in (None, PERCENT) else "")
        present, empty = (Number(value, places, symbol) for value in (as_printed(printed), None))
        about = [base.number, base.document.number, printed.section, rate.label, unit, places]
        rows.append([*about, present, *[empty] * len(days), key])
    return workbook_of("Rates", columns, rows, notes=_GUIDE)


def entries_in(content: bytes, name: str, bases: Sequence[BaseLeaf], days: Sequence[date]) -> Entries:
    """A row is known by its key and a column by its heading, wherever they have been moved to."""
    with sheets_of(BytesIO(content), name) as sheets:
        sheet, top, headings = _table_in(sheets, name)
        reader = _Reader(name, bases, days, _places(headings, days, name))
        number = top
        try:
            for number, row in enumerate(islice(sheet.rows(), top, None), top + 1):
                reader.take(number, row, is_struck=number in sheet.looks.struck_rows)
        except csv.Error as error:
            raise reader.problems.stop(number + 1, "its quotation marks do not pair up.") from error
    return reader.entries()


def _plain(text: str) -> str:
    return " ".join(text.split()).casefold()


def _table_in(sheets: Sequence[Sheet], name: str) -> tuple[Sheet, int, list[str]]:
    found = []
    for sheet in (each for each in sheets if not each.looks.hidden):
        with suppress(csv.Error):  # Text is offered under each delimiter, and most are wrong.
            for number, row in enumerate(islice(sheet.rows(), limits.HEADER_ROWS), 1):
                if {_plain(_KEY), _plain(_PRESENT)} <= set(map(_plain, row)):
                    found.append((sheet, number, row))
                    break
    if not found:
        cause = f'no sheet has the headings "{_PRESENT}" and "{_KEY}". Use the rate case\'s own workbook.'
        raise Refusal(Problem(cause, name))
    if len(titles := [quoted(sheet.title) for sheet, *_ in found if sheet.title]) > 1:
        raise Refusal(Problem(f"the sheets {listed(titles)} each hold the rates. Keep only one.", name))
    return found[0]


def _places(headings: list[str], days: Sequence[date], name: str) -> dict[str, int]:
    wanted = [_LEAF, _RATE, _PLACES, _PRESENT, *map(_heading, days), _KEY]
    plain = list(map(_plain, headings))
    causes = [
        f'there is {"more than one" if count else "no"} column headed "{each}".'
        for each in wanted
        if (count := plain.count(_plain(each))) != 1
    ]
    causes += [
        f"the column {quoted(each)} is not one of this case's rate years."
        for each in headings
        if _plain(each).startswith("effective ") and _plain(each) not in map(_plain, wanted)
    ]
    if causes:
        raise Refusal(*(Problem(cause, name) for cause in causes))
    return {each: plain.index(_plain(each)) for each in wanted}


class _Reader:
    def __init__(
        self, name: str, bases: Sequence[BaseLeaf], days: Sequence[date], places: dict[str, int]
    ) -> None:
        self.problems, self.places, self.years = Problems(name), places, [_heading(day) for day in days]
        self.bases, self.rates = {base.number: base for base in bases}, _keyed(bases)
        self.rows: dict[str, int] = {}
        self.read: dict[str, list[Entry]] = {}
        self.refused_leaves: set[str] = set()

    def take(self, number: int, row: list[str], *, is_struck: bool) -> None:
        cells = {name: row[at].strip() if at < len(row) else "" for name, at in self.places.items()}
        key = cells[_KEY]
        if key not in self.rates:
            if key or any(cells[year] for year in self.years):
                self._stray(number, key, has_figures=any(cells[year] for year in self.years))
        elif self.rows.setdefault(key, number) != number:
            self.problems.add(number, f"it has the same key as row {self.rows[key]}. Keep one of them.")
        elif is_struck:
            self.problems.add(number, "it has struck-out cells. Clear them, or take the line off.")
        elif column := _at_odds(cells, *self.rates[key]):
            base, rate = self.rates[key]
            self.problems.add(
                number,
                f"its key is that of Leaf {base.number}, {quoted(rate.label)}, now {rate.printed.printed}, "
                f"and its {column} is {quoted(cells[column])}. "
                "Was that typed over, or only some columns sorted?",
            )
        else:
            self.read[key] = list(self._entries(number, cells, symbol_of(self.rates[key][1].printed)))

    def _stray(self, number: int, key: str, *, has_figures: bool) -> None:
        parts = re.fullmatch(r"(.+)_([0-9a-f]{8})_\d+", key)
        base = self.bases.get(parts[1]) if parts else None
        if not parts or (base and base.version == parts[2]):
            cause = "it has no key of this case's. A new rate is added in the leaf's editor, not here."
            self.problems.add(number, cause)
        elif parts[1] not in self.refused_leaves and (base or has_figures):
            self.refused_leaves.add(parts[1])
            cause = (
                f"Leaf {parts[1]} has been revised or corrected since this workbook was exported, and the "
                f"case now starts from Revision {base.document.number}. Export it again."
                if base
                else f"Leaf {parts[1]} has figures, and is not in this case. Add it, or delete its rows."
            )
            self.problems.add(number, cause)

    def _entries(self, number: int, cells: dict[str, str], symbol: str) -> Iterator[Entry]:
        if not re.fullmatch(rf"[0-{_MOST_PLACES}](?:\.0+)?", cells[_PLACES]):
            fault = f"must be a whole number from 0 to {_MOST_PLACES}."
            self.problems.in_cell(number, self.places[_PLACES], _PLACES, fault)
            return
        for year in self.years:
            try:
                yield _entry(cells[year], symbol, int(cells[_PLACES][0]))
            except BadCell as fault:
                self.problems.in_cell(number, self.places[year], year, fault)

    def entries(self) -> Entries:
        found: Entries = {leaf: [] for leaf in self.bases}
        missing: dict[str, list[str]] = {}
        for key, (base, rate) in self.rates.items():
            found[base.number].append(self.read.get(key, []))
            if key not in self.rows and base.number not in self.refused_leaves:
                missing.setdefault(base.number, []).append(quoted(rate.label))
        for leaf, labels in missing.items():
            if len(labels) == len(found[leaf]):
                cause = f"Leaf {leaf} has no rows. Export the workbook again, or leave it out of the case."
            else:
                more = f" and {count_of(len(labels) - 1, 'other')}" if labels[1:] else ""
                cause = f"Leaf {leaf} lacks the row for {labels[0]}{more}. Every row must come back."
            self.problems.add(None, cause)
        if self.problems.count:
            raise self.problems.refusal()
        return found


def _at_odds(cells: dict[str, str], base: BaseLeaf, rate: NamedRate) -> str | None:
    """The column, if any, that does not describe the rate that the row's key names."""
    # A spreadsheet that takes Leaf 194.10 for a number drops its zero.
    if cells[_LEAF] not in (base.number, re.sub(r"^(\d+\.\d*?[1-9])0+$", r"\1", base.number)):
        return _LEAF
    if _plain(cells[_RATE]) != _plain(rate.label):
        return _RATE
    with suppress(BadCell):
        if _figure(cells[_PRESENT], symbol_of(rate.printed)) == as_printed(rate.printed):
            return None
    return _PRESENT


def _entry(text: str, symbol: str, places: int) -> Entry:
    if not text or _plain(text) in _SAME:
        return Entry(is_kept=bool(text))
    value = _figure(text, symbol)
    if len(value.as_tuple().digits) > _EXCEL_DIGITS:  # A program wrote a float out in full.
        value = rounded(value, _MOST_PLACES)
    padded = value.quantize(Decimal(1).scaleb(-places))
    if padded != value:
        raise BadCell(
            f"is {text}, and the leaf prints {count_of(places, 'decimal')}. Round it as the order does, "
            f"or raise the row's {_PLACES}."
        )
    return Entry(padded)


def _figure(text: str, symbol: str) -> Decimal:
    require_value(text)
    text = " ".join(text.split())
    whole = re.sub(r"\D", "", text.partition(".")[0])
    # "0,123" is written with a decimal comma.
    if (
        figures.figure_in(text) != text
        or len(whole) > limits.WHOLE_DIGITS
        or re.search(r"(?<![\d,])0\d*,", text)
    ):
        raise BadCell(f'is {quoted(text)}, which is not a figure. Write one such as 1,234.50, or "same".')
    signs = set(re.findall("[$¢%]", text.replace("cent", "¢")))
    if signs - {symbol}:
        raise BadCell(f"is {quoted(text)}, and this rate is in {_UNITS[symbol]}.")
    if symbol == "%" and not signs and figures.value_of(text):
        raise BadCell(f"is {text} with no percent sign, which could be read two ways. Write it as 1.25%.")
    return figures.value_of(re.sub("¢|cents?", "", text))
