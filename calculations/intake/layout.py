"""Finds the sheet, the row of headings and the place of each column."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import islice

from calculations.intake import dates, limits
from calculations.intake.cells import BadCell, Sheet, cell_name, is_error, quoted
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.names import HEADINGS, Names
from calculations.intake.totals import without_total
from filings.formats import listed
from filings.names import folded
from filings.refusal import Problem, Refusal, refuse_any

UNIT = r"(?:in )?(?:\$|%|usd|dollars|percent|kwh?|therms?|kwh or kw|yyyy-mm(?:-dd)?)"
_BRACKETED_UNIT = re.compile(rf"[(\[] *{UNIT} *[)\]]", re.I)
_SCALED = re.compile(
    r"\bin (?:thousands|millions)\b|\b(?:thousands|millions) of dollars|[($]'?000'?s?\b", re.I
)


class MissingColumns(Refusal):
    """Carries what a page needs to ask which of the file's headings stand for the missing columns."""

    def __init__(self, *problems: Problem, missing: Sequence[str] = (), headers: Sequence[str] = ()) -> None:
        super().__init__(*problems)
        self.missing = tuple(missing)
        self.headers = tuple(headers)


@dataclass
class Layout:
    sheet: Sheet
    row: int
    headings: list[str]
    places: dict[Column, list[int]] = field(default_factory=dict)  # several only until `check` has run
    missing: list[str] = field(default_factory=list)
    across: list[int] = field(default_factory=list)  # the columns headed by a month
    months: dict[int, date] = field(default_factory=dict)
    total_columns: list[int] = field(default_factory=list)

    @property
    def ignored(self) -> list[int]:
        used = {*self.across, *self.total_columns, *(at for places in self.places.values() for at in places)}
        return [at for at, heading in enumerate(self.headings) if heading and at not in used]

    def body(self) -> Iterator[list[str]]:
        return islice(self.sheet.rows(), self.row, None)

    def check(self) -> Iterator[str]:
        """Reads the months across the top, and yields what is wrong with the headings."""
        for column, places in self.places.items():
            if len(places) > 1:
                cells = listed(cell_name(at, self.row) for at in places)
                yield f"cells {cells} could each head the {column.name} column. Rename all but one."
        reader = dates.Dates(Kind.MONTH, lambda: (self.headings[at] for at in self.across))
        for at in sorted([*self.across, *filter(self._is_meant_as_month, self.ignored)]):
            try:
                month = reader.read(self.headings[at])
            except BadCell as fault:
                yield f"cell {cell_name(at, self.row)} (month) {fault}"
                continue
            if month in self.months.values():
                yield f"cell {cell_name(at, self.row)} heads a second column for {month:%Y-%m}."
            self.months[at] = month

    def _is_meant_as_month(self, at: int) -> bool:
        """A stray heading among the months, or one that looks like them, is most likely mistyped."""
        heading = self.headings[at]
        if not self.across or re.match(r"(?:q[1-4]|fy)\b", heading, re.I):
            return False
        alike = _shape(heading) == _shape(self.headings[self.across[0]])
        return alike or is_error(heading) or self.across[0] < at < self.across[-1]


def _shape(heading: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d_]+", "a", heading))


def find_layout(sheets: Sequence[Sheet], name: str, columns: ColumnSet, names: Names) -> Layout:
    layouts = [layout for sheet in sheets if (layout := _best_row(sheet, columns, names))]
    if not layouts:
        raise Refusal(Problem(f"the file has no headings. It needs {listed(columns.header)}.", name))
    complete = [layout for layout in layouts if not layout.missing]
    if not complete:
        raise _missing_columns(max(layouts, key=_likeness), name)
    if len(complete) > 1 and complete[0].sheet.title:
        titles = listed(quoted(layout.sheet.title) for layout in complete)
        wanted = (folded(columns.name), folded(columns.title))
        complete = [layout for layout in complete if folded(layout.sheet.title) in wanted]
        if len(complete) != 1:
            cause = f'sheets {titles} each have these columns. Keep one, or name it "{columns.name}".'
            raise Refusal(Problem(cause, name))
    layout = complete[0]
    refuse_any(Problem(cause, name, layout.row) for cause in layout.check())
    for number, row in enumerate(islice(layout.sheet.rows(), layout.row - 1), 1):
        if scaled := scale_problem(row):
            raise Refusal(Problem(scaled, name, number))
    return layout


def scale_problem(row: list[str]) -> str | None:
    """A title or a footnote is passed over, unless it changes what the figures mean."""
    scale = _SCALED.search(" ".join(row))
    return f"this row says {quoted(scale[0])}. Give the figures in full, without it." if scale else None


def _best_row(sheet: Sheet, columns: ColumnSet, names: Names) -> Layout | None:
    layouts = []
    with suppress(csv.Error):  # the wrong delimiter, or a fault that reading the rows will report
        for number, row in enumerate(islice(sheet.rows(), limits.HEADER_ROWS), 1):
            headings = [cell.strip() for cell in row[: limits.SHEET_COLUMNS]]
            if any(headings):
                layouts.append(_match(Layout(sheet, number, headings), columns, names))
                if not layouts[-1].missing:
                    return layouts[-1]
    return max(layouts, key=_likeness, default=None)


def _likeness(layout: Layout) -> tuple[int, int]:
    return len(layout.places), sum(map(bool, layout.headings))


def _match(layout: Layout, columns: ColumnSet, names: Names) -> Layout:
    keys = [folded(_BRACKETED_UNIT.sub("", heading)) for heading in layout.headings]
    own = {folded(name): name for name in columns.header}
    aliases = [names.alias(HEADINGS, heading) if heading else None for heading in layout.headings]
    # An alias that was made for another table does not take a heading away from this one.
    free = [at for at, key in enumerate(keys) if key not in own and aliases[at] not in columns.header]
    for column in columns.columns:
        synonyms = set(map(folded, column.synonyms))
        if places := (
            [at for at, key in enumerate(keys) if own.get(key) == column.name]
            or [at for at, key in enumerate(keys) if key not in own and aliases[at] == column.name]
            or [at for at in free if keys[at] in synonyms]
        ):
            layout.places[column] = places
    absent = [column for column in columns.columns if column.required and column not in layout.places]
    spread = [*columns.of_kind(Kind.MONTH), *columns.figures]
    if len(spread) == 2 and spread[0].kind is Kind.MONTH and spread[0] in absent:
        across = [at for at, heading in enumerate(layout.headings) if dates.readings(heading, Kind.MONTH)]
        # One month alone may be the date in a title, unless the row has other headings.
        if len(across) > 1 or (across and layout.places and spread[1] in absent):
            layout.across = across
            layout.places.pop(spread[1], None)
            layout.total_columns = [
                at for at in layout.ignored if without_total(layout.headings[at]) is not None
            ]
            absent = [column for column in absent if column not in spread]
    layout.missing = [column.name for column in absent]
    return layout


def _missing_columns(layout: Layout, name: str) -> MissingColumns:
    headers = [heading for heading in layout.headings if heading]
    cause = (
        f"no column is headed {' or '.join(layout.missing)}. "
        f"The headings found are {listed(map(quoted, headers[:30]))}."
    )
    return MissingColumns(Problem(cause, name, layout.row), missing=layout.missing, headers=headers)
