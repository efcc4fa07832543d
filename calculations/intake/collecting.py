"""Gathers a sheet's rows into a table, in memory that does not grow with the rows that add up."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from operator import itemgetter

from calculations.engine.entries import Origin
from calculations.engine.money import cents
from calculations.engine.months import iso_month
from calculations.intake import limits
from calculations.intake.cells import BadCell, cell_name, quoted
from calculations.intake.columns import ColumnSet, Kind
from calculations.intake.layout import Layout
from calculations.intake.names import Names
from calculations.intake.parsing import Parser, Problems
from calculations.intake.table import Row, Table, Value
from calculations.intake.totals import Total, wrong_totals
from filings.formats import count_of, figure, listed
from filings.refusal import Problem


@dataclass(slots=True)
class _Tally:
    values: dict[str, Value]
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
        self._spelling = itemgetter(*self._parser.keys or [slice(0)])
        self._quick = columns.adds_up and bool(self._parser.keys) and not layout.months
        self._sums: dict[int, Decimal] = defaultdict(Decimal)  # of each column, so far
        self._totals: list[Total] = []
        self._row_count = 0
        self._remarks: list[int] = []
        # A year's layout has columns for months that are still to come.
        self._unfilled = [at for at in layout.months if not any(map(str.strip, self._parser.column(at)))]
        for at in self._unfilled:
            del self._parser.figure_columns[at]

    def take(self, first: int, rows: list[list[str]]) -> None:
        """The quick way through a bill-level extract: rows of one width, with keys that were seen before."""
        widths = set(map(len, rows))
        if self._quick and len(widths) == 1:
            (at,) = self._parser.figure_columns
            fits = max(at, *self._parser.keys) < widths.pop() and not self._overflows(rows)
            if fits and (amounts := self._parser.figures.read_many(list(map(itemgetter(at), rows)))):
                tallies = map(self._by_spelling.get, map(self._spelling, rows))
                added, taken = Decimal(0), first
                for number, tally, amount in zip(count(first), tallies, amounts):
                    if tally is None:
                        self._count(at, added, number - taken)
                        added, taken = Decimal(0), number + 1
                        self._take_row(number, rows[number - first])
                    else:
                        tally.added += amount
                        tally.rows += 1
                        added += amount
                self._count(at, added, first + len(rows) - taken)
                return
        if self._quick and len(rows) > 8:  # so that one odd row slows only its neighbours
            half = len(rows) // 2
            self.take(first, rows[:half])
            self.take(first + half, rows[half:])
        else:
            for number, row in enumerate(rows, first):
                self._take_row(number, row)

    def table(self) -> Table:
        rows = tuple(map(self._row, self._tallies.values()))
        if not self._problems.count:  # a row that could not be read would make its total look wrong too
            sums = {at: self._sums[at] for at in self._parser.figure_columns}
            for total, expected in wrong_totals(self._totals, rows, sums):
                self._wrong_total(total.row, total.place, total.value, expected, "rows")
        if self._problems.count:
            raise self._problems.refusal()
        return Table(self._columns, rows, self._row_count, self._notes())

    def _count(self, at: int, amount: Decimal, rows: int) -> None:
        self._sums[at] += amount
        self._row_count += rows

    def _take_row(self, number: int, row: list[str]) -> None:
        if not any(map(str.strip, row)):
            return
        overflows = self._overflows([row])
        row = row + [""] * (len(self._layout.headings) - len(row))
        if self._parser.is_remark(row):
            self._remarks += [number] * (len(self._remarks) <= limits.PROBLEMS)
        elif overflows:
            self._problems.add(
                number,
                f"cell {cell_name(len(row) - 1, number)} is beyond the last heading. Put quotation marks "
                f"around any figure or text that has {self._layout.sheet.delimiter!r} in it.",
            )
        elif (of := self._parser.total_of(row)) is not None:
            self._take_total(number, row, of)
        else:
            self._take_figures(number, row)
        if max(len(self._tallies), len(self._totals)) > limits.KEPT_ROWS:
            cause = f"the file has over {limits.KEPT_ROWS:,} separate figures, which is the limit."
            raise self._problems.refusal(Problem(cause, self._problems.name, number))

    def _overflows(self, rows: list[list[str]]) -> bool:
        """Whether an unquoted 1,234.50 may have pushed cells along. The rows have one width."""
        width = len(self._layout.headings)
        if len(rows[0]) <= width or not self._layout.sheet.delimiter:
            return False
        following = [at + 1 for at in self._parser.figure_columns if at + 1 in self._layout.ignored]
        return any(
            "".join(row[width:]).strip() or any(re.fullmatch(r"\d{2,3}(\.\d+)?", row[at]) for at in following)
            for row in rows
        )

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
        named = {at: {self._parser.figure_columns[at].name: value} for at, value in figures.items()}
        if self._layout.months:
            self._check_across(number, row, figures)
            for at, each in named.items():
                self._keep(number, keys | self._month_of(at), each)
            return
        tally = self._keep(number, keys, {name: v for each in named.values() for name, v in each.items()})
        if self._quick:
            if len(self._by_spelling) > limits.KEPT_ROWS:
                self._by_spelling.clear()
            self._by_spelling[self._spelling(row)] = tally

    def _keep(self, number: int, keys: dict[str, Value], figures: Mapping[str, Decimal]) -> _Tally:
        key = tuple(keys.values()) if self._columns.adds_up else len(self._tallies)
        if tally := self._tallies.get(key):
            tally.added += sum(figures.values())
            tally.rows += 1
        else:
            tally = self._tallies[key] = _Tally({**keys, **figures}, number)
        return tally

    def _take_total(self, number: int, row: list[str], of: dict[str, Value]) -> None:
        columns = self._parser.figure_columns
        places = [at for at, column in columns.items() if column.kind is Kind.AMOUNT and row[at].strip()]
        figures = self._figures(number, row, places)
        for at, value in figures.items():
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
            values[name] = Decimal(str(values[name])) + tally.added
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
        if totals := len({total.row for total in self._totals}):
            notes.append(f"Checked {count_of(totals, 'total row')} against the other rows, without adding.")
        return tuple(notes)
