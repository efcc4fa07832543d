"""Gathers a sheet's rows into a table, in memory that does not grow with the rows that add up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress
from operator import itemgetter
from typing import Any

from calculations.engine.entries import Origin
from calculations.engine.money import cents, total
from calculations.engine.months import iso_month
from calculations.intake import limits
from calculations.intake.cells import BadCell, cell_name, quoted
from calculations.intake.columns import ColumnSet, Kind
from calculations.intake.layout import Layout, scale_problem
from calculations.intake.names import Names
from calculations.intake.parsing import Parser
from calculations.intake.problems import Problems
from calculations.intake.table import BadRows, Row, Table, Value
from calculations.intake.totals import Total, wrong_totals
from filings.formats import count_of, figure, listed


@dataclass(slots=True)
class _Tally:
    values: dict[str, Any]
    first_row: int
    rows: int = 1
    added: Decimal = Decimal(0)  # the figures of the rows after the first


class Collector:
    def __init__(self, layout: Layout, columns: ColumnSet, names: Names, problems: Problems) -> None:
        self._layout = layout
        self._columns = columns
        self._problems = problems
        self._parser = Parser(layout, columns, names)
        self._blank: dict[str, Value] = {column.name: "" for column in columns.of_kind(Kind.TEXT)}
        self._tallies: dict[object, _Tally] = {}
        self._by_spelling: dict[object, _Tally] = {}
        self._spelling = itemgetter(*self._parser.keys or [0])
        self._quick = columns.adds_up and bool(self._parser.keys) and not layout.months
        self._sums: dict[int, Decimal] = defaultdict(Decimal)  # of each column, so far
        self._totals: list[Total] = []
        self._row_count = 0
        self._remarks: list[int] = []
        # A year's layout has columns for months that are still to come.
        self._unfilled = [at for at in layout.months if not any(map(str.strip, self._parser.column(at)))]
        for at in self._unfilled:
            del self._parser.figure_columns[at]

    def take(self, numbers: Sequence[int], rows: list[list[str]]) -> None:
        if not all(rows):
            numbers, rows = list(compress(numbers, rows)), list(filter(None, rows))
        if not rows or (self._quick and self._take_quickly(numbers, rows)):
            return
        if self._quick and len(rows) > 4:  # so that one odd row slows only its neighbours
            half = len(rows) // 2
            self.take(numbers[:half], rows[:half])
            self.take(numbers[half:], rows[half:])
        else:
            for number, row in zip(numbers, rows, strict=True):
                self._take_row(number, row)

    def table(self) -> Table:
        rows = tuple(map(self._row, self._tallies.values()))
        if not self._problems.count:  # a row that could not be read would make its total look wrong too
            sums = {at: self._sums[at] for at in self._parser.figure_columns}
            for wrong, expected in wrong_totals(self._totals, rows, sums):
                self._wrong_total(wrong.row, wrong.place, wrong.value, expected, "rows")
        if self._problems.count:
            raise BadRows(
                *self._problems.refusal().problems, good=Table(self._columns, rows, self._row_count)
            )
        return Table(self._columns, rows, self._row_count, self._notes())

    def _take_quickly(self, numbers: Sequence[int], rows: list[list[str]]) -> bool:
        """The way through a bill-level extract, where nearly every row only adds to an earlier one."""
        ((at, column),) = self._parser.figure_columns.items()
        if not self._parser.are_ordinary(rows):
            return False
        amounts = self._parser.figures.read_many(list(map(itemgetter(at), rows)), column.kind)
        if amounts is None:
            return False
        tallies = map(self._by_spelling.get, map(self._spelling, rows))
        start = 0
        for index, tally in enumerate(tallies):
            if tally is None and (tally := self._respelt(rows[index])) is None:
                self._count(at, amounts[start:index])
                self._take_row(numbers[index], rows[index])
                start = index + 1
            else:
                tally.added += amounts[index]
                tally.rows += 1
        self._count(at, amounts[start:])
        return True

    def _respelt(self, row: list[str]) -> _Tally | None:
        """The tally of an earlier row whose keys mean the same, such as a bill of another day."""
        try:
            keys = {column.name: self._parser.value(at, row[at]) for at, column in self._parser.keys.items()}
        except BadCell:
            return None
        if tally := self._tallies.get(tuple((self._blank | keys).values())):
            if len(self._by_spelling) > limits.KEPT_ROWS:
                self._by_spelling.clear()
            self._by_spelling[self._spelling(row)] = tally
        return tally

    def _count(self, at: int, amounts: list[Decimal]) -> None:
        self._row_count += len(amounts)
        if self._totals:  # most extracts have none; the first catches up
            self._sums[at] = sum(amounts, self._sums[at])

    def _take_row(self, number: int, row: list[str]) -> None:
        if not any(map(str.strip, row)):
            return
        row = row + [""] * (len(self._layout.headings) - len(row))
        if self._parser.is_remark(row):
            self._take_remark(number, row)
        elif self._parser.is_split(row):
            self._problems.add(
                number,
                f"the row runs past its headings, to cell {cell_name(len(row) - 1, number)}. Put quotation "
                f"marks around any figure or text that has {self._layout.sheet.delimiter!r} in it.",
            )
        elif (of := self._parser.total_of(row)) is not None:
            self._take_total(number, row, of)
        else:
            self._take_figures(number, row)
        if max(len(self._tallies), len(self._totals)) > limits.KEPT_ROWS:
            cause = f"the file is over the limit of {limits.KEPT_ROWS:,} separate figures or totals."
            raise self._problems.stop(number, cause)

    def _take_remark(self, number: int, row: list[str]) -> None:
        if cause := scale_problem(row):
            self._problems.add(number, cause)
        elif len(self._remarks) <= limits.PROBLEMS:
            self._remarks.append(number)

    def _take_figures(self, number: int, row: list[str]) -> None:
        before = self._problems.count
        keys = dict(self._blank)
        for at, column in self._parser.keys.items():
            try:
                keys[column.name] = self._parser.value(at, row[at])
            except BadCell as fault:
                self._problems.in_cell(number, at, column.name, fault)
        figures = self._figures(number, row, list(self._parser.figure_columns))
        if self._problems.count > before:
            return
        self._row_count += 1
        for at, value in figures.items():
            self._sums[at] += value
        columns = self._parser.figure_columns
        if self._layout.months:
            self._check_across(number, row, figures)
            for at, value in figures.items():
                self._keep(number, keys | self._month_of(at), {columns[at].name: value})
        else:
            self._keep(number, keys, {columns[at].name: value for at, value in figures.items()})

    def _keep(self, number: int, keys: dict[str, Value], figures: Mapping[str, Decimal]) -> None:
        key = tuple(keys.values()) if self._columns.adds_up else len(self._tallies)
        if tally := self._tallies.get(key):
            tally.added += sum(figures.values())
            tally.rows += 1
        else:
            self._tallies[key] = _Tally({**keys, **figures}, number)

    def _take_total(self, number: int, row: list[str], of: dict[str, Value]) -> None:
        columns = self._parser.figure_columns
        places = [at for at, column in columns.items() if column.kind is Kind.AMOUNT and row[at].strip()]
        figures = self._figures(number, row, places)
        for at, value in figures.items():
            if self._quick and not self._totals:
                self._sums[at] = total(self._row(tally)[columns[at].name] for tally in self._tallies.values())
            scope = of | self._month_of(at)
            self._totals.append(
                Total(number, at, columns[at].name, value, scope, self._row_count, self._sums[at])
            )
        if len(figures) == len(columns):
            self._check_across(number, row, figures)

    def _check_across(self, number: int, row: list[str], figures: Mapping[int, Decimal]) -> None:
        """A total column covers all the months, those to its left, or those since the total before it."""
        previous = -1
        places = [at for at in self._layout.total_columns if row[at].strip()]
        for at, value in self._figures(number, row, places).items():
            spans = (range(len(row)), range(at), range(previous + 1, at))
            sums = [sum((v for place, v in figures.items() if place in span), Decimal(0)) for span in spans]
            if cents(value) not in map(cents, sums if at > min(figures, default=0) else sums[:1]):
                self._wrong_total(number, at, value, sums[0 if at == places[-1] else 2], "months")
            previous = at

    def _figures(self, number: int, row: list[str], places: list[int]) -> dict[int, Decimal]:
        figures = {}
        for at in places:
            column = self._parser.figure_columns.get(at) or self._columns.figures[0]
            try:
                figures[at] = self._parser.figures.read(row[at].strip(), column.kind)
            except BadCell as fault:
                self._problems.in_cell(number, at, column.name, fault)
        return figures

    def _month_of(self, at: int) -> dict[str, Value]:
        month = self._layout.months.get(at)
        return {self._columns.of_kind(Kind.MONTH)[0].name: month} if month else {}

    def _wrong_total(self, number: int, at: int, value: Decimal, expected: Decimal, parts: str) -> None:
        fault = f"is {figure(value, 2)}, but its {parts} add up to {figure(expected, 2)}."
        self._problems.in_cell(number, at, "total", fault)

    def _row(self, tally: _Tally) -> Row:
        values = {name: tally.values[name] for name in self._columns.header}
        if tally.rows > 1:
            name = self._columns.figures[0].name
            values[name] += tally.added
        return Row(values, Origin(self._problems.name, tally.first_row, tally.rows))

    def _notes(self) -> tuple[str, ...]:
        layout, notes = self._layout, []
        if layout.sheet.title:
            notes.append(f"Read the sheet {quoted(layout.sheet.title)}.")
        if ignored := [quoted(layout.headings[at]) for at in layout.ignored]:
            notes.append(f"Left out the columns that are not needed: {listed(ignored)}.")
        if unfilled := [iso_month(layout.months[at]) for at in self._unfilled]:
            notes.append(f"Left out the months that have no figures: {listed(unfilled)}.")
        if self._remarks:
            others = ["others"] * (len(self._remarks) > limits.PROBLEMS)
            rows = listed([*self._remarks[: limits.PROBLEMS], *others])
            notes.append(f"Left out the rows that hold no figure: {rows}.")
        if totals := len({each.row for each in self._totals}):
            notes.append(f"Checked {count_of(totals, 'total row')} against the other rows, without adding.")
        return tuple(notes)
