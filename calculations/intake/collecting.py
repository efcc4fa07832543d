"""Gathers a sheet's rows into a table, in memory that does not grow with the rows that add up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import compress
from operator import itemgetter
from typing import Any

from calculations.engine.entries import Origin
from calculations.engine.money import cents, total
from calculations.engine.months import iso_month
from calculations.intake import _cautions, dates, limits
from calculations.intake._cautions import OtherColumns, few, letter
from calculations.intake._footnotes import unmarked
from calculations.intake._labels import Labels
from calculations.intake._meaning import Meaning
from calculations.intake._units import units_in
from calculations.intake.cells import BadCell, cell_name, quoted
from calculations.intake.columns import ColumnSet, Kind
from calculations.intake.layout import _UNIT_COLUMN, Layout, scale_problem
from calculations.intake.names import Names
from calculations.intake.parsing import Parser
from calculations.intake.problems import Problems
from calculations.intake.table import BadRows, Row, Table, Value
from calculations.intake.totals import Total, _is_rounding, _within_rounding, wrong_totals
from filings.formats import count_of, figure, listed
from filings.names import folded

_REMARKS = 1000  # different ones, whose text is kept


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
        self._names = names
        self._parser = Parser(layout, columns, names)
        self._labels = Labels(layout, self._parser)
        self._others = OtherColumns(layout)
        self._blank: dict[str, Value] = {column.name: "" for column in columns.of_kind(Kind.TEXT)}
        self._blank |= {column.name: date.min for column in columns.of_kind(Kind.DAY) if not column.required}
        self._blank |= layout.fixed
        self._tallies: dict[object, _Tally] = {}
        self._by_spelling: dict[object, _Tally] = {}
        self._spelling = itemgetter(
            *self._parser.keys or [0], *([] if layout.year is None else [layout.year])
        )
        self._unwanted = set(map(folded, layout.pointer.without_names))
        self._left_out: set[str] = set()
        sided = layout.side is not None or layout.debits is not None
        plain = not (layout.spread or sided or self._unwanted)
        self._quick = columns.adds_up and bool(self._parser.keys) and plain
        self._sums: dict[int, Decimal] = defaultdict(Decimal)  # of each column, so far
        self._totals: list[Total] = []
        self._row_count = 0
        self._last_row = 0  # of figures
        self._remarks: list[int] = []
        self._remark_texts: dict[str, int] = {}
        self._not_figures: set[int] = set()  # the hidden or struck rows that hold none
        self._gaps: list[str] = []  # empty cells in rows that are otherwise full
        self._empty = 0
        self._near_totals: list[str] = []
        # A year's layout has columns for months that are still to come.
        self._unfilled = [at for at in layout.spread if not any(map(str.strip, self._parser.column(at)))]
        for at in self._unfilled:
            del self._parser.figure_columns[at]

    def take(self, numbers: Sequence[int], rows: list[list[str]]) -> None:
        if not all(rows):
            for number in compress(numbers, (not row for row in rows)):
                self._holds_no_figure(number)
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
            self._check_totals(rows)
        for cause in self._others.problems(self._columns):
            self._problems.add(self._layout.row, cause)
        meaning = Meaning(self._layout, self._columns, self._names, self._problems)
        rows = meaning.of(rows, self._remark_texts, suffixed=self._parser.figures.sided)
        self._left_out |= meaning.left_out
        if self._problems.count:
            raise BadRows(
                *self._problems.refusal().problems, good=Table(self._columns, rows, self._row_count)
            )
        notes, warnings = (*self._notes(), *meaning.notes), (*meaning.warnings, *self._warnings(rows))
        return Table(self._columns, rows, self._row_count, tuple(dict.fromkeys(notes)), warnings)

    def _check_totals(self, rows: Sequence[Row]) -> None:
        sums = {at: self._sums[at] for at in self._parser.figure_columns}
        for wrong, expected in wrong_totals(self._totals, rows, sums):
            if wrong.unlabelled is None:
                self._wrong_total(
                    wrong.row, wrong.place, wrong.value, expected, "rows", near=_is_rounding(wrong, expected)
                )
            elif not _is_rounding(wrong, expected):
                column = self._parser.keys[wrong.unlabelled]
                fault = f"is empty, and the row is not the total of those above it, {figure(expected, 2)}."
                self._problems.in_cell(wrong.row, wrong.unlabelled, column.words, fault)

    def _take_quickly(self, numbers: Sequence[int], rows: list[list[str]]) -> bool:
        """The way through a bill-level extract, where nearly every row only adds to an earlier one."""
        ((at, column),) = self._parser.figure_columns.items()
        if self._labels.carried or not self._parser.are_ordinary(rows):
            return False
        amounts = self._parser.figures.read_many(list(map(itemgetter(at), rows)), column.kind)
        if amounts is None:
            return False
        tallies = map(self._by_spelling.get, map(self._spelling, rows))
        start = 0
        for index, tally in enumerate(tallies):
            if tally is None and (tally := self._respelt(rows[index])) is None:
                self._count(at, numbers[start:index], rows[start:index], amounts[start:index])
                self._take_row(numbers[index], rows[index])
                start = index + 1
            else:
                tally.added += amounts[index]
                tally.rows += 1
        self._count(at, numbers[start:], rows[start:], amounts[start:])
        return True

    def _respelt(self, row: list[str]) -> _Tally | None:
        """The tally of an earlier row whose keys mean the same, such as a bill of another day."""
        spelling, row = self._spelling(row), self._labels.dated(row)
        try:
            keys = {column.name: self._parser.value(at, row[at]) for at, column in self._parser.keys.items()}
        except BadCell:
            return None
        if tally := self._tallies.get(tuple((self._blank | keys).values())):
            if len(self._by_spelling) > limits.KEPT_ROWS:
                self._by_spelling.clear()
            self._by_spelling[spelling] = tally
        return tally

    def _count(self, at: int, numbers: Sequence[int], rows: list[list[str]], amounts: list[Decimal]) -> None:
        if not rows:
            return
        self._row_count += len(amounts)
        self._last_row = numbers[-1]
        self._others.see(rows, amounts)
        self._labels.completed(rows[-1])
        if self._totals:  # most extracts have none; the first catches up
            self._sums[at] = sum(amounts, self._sums[at])

    def _take_row(self, number: int, row: list[str]) -> None:
        width, rows_before = len(row), self._row_count
        row = row + [""] * (len(self._layout.headings) - width)
        if not any(map(str.strip, row)) or self._is_unwanted(row):
            pass
        elif self._labels.is_heading(row):
            if self._parser.is_remark(row):  # a footnote stands where such a label would
                self._take_remark(number, row)
        elif self._parser.is_remark(row):
            self._take_remark(number, row)
        elif self._parser._heads_other_figures(row):
            cause = "a second table starts here, with other headings. Keep one table to a sheet or file."
            raise self._problems.stop(number, cause)
        elif self._layout.sheet.delimiter == " " and width != len(self._layout.headings):
            self._problems.add(number, "the row does not line up with its headings. Save the file as CSV.")
        elif self._parser.is_split(row):
            self._problems.add(
                number,
                f"the row runs past its headings, to cell {cell_name(len(row) - 1, number)}. Put quotation "
                f"marks around any figure or text that has {self._layout.sheet.delimiter!r} in it.",
            )
        elif (of := self._parser.total_of(self._labels.dated(row))) is not None:
            self._take_total(number, row, of)
        else:
            self._take_labelled(number, row)
        if self._row_count == rows_before:
            self._holds_no_figure(number)
        if max(len(self._tallies), len(self._totals)) > limits.KEPT_ROWS:
            cause = f"the file is over the limit of {limits.KEPT_ROWS:,} separate figures or totals."
            raise self._problems.stop(number, cause)

    def _holds_no_figure(self, number: int) -> None:
        looks = self._layout.sheet.looks
        if number in looks.hidden_rows or number in looks.struck_rows:
            self._not_figures.add(number)

    def _is_unwanted(self, row: list[str]) -> bool:
        """By a column that is not read. A class or a charge is left out once its totals are checked."""
        found = self._unwanted and self._unwanted.intersection(
            folded(row[at]) for at in self._parser._ignored
        )
        self._left_out |= found
        return bool(found)

    def _take_remark(self, number: int, row: list[str]) -> None:
        layout, text = self._layout, " ".join(" ".join(row).split())
        scaled = layout.pointer.scale or layout.sheet.looks.scaled_columns.issuperset(
            self._parser.figure_columns
        )
        if not scaled and (cause := scale_problem(row)):
            self._problems.add(number, cause)
        elif "month" in layout.fixed and dates._months_named(text) - {layout.fixed["month"]}:
            self._problems.add(number, "this row names another month than the title. Add a month column.")
        elif len(self._remarks) <= limits.PROBLEMS:
            self._remarks.append(number)
        if len(self._remark_texts) < _REMARKS and not self._parser._is_headings(row):
            self._remark_texts.setdefault(text[:1000], number)

    def _take_labelled(self, number: int, row: list[str]) -> None:
        """A row that lacks its last label may be a total, as AutoSum leaves one. Its figures then decide."""
        row = self._labels.dated(self._labels.completed(row))
        keys = {at: row[at].strip() for at in self._labels.places if at in self._parser.keys}
        empty = [at for at, text in keys.items() if not text]
        amounts = [at for at, column in self._parser.figure_columns.items() if column.kind is Kind.AMOUNT]
        trailing = empty and empty == list(keys)[-len(empty) :]
        if trailing and self._row_count > 1 and any(row[at].strip() for at in amounts):
            scope = self._parser._scope(keys)
            if len(scope) + len(empty) == len(keys):
                self._take_total(number, row, scope, unlabelled=empty[0])
                return
        self._take_figures(number, row)

    def _take_figures(self, number: int, row: list[str]) -> None:
        before = self._problems.count
        keys = dict(self._blank)
        for at, column in self._parser.keys.items():
            try:
                keys[column.name] = self._parser.value(at, row[at])
            except BadCell as fault:
                self._problems.in_cell(number, at, column.words, fault)
        if self._layout.across and (year := self._layout.year) is not None and self._year(row) is None:
            self._problems.in_cell(number, year, "year", f"is {quoted(row[year])}, which is not a year.")
        figures = self._figures(number, row, self._filled_places(number, row))
        if self._problems.count > before:
            return
        self._row_count += 1
        self._last_row = number
        for at, value in figures.items():
            self._sums[at] += value
        columns = self._parser.figure_columns
        if self._layout.spread:
            self._others.see([row], [total(figures.values())])
            self._check_across(number, row, figures)
            for at, value in figures.items():
                self._keep(number, keys | self._unit_of(at) | self._heads(at, row), {columns[at].name: value})
        else:
            self._others.see([row], list(figures.values())[:1])
            self._keep(number, keys, {columns[at].name: value for at, value in figures.items()})

    def _filled_places(self, number: int, row: list[str]) -> list[int]:
        """A pivot table leaves a cell empty where there was nothing to add up."""
        layout, places = self._layout, list(self._parser.figure_columns)
        if not layout.spread or not (self._columns.adds_up or (layout.across and layout.year is not None)):
            return places
        filled = [at for at in places if row[at].strip()]
        self._empty += len(places) - len(filled)
        if layout.across and layout.year is None and 4 * len(filled) >= 3 * len(places):
            self._gaps += [cell_name(at, number) for at in places if at not in filled]
        return filled

    def _keep(self, number: int, keys: dict[str, Value], figures: Mapping[str, Decimal]) -> None:
        key = tuple(keys.values()) if self._columns.adds_up else len(self._tallies)
        if tally := self._tallies.get(key):
            tally.added += sum(figures.values())
            tally.rows += 1
        else:
            self._tallies[key] = _Tally({**keys, **figures}, number)

    def _take_total(
        self, number: int, row: list[str], of: dict[str, Value], unlabelled: int | None = None
    ) -> None:
        columns, layout = self._parser.figure_columns, self._layout
        debited = layout.debits is not None and row[layout.debits].strip()
        places = [
            at for at, each in columns.items() if each.kind is Kind.AMOUNT and (debited or row[at].strip())
        ]
        figures = self._figures(number, row, places, is_total=True)
        for at, value in figures.items():
            if self._quick and not self._totals:
                self._sums[at] = total(self._row(tally)[columns[at].name] for tally in self._tallies.values())
            if layout.side is not None:  # a net total may have no Dr or Cr
                value = value.copy_sign(self._sums[at])
            scope, so_far = of | self._heads(at, row), (self._row_count, self._sums[at])
            self._totals.append(Total(number, at, columns[at].name, value, scope, *so_far, unlabelled))
        if len(figures) == len(columns):
            self._check_across(number, row, figures)

    def _check_across(self, number: int, row: list[str], figures: Mapping[int, Decimal]) -> None:
        """A total column covers all the columns, those to its left, or those since the total before it."""
        previous = -1
        places = [at for at in self._layout.total_columns if row[at].strip()]
        for at, value in self._figures(number, row, places, is_total=True).items():
            spans = (range(len(row)), range(at), range(previous + 1, at))
            sums = [sum((v for place, v in figures.items() if place in span), Decimal(0)) for span in spans]
            if cents(value) not in map(cents, sums if at > min(figures, default=0) else sums[:1]):
                expected = sums[0 if at == places[-1] else 2]
                near = _within_rounding(value, expected, len(figures))
                self._wrong_total(
                    number, at, value, expected, "months" if self._layout.across else "columns", near=near
                )
            previous = at

    def _figures(
        self, number: int, row: list[str], places: list[int], *, is_total: bool = False
    ) -> dict[int, Decimal]:
        figures = {}
        for at in places:
            column = self._parser.figure_columns.get(at) or self._columns.figures[0]
            try:
                figures[at] = self._parser._figure(at, row, column.kind, is_total=is_total)
            except BadCell as fault:
                self._problems.in_cell(number, at, column.words, fault)
        return figures

    def _heads(self, at: int, row: list[str]) -> dict[str, Value]:
        """What the heading of a column of figures stands for."""
        if named := self._layout.names_across.get(at):
            return {column.name: value for column, value in (self._layout.over_names.get(at, named), named)}
        month = self._layout.months.get(at)
        if month and self._layout.year is not None:
            month = month.replace(year=year) if (year := self._year(row)) else None
        return {self._columns.of_kind(self._layout.across_kind)[0].name: month} if month else {}

    def _year(self, row: list[str]) -> int | None:
        text = row[self._layout.year or 0].strip()
        return int(text) if len(text) == 4 and text.isdecimal() and int(text) in dates.YEARS else None

    def _unit_of(self, at: int) -> dict[str, Value]:
        said = self._layout.said.get(at, "")
        if at in self._layout.names_across:
            said = f"{self._layout.headings[at]} ; {said}"
        units = units_in(said) if _UNIT_COLUMN not in self._layout.places else set()
        return {_UNIT_COLUMN.name: " or ".join(sorted(units))} if units else {}

    def _wrong_total(
        self, number: int, at: int, value: Decimal, expected: Decimal, parts: str, *, near: bool
    ) -> None:
        fault = f"is {figure(value, 2)}, but its {parts} add up to {figure(expected, 2)}."
        pointer = self._layout.pointer
        if near or pointer.without_rows or pointer.without_columns or pointer.without_names:
            cause = "Rounding would explain it" if near else "What was left out may explain it"
            self._near_totals.append(f"The total in {cell_name(at, number)} {fault} {cause}.")
        else:
            self._problems.in_cell(number, at, "total", fault)

    def _row(self, tally: _Tally) -> Row:
        values = dict(tally.values)
        if tally.rows > 1:
            values[self._columns.figures[0].name] += tally.added
        return Row(values, Origin(self._problems.name, tally.first_row, tally.rows))

    @property
    def _footnoted(self) -> list[str]:
        headings = (self._layout.headings[at] for at in self._layout.spread)
        marked = [heading for heading in headings if unmarked(heading) != heading]
        return list(dict.fromkeys([*marked, *self._parser.footnoted, *self._parser.figures.footnoted]))

    def _notes(self) -> Iterator[str]:
        layout = self._layout
        if layout.sheet.title:
            yield f"Read the sheet {quoted(layout.sheet.title)}."
        yield from layout.notes
        for reader in self._parser.dates.values():
            yield from reader.notes()
        if ignored := [f"{layout.headings[at]} {layout.said.get(at, '')}" for at in layout.ignored]:
            yield f"Left out the columns that are not needed: {few(map(quoted, ignored), 30)}."
        if unfilled := [iso_month(layout.months[at]) for at in self._unfilled if at in layout.months]:
            yield f"Left out the months that have no figures: {listed(unfilled)}."
        if self._remarks:
            others = ["others"] if len(self._remarks) > limits.PROBLEMS else []
            yield (
                "Left out the rows that hold no figure: "
                f"{listed([*self._remarks[: limits.PROBLEMS], *others])}."
            )
        if totals := len({each.row for each in self._totals}):
            yield f"Checked {count_of(totals, 'total row')} against the other rows, without adding."
        if bare := sorted({each.row for each in self._totals if each.unlabelled is not None}):
            yield (
                f"Took these rows for totals, since they lack a label and equal the rows above: {few(bare)}."
            )
        if self._labels.carried:
            yield (
                f"Where column {listed(map(letter, sorted(self._labels.carried)))} is empty, "
                "read the label above."
            )
        if self._empty:
            yield f"Read {count_of(self._empty, 'empty cell')} as having no figure."
        if self._footnoted:
            yield f"Read past the footnote marks of {few(map(quoted, self._footnoted))}."

    def _warnings(self, rows: Sequence[Row]) -> Iterator[str]:
        layout, columns, looks = self._layout, self._columns, self._layout.sheet.looks
        yield from layout.warnings
        if absent := [quoted(x) for x in layout.pointer.without_names if folded(x) not in self._left_out]:
            yield f"No row has {listed(absent)}, so none was left out for that. Check the spelling."
        for reader in self._parser.dates.values():
            yield from reader.warnings(self._names.first_month)
        hidden, struck = (
            sorted(n for n in numbers - self._not_figures if layout.row < n <= self._last_row)
            for numbers in (looks.hidden_rows, looks.struck_rows)
        )
        yield from _cautions.on_looks(layout, hidden, struck)
        yield from _cautions.on_headings(layout, columns)
        added = any(row.origin.rows > 1 for row in rows)
        yield from self._others.warnings(columns, added=added)
        remarks = {number: text for text, number in self._remark_texts.items()}
        yield from _cautions.on_remarks(
            remarks, columns, marked=bool(self._footnoted), last_row=self._last_row, rows=self._row_count
        )
        yield from _cautions.on_rows(rows, columns, percent_signs=self._parser.figures.percent_signs)
        yield from _cautions.on_months(layout, rows, columns)
        yield from _cautions.on_class_names(self._parser.renamed, columns, self._names.units)
        yield from self._near_totals[:3]
        if self._gaps:
            yield (
                "These cells are empty in rows that are mostly filled, and count as nothing: "
                f"{few(self._gaps)}."
            )
        if added and layout.fixed.keys() & self._names.whole.keys():
            yield (
                "Several rows have the same month and class, and no column says what kind of charge each is. "
                "All were counted: check that none is a surcharge, a tax or a total."
            )
