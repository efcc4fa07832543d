"""Gives the figures that were read the unit, scale and sign that their table is in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from calculations.engine.money import total
from calculations.intake._pointer import SCALES
from calculations.intake._units import (
    DOLLARS,
    Conversion,
    WrongUnit,
    shifted,
    unit_named,
    units_in,
)
from calculations.intake.cells import quoted
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.layout import _UNIT_COLUMN, Layout
from calculations.intake.names import Names
from calculations.intake.problems import Problems
from calculations.intake.table import Row
from filings.formats import figure, listed
from filings.names import folded

_OF_PRICES = re.compile(r"\bprices?\b|\brates? (?:in|are)\b", re.I)
_MONEY_WORDS = re.compile(r"revenue|amount|cost|target|charge|collect", re.I)
_ONLY_MONEY = re.compile(r"\brevenues?\b(?! decoupling)", re.I)
_QUANTITY_WORDS = re.compile(r"sales|usage|volume|quantit|deliveries|determinant|units", re.I)


class Meaning:
    def __init__(self, layout: Layout, columns: ColumnSet, names: Names, problems: Problems) -> None:
        self._layout = layout
        self._pointer = layout.pointer
        self._columns = columns
        self._names = names
        self._problems = problems
        self._causes: set[str] = set()
        self.left_out: set[str] = set()  # of the names that staff gave, folded, those that some row has
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def of(self, rows: Sequence[Row], remarks: Mapping[str, int], *, suffixed: bool) -> tuple[Row, ...]:
        """`remarks` are the rows of words among the figures. `suffixed` figures had CR or DR after them."""
        rows = self._wanted(rows)
        changed = [dict(row.values) for row in rows]
        for column in self._columns.figures:
            if column.unit is not None:
                self._convert(column, rows, changed, remarks)
        first = self._columns.figures[0].name
        reverse = self._reverses(total(values[first] for values in changed), suffixed=suffixed)
        if places := SCALES[self._pointer.scale or 1]:
            self.notes.append(f"Multiplied the figures by {self._pointer.scale:,}, as asked.")
        for values in changed:
            if places:
                values[first] = shifted(values[first], places)
            if reverse and values[first]:
                values[first] = values[first].copy_negate()
        return self._merged(rows, changed)

    def _wanted(self, rows: Sequence[Row]) -> Sequence[Row]:
        if not (omitted := self._pointer.without_names):
            return rows
        self.notes.append(f"Left out, as asked, any rows for {listed(map(quoted, omitted))}.")
        unwanted = {
            (column.name, folded(self._names.find(column, name) or name)): name
            for column in self._columns.of_kind(Kind.NAME)
            for name in omitted
        }
        self.left_out = {
            folded(given)
            for (column, name), given in unwanted.items()
            if any(folded(row[column]) == name for row in rows)
        }
        return [row for row in rows if not any(folded(row[column]) == name for column, name in unwanted)]

    def _convert(
        self, column: Column, rows: Sequence[Row], changed: list[dict[str, Any]], remarks: Mapping[str, int]
    ) -> None:
        asked = unit_named(self._pointer.unit) if column is self._columns.figures[0] else None
        stated = {asked} if asked else self._stated(column, remarks)
        by_row = not asked and column.kind is not Kind.RATE
        if column.kind is Kind.RATE and not stated and self.notes and self.notes[-1].startswith("Converted"):
            cause = f"the quantities are not in {column.unit}, and the price has no unit. Head it as in "
            self._refuse(self._layout.row, f'{cause}"Rate $/{column.unit}".')
        conversion = Conversion(column, stated, self._names.units)
        some_given = by_row and _UNIT_COLUMN in self._layout.places and column.unit != DOLLARS
        for row, values in zip(rows, changed, strict=True):
            cell = values.get(_UNIT_COLUMN.name, "") if by_row else asked or ""
            try:
                if some_given and not cell and values[column.name]:
                    raise WrongUnit("the unit is empty, and other rows have one.")
                values[column.name] = conversion.converted(values[column.name], values.get("class", ""), cell)
            except WrongUnit as fault:
                self._refuse(row.origin.row or 0, str(fault))
        self.notes += conversion.notes()
        self.warnings += conversion.warnings()

    def _stated(self, column: Column, remarks: Mapping[str, int]) -> set[str]:
        """The units that the heading, the titles and the footnotes give for the whole column."""
        layout, per = self._layout, column.kind is Kind.RATE
        places = layout.places.get(column, [])
        heading = " ; ".join(f"{layout.headings[at]} {layout.said.get(at, '')}" for at in places)
        stated = units_in(heading, per=per)
        if not per and (units_in(heading, per=True) or "%" in heading):
            self._refuse(layout.row, f"the column headed {quoted(heading)} holds rates, not {column.words}s.")
        quantities = column.unit == "" and "percent" not in self._names.units.values()
        if quantities and stated == {DOLLARS}:
            self._refuse(layout.row, f"the column headed {quoted(heading)} holds dollars, not quantities.")
        titles = " ; ".join([layout.sheet.title, *layout.titles, *layout.captions])
        # "Gas Supply Charge per therm" says nothing of the prices under it.
        around = units_in(titles, per=per) if not per or _OF_PRICES.search(titles) else set()
        if column.unit == DOLLARS:
            # A report of revenue may well mention kWh. One that mentions nothing else is not of revenue.
            if (
                stated
                or DOLLARS in around
                or (_MONEY_WORDS.search(titles) and "another currency" not in around)
            ):
                return stated
            return around if layout.spread or "another currency" in around else set()
        if quantities and not stated and around == {DOLLARS} and layout.spread:
            self._refuse(layout.row, "the title says that the figures are dollars, not quantities.")
        if quantities and not (stated or around) and _UNIT_COLUMN not in layout.places:
            said = f"{titles} ; {' '.join(layout.said.values())}"
            if (money := _ONLY_MONEY.search(said)) and not (units_in(said) or _QUANTITY_WORDS.search(said)):
                self.warnings.append(
                    f"The title says {quoted(money[0])}, but the figures were read as quantities."
                )
        if stated - {DOLLARS} and column.unit:  # a table of two figures has two units in its title
            return stated
        return self._with_prose(column, stated, around, remarks)

    def _with_prose(
        self, column: Column, stated: set[str], around: set[str], remarks: Mapping[str, int]
    ) -> set[str]:
        """A sentence may be about only some of the rows, so whatever comes of it is a warning."""
        layout, per = self._layout, column.kind is Kind.RATE
        noted = {
            text: units for text in remarks if (units := units_in(text, per=per, prose=True) - {DOLLARS})
        }
        # A long title may mention a unit in passing.
        for text in layout.titles:
            if (
                around
                and len(text.split()) > 7
                and (units := units_in(text, per=per) - units_in(text, per=per, prose=True) - {DOLLARS})
            ):
                noted[text], around = units, around - units
        remarks = {**remarks, **layout.titles}
        for text, units in noted.items():
            if not units <= stated | around and not units <= set(map(unit_named, self._names.units.values())):
                self.warnings.append(
                    f"Row {remarks[text]} says {quoted(text)}. That was taken to hold for every row."
                )
        stated = stated.union(around, *noted.values())
        expected = {DOLLARS, column.unit, *stated, *map(unit_named, self._names.units.values())}
        for text, number in remarks.items():
            if (self._names.units or column.unit) and units_in(text, per=per) - expected:
                self.warnings.append(f"Row {number} says {quoted(text)}. No figure was converted for it.")
        return stated

    def _reverses(self, whole: Decimal, *, suffixed: bool) -> bool:
        """Credits have been read as positive where a column marks them, and as negative after a figure."""
        layout, sign = self._layout, self._pointer.sign
        ledger = layout.side is not None or layout.debits is not None
        if sign:
            if sign == "reversed":
                self.notes.append("Reversed every sign, as asked.")
            return (sign == "reversed") != ledger
        if ledger and self._columns.positive and whole > 0:
            self.notes.append("Read credits as revenue, and debits as taken from it.")
        elif ledger and self._columns.positive and whole < 0:
            self.warnings.append(
                "The debits exceed the credits, so debits were read as revenue and credits as taken from it."
            )
            return True
        elif ledger:
            cause = "debits and credits could be meant either way in this table. Give one signed amount."
            self._refuse(layout.row, cause)
        elif suffixed and self._columns.positive and whole < 0:
            self.warnings.append(
                f"Figures marked CR were read as revenue, as in a ledger: {figure(-whole, 2)} in all."
            )
            return True
        elif suffixed:
            (self.notes if self._columns.positive else self.warnings).append(
                "Read figures marked CR as negative."
            )
        return False

    def _merged(self, rows: Sequence[Row], changed: list[dict[str, Any]]) -> tuple[Row, ...]:
        """Rows that differed only in their unit now add up."""
        columns, merged = self._columns, dict[object, Row]()
        name = columns.figures[0].name
        for row, given in zip(rows, changed, strict=True):
            values = {each: given[each] for each in columns.header}
            key = tuple(v for each, v in values.items() if each != name) if columns.adds_up else len(merged)
            origin = row.origin
            if earlier := merged.get(key):
                values[name] += earlier[name]
                origin = replace(earlier.origin, rows=earlier.origin.rows + origin.rows)
            merged[key] = Row(values, origin)
        return tuple(merged.values())

    def _refuse(self, row: int, cause: str) -> None:
        if cause not in self._causes:
            self._causes.add(cause)
            self._problems.add(row, cause)
