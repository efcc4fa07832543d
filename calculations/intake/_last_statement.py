"""Reads a sheet that has the last statement's rates and the balances. It only fills in a form for staff."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import Literal

from calculations.engine.money import total
from calculations.intake import dates
from calculations.intake._blocks import Rows, blocks_in
from calculations.intake._units import scale_in, unit_named, units_in
from calculations.intake.cells import BadCell, cell_name, quoted
from calculations.intake.columns import Kind
from calculations.intake.figures import Figures, _is_figure
from calculations.intake.totals import without_total
from filings.formats import dollars

Holds = Literal["rate", "to recover", "collected", "balance"]

_DAY = r"\d\d?/\d\d?/(?:\d{4}|\d\d)\b|\d{4}-\d\d-\d\d|[a-z]{3,9}\.? \d\d?,? \d{4}"
_NUMBER = re.compile(r"\b(?:statement|stmt\.?)\s*(?:no\.?|number|#)?[\s:]*(\d{1,3})(?![\d/-]|[.,]\d)", re.I)
_EFFECTIVE = re.compile(rf"\beff(?:ective|\.)?(?: date| on| from)?[\s:]*({_DAY})", re.I)
_THROUGH = re.compile(rf"\beff.*?(?:{_DAY})\W*(?:through|thru|to|until|-)\s*({_DAY})", re.I)
_SUPERSEDED = re.compile(r"\b(?:supersed|cancel|replac)(?:e?s|l?ing)\b.*", re.I)
_TO_CUSTOMERS = (
    r"(?:(?:owed|due|payable) to (?:customer|ratepayer)|refund|over\W?(?:collect|recover)|liability)"
)
_FROM_CUSTOMERS = r"(?:under|surcharge|charge|asset|(?:owed |due )?(?:by|from)\b|recover|collect|receivable)"
_OWED_TO_CUSTOMERS = re.compile(
    rf"positive[^.;,]{{0,30}}{_TO_CUSTOMERS}"
    r"|(?:negative|parenthes)[^.;,]{0,30}(?:(?:owed|due) (?:by|from) customers|under\W?(?:collect|recover))"
    r"|\b(?:over|credit|refund|liability|due to)\b[\w -]{0,20}/? ?\(" + _FROM_CUSTOMERS,
    re.I,
)
_SIDE = re.compile(r"(?:dr|cr|debit|credit|refund|(?:over|under)(?:\W?(?:collect|recover)\w*)?)\.?", re.I)
_PART = re.compile(r"interest|carrying", re.I)
_CLASS = re.compile(r"class|^sc$|group", re.I)
# Of several, the first counts: an "under-collected balance" is a balance.
_HEADINGS: dict[Holds | None, re.Pattern[str]] = {
    None: re.compile(r"interest|deposit|forecast|proposed|\bnew\b|class|code|rate year$", re.I),
    "to recover": re.compile(r"\bto (?:be )?\(?(?:recover|collect|refund)|amount filed|filed amount", re.I),
    "balance": re.compile(r"balance|deferral", re.I),
    "rate": re.compile(r"\brate\b(?! year)|\bfactor\b|(?:/|\bper )(?:kwh?|therm|unit)", re.I),
    "collected": re.compile(r"^(?!.*(?:over|under)).*(?:collect|recovered)", re.I),
}


@dataclass
class FigureColumn:
    holds: Holds
    heading: str
    day: date | None
    figures: dict[str, Decimal] = field(default_factory=dict)  # by class, as it is written


@dataclass
class LastStatement:
    number: int | None = None
    effective: date | None = None
    through: date | None = None
    columns: list[FigureColumn] = field(default_factory=list)
    cells: list[tuple[int, int]] = field(default_factory=list)  # the row and column of each figure, from 0
    warnings: list[str] = field(default_factory=list)

    def forget(self) -> None:
        """Leaves every figure to be typed."""
        self.cells.clear()
        for column in self.columns:
            column.figures.clear()

    def only(self, holds: Holds) -> FigureColumn | None:
        """None where there are two, since either could be meant."""
        found = [each for each in self.columns if each.holds == holds]
        return found[0] if len(found) == 1 else None


def read_last_statement(rows: Rows, title: str = "") -> LastStatement | None:
    """None where no column of rates or balances stands beside classes, and no such row under them."""
    if (found := _read(rows, title, rows)) is None and (found := _read(_turned(rows), title, rows)):
        found.cells = [(row, column) for column, row in found.cells]
        if any(each.startswith("Cell ") for each in found.warnings):
            return None
    return found


def _turned(rows: Rows) -> Rows:
    """Rows as columns, without the titles."""
    kept = [row if sum(map(bool, row)) > 1 else () for row in rows]
    return list(zip_longest(*kept, fillvalue=""))


def _read(rows: Rows, title: str, sheet: Rows) -> LastStatement | None:
    lines = [title, *(" ".join(filter(None, row)) for row in sheet if sum(map(bool, row)) < 3)]
    found, blocks = LastStatement(), blocks_in(rows)
    reader = Figures(lambda: ((cell, Kind.AMOUNT) for row in rows for cell in row), ".")
    for block, end in zip(blocks, [*(each.start for each in blocks[1:]), len(rows)], strict=False):
        headings = rows[block.heading]
        body = [at for at in range(block.heading + 1, end) if sum(map(bool, rows[at])) > 1]
        if (named := _class_column(headings, [rows[at] for at in body])) is None:
            continue
        totals = [rows[at] for at in body if without_total(rows[at][named]) is not None]
        body = [at for at in body if rows[at][named] and without_total(rows[at][named]) is None]
        lines += [f"{heading} {rows[at][place]}" for at in body for place, heading in enumerate(headings)]
        for place, heading in enumerate(headings):
            holds = next((name for name, words in _HEADINGS.items() if words.search(heading)), None)
            if place == named or not any(_is_figure(rows[at][place]) for at in body):
                continue
            if holds:
                column = FigureColumn(holds, heading, _only_day(re.findall(_DAY, heading, re.I)))
                _take(found, column, [(at, rows[at][named], rows[at][place]) for at in body], place, reader)
                found.warnings += _against_totals(column, [row[place] for row in totals], reader)
            elif _PART.search(heading) and "rate" not in heading.lower():
                found.warnings.append(f"{quoted(heading)} is not read. Check that the balances include it.")
        beside = [cell for at in body for place, cell in enumerate(rows[at]) if place != named]
        found.warnings += _heed_cells(beside, found)
    if not any(each.holds in ("rate", "balance") for each in found.columns):
        return None
    found.warnings += _drop_rates_in_bulk(rows, found)
    lines = [_SUPERSEDED.sub("", line) for line in lines]
    numbers = {int(each) for line in lines for each in _NUMBER.findall(line)}
    found.number = numbers.pop() if len(numbers) == 1 else None
    found.effective = _only_day([each for line in lines for each in _EFFECTIVE.findall(line)])
    found.through = _only_day([each for line in lines for each in _THROUGH.findall(line[:300])])
    notes = [title, *(text for row in sheet if sum(map(bool, row)) == 1 for text in row)]
    found.warnings += _heed(notes, found)
    return found


def _class_column(headings: Sequence[str], body: Rows) -> int | None:
    if headed := [at for at, heading in enumerate(headings) if _CLASS.search(heading)]:
        return headed[0]
    for at in range(len(headings)):
        cells = [row[at] for row in body if row[at]]
        if cells and not any(_is_figure(x) or unit_named(x) or dates.readings(x, Kind.DAY) for x in cells):
            return at
    return None


def _take(
    found: LastStatement, column: FigureColumn, cells: list[tuple[int, str, str]], place: int, reader: Figures
) -> None:
    found.columns.append(column)
    if scale := scale_in(column.heading):
        found.warnings.append(f"{quoted(column.heading)} is not read, because it says {quoted(scale)}.")
        return
    names = [name for _, name, _ in cells]
    for at, name, text in cells:
        try:
            if names.count(name) > 1:
                raise BadCell(f"is one of several for {quoted(name)}.")
            column.figures[name] = reader.read(text, Kind.RATE)
            found.cells.append((at, place))
        except BadCell as fault:
            found.warnings.append(f"Cell {cell_name(place, at + 1)} is not read. It {fault}")


def _heed(lines: Sequence[str], found: LastStatement) -> Iterator[str]:
    """What the titles and footnotes say of the figures."""
    if scale := next(filter(None, map(scale_in, lines)), ""):
        found.forget()
        yield f"No figure is read, because the sheet says {quoted(scale)}. Type them in full."
        return
    if everywhere := any(map(_OWED_TO_CUSTOMERS.search, lines)):
        yield "The sheet counts what is owed to customers as positive, so its amounts change sign here."
    for column in found.columns:
        heading, headed = quoted(column.heading), _is_owed_to_customers(column.heading)
        if headed and "(" not in heading and all(each < 0 for each in column.figures.values()):
            column.figures.clear()
            yield f"{heading} is not read: its negative figures could be meant either way."
        elif headed:
            yield f"{heading} has what customers are owed as positive, so it changes sign here."
        if headed or (everywhere and column.holds != "rate"):
            column.figures = {name: -figure for name, figure in column.figures.items()}


def _is_owed_to_customers(heading: str) -> bool:
    """Over/(Under), and Due to customers, but not (Over)/Under or To recover or refund."""
    alone = re.search(_TO_CUSTOMERS, heading, re.I) and not re.search(
        rf"\({_TO_CUSTOMERS}|{_FROM_CUSTOMERS}",
        re.sub(r"over\W?(collect|recover)", "", heading, flags=re.I),
        re.I,
    )
    return bool(alone or _OWED_TO_CUSTOMERS.search(heading))


def _heed_cells(cells: Sequence[str], found: LastStatement) -> Iterator[str]:
    """What stands beside the figures, such as a column of units or of Dr and Cr."""
    if scale := next((x for x in cells if scale_in(f"({x})") and not _is_figure(x)), ""):
        found.forget()
        yield f"No figure is read, because the sheet says {quoted(scale)}. Type them in dollars."
    elif side := next(filter(_SIDE.fullmatch, cells), ""):
        found.forget()
        yield f"No figure is read, because {quoted(side)} may stand for a sign. Type them with their signs."


def _against_totals(column: FigureColumn, cells: Sequence[str], reader: Figures) -> Iterator[str]:
    stated = []
    for cell in cells if column.figures and column.holds != "rate" else ():
        with suppress(BadCell):
            stated.append(reader.read(cell, Kind.RATE))
    whole, rounding = total(column.figures.values()), len(column.figures)
    if stated and all(abs(whole - each) > rounding for each in (*stated, total(stated))):
        yield f"{quoted(column.heading)} adds up to {dollars(whole)}, but its total is {dollars(stated[-1])}."


def _drop_rates_in_bulk(rows: Rows, found: LastStatement) -> Iterator[str]:
    """A rate per MWh would be a thousand times the rate per kWh that is billed."""
    said = {unit for row in rows for cell in row for unit in (unit_named(cell), *units_in(cell, per=True))}
    if bulk := sorted(each for each in ("MWh", "MW", "Dth", "Mcf") if each in said):
        found.columns = [each for each in found.columns if each.holds != "rate"]
        yield f"The rates are not read, because the sheet says {bulk[0]}. Type them as they are billed."


def _only_day(texts: Sequence[str]) -> date | None:
    days = {next(iter(dates.readings(text, Kind.DAY).values()), None) for text in texts} - {None}
    return days.pop() if len(days) == 1 else None
