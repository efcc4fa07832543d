"""Where a table is on its sheet: the row of headings and the place of each column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice, pairwise, starmap

from calculations.intake import dates
from calculations.intake._footnotes import unmarked
from calculations.intake._pointer import NO_POINTER, Pointer
from calculations.intake._units import scale_in
from calculations.intake.cells import BadCell, Sheet, cell_name, is_error, quoted
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.figures import _is_figure
from calculations.intake.names import Names
from calculations.intake.table import Value
from filings.formats import listed
from filings.refusal import Problem, Refusal

UNIT = r"(?:in )?(?:\$|%|usd|dollars|percent|kwh?|therms?|kwh or kw|yyyy-mm(?:-dd)?)"
_SPAN = re.compile(r"total|ytd|avg|average|\bto\b|thr[ou]|-\D*[a-z]{3}|\d ?- ?[a-z]", re.I)
_UNIT_COLUMN = Column("unit of measure", Kind.TEXT, required=False)


class MissingColumns(Refusal):
    """Carries what a page needs to ask which of the file's headings stand for the missing columns."""

    def __init__(self, *problems: Problem, missing: Sequence[str] = (), headers: Sequence[str] = ()) -> None:
        super().__init__(*problems)
        self.missing = tuple(missing)
        self.headers = tuple(headers)


@dataclass
class Layout:
    sheet: Sheet
    row: int  # the last row of the headings
    headings: list[str]
    places: dict[Column, list[int]] = field(default_factory=dict)  # several only until `check` has run
    missing: list[str] = field(default_factory=list)
    across: list[int] = field(default_factory=list)  # the columns headed by a month
    months: dict[int, date] = field(default_factory=dict)
    total_columns: list[int] = field(default_factory=list)
    names_across: dict[int, tuple[Column, str]] = field(default_factory=dict)
    fixed: dict[str, Value] = field(default_factory=dict)  # what holds for every row, and no column gives
    said: dict[int, str] = field(default_factory=dict)  # of a column beyond its heading: kWh, Budget
    captions: list[str] = field(default_factory=list)  # headings that may speak of the whole table
    passed_over: set[int] = field(default_factory=set)
    year: int | None = None  # the column of years, where the months have none
    fiscal: bool = False
    side: int | None = None  # the column of Dr and Cr
    debits: int | None = None  # their column, where the figures' own holds the credits
    top: list[list[str]] = field(default_factory=list)  # the rows down to the last of the headings
    depth: int = 1  # rows of headings
    guessed: bool = False  # the headings alone were not enough
    pointer: Pointer = NO_POINTER
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    across_kind: Kind = Kind.MONTH  # or a day, as where each year heads its deposit rate
    over_names: dict[int, tuple[Column, Value]] = field(default_factory=dict)  # a class over its charges

    @property
    def spread(self) -> list[int]:
        """The columns of figures that are each headed by a month or a name."""
        return [*self.across, *self.names_across]

    @property
    def used(self) -> set[int]:
        beside = (at for at in (self.year, self.side, self.debits) if at is not None)
        placed = (at for places in self.places.values() for at in places)
        return {*self.spread, *self.total_columns, *beside, *placed}

    @property
    def ignored(self) -> list[int]:
        used = self.used
        return [at for at, heading in enumerate(self.headings) if heading and at not in used]

    @property
    def titles(self) -> dict[str, int]:
        """The text above the headings with its row, back to any earlier table."""
        titles = {}
        for back, row in enumerate(reversed(self.top[: -self.depth]), self.depth):
            if self.row - back < self.pointer.rows.start and sum(map(_is_figure, row)) > 1:
                break
            if any(row):
                titles[" ".join(filter(None, row))] = self.row - back
        return titles

    def body(self) -> Iterator[list[str]]:
        if not self.pointer.narrows:
            return islice(self.sheet.rows(), self.row, None)
        rows = islice(enumerate(self.sheet.rows(), 1), self.row, self.pointer.rows.stop - 1)
        return starmap(self.pointer.within, rows)

    def pass_over(self, at: int) -> None:
        self.passed_over.add(at)
        self.names_across.pop(at, None)
        for places in (self.across, self.total_columns, *self.places.values()):
            if at in places:
                places.remove(at)

    def check(self) -> Iterator[str]:
        """Reads the months across the top, and yields what is wrong with the headings."""
        twins = {f"the {column.words}": places for column, places in self.places.items()}
        for at, (_, name) in self.names_across.items():
            over = f" ({self.over_names[at][1]})" if at in self.over_names else ""
            twins.setdefault(f"the {name}{over}", []).append(at)
        for what, places in twins.items():
            if len(places) > 1:
                cells = listed(cell_name(at, self.row) for at in places)
                yield f"cells {cells} could each head {what} column. Rename all but one."
        if self.fiscal:
            yield "the months are periods of a fiscal year. Give calendar months, such as 2014-01."
        yield from self._read_months()

    def _read_months(self) -> Iterator[str]:
        places = sorted([*self.across, *filter(self._is_meant_as_month, self.ignored)])
        texts = {at: (dates._month_in(self.headings[at]) or (self.headings[at],))[0] for at in places}
        if self.across_kind is Kind.DAY:
            texts = {at: self.headings[at] for at in places}
        elif self.year is not None:  # each row has its own
            texts = {at: f"{unmarked(text)} 2000" for at, text in texts.items()}
        reader = dates.Dates(self.across_kind, texts.values)
        for at, text in texts.items():
            try:
                month = reader.read(text)
            except BadCell as fault:
                yield f"cell {cell_name(at, self.row)} (month) {fault}"
                continue
            if month in self.months.values():
                yield f"cell {cell_name(at, self.row)} heads a second column for {month:%Y-%m}."
            self.months[at] = month
        self.notes += reader.notes()
        self.warnings += reader.warnings()
        for (_, before), (at, month) in pairwise(self.months.items()):
            year_apart = self.depth > 1 or self.year is not None
            if year_apart and (before.month, month.month, before.year) == (12, 1, month.year):
                cell = cell_name(at, self.row)
                yield f"cell {cell} has January after December of the same year. Give calendar years."

    def _is_meant_as_month(self, at: int) -> bool:
        """A stray heading among the months, or one that looks like them, is most likely mistyped."""
        heading = self.headings[at]
        if not self.across or at in self.passed_over or re.match(r"(?:q[1-4]|fy)\b", heading, re.I):
            return False
        alike = self.year is None and _shape(heading) == _shape(self.headings[self.across[0]])
        alike |= bool(dates._month_name(re.split(r"[\W\d]", heading)[0])) and not _SPAN.search(heading)
        return alike or is_error(heading) or self.across[0] < at < self.across[-1]


def _shape(heading: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d_]+", "a", heading))


def find_layout(sheets: Sequence[Sheet], name: str, columns: ColumnSet, names: Names) -> Layout:
    """Of the first sheet, where the table runs over several."""
    from calculations.intake._choosing import layouts_in  # which builds on this module

    return layouts_in(sheets, name, columns, names, NO_POINTER)[0]


def scale_problem(row: list[str]) -> str | None:
    """A title or a footnote is passed over, unless it changes what the figures mean."""
    if not (scale := scale_in(" ".join(filter(None, row)))):
        return None
    size = "thousands"
    if re.search(r"cents|\xa2", scale, re.I):
        size = "cents"
    elif re.search(r"hundreds|basis|bps|mills|^10 ?[*^\xb3\u2076]", scale, re.I):
        size = "another unit"
    elif re.search(r"mm|mil|mn|mio|000,?000", scale, re.I):
        size = "millions"
    elif re.search(r"\b[mb]n?\b|billion", scale, re.I):
        size = "thousands, millions or more"
    return f"this row says {quoted(scale)}, so the figures are in {size}. Give them in full, without it."
