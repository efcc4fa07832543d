"""Reads one sheet of a workbook by its recipe, and says what the recipe passes over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import BinaryIO

from calculations.inputs import _recipes, services
from calculations.inputs._recipes import COLLECTIONS, LAST_STATEMENT, LEAVE_OUT, Recipe
from calculations.inputs.models import Alias, Subject
from calculations.inputs.preview import Preview
from calculations.intake._cautions import letter
from calculations.intake._grids import Grid
from calculations.intake._last_statement import LastStatement, read_last_statement
from calculations.intake._pointer import Pointer
from calculations.intake._units import DOLLARS, scale_in, units_in
from calculations.intake.cells import _column_number
from calculations.intake.columns import ColumnSet
from calculations.intake.figures import _is_figure
from calculations.intake.reader import read_table
from calculations.intake.table import BadRows, Row, Table
from filings.formats import _in_words, count_of, listed
from filings.refusal import Problem, Refusal, refuse_any

_ROWS_SHOWN, _COLUMNS_SHOWN, _MOST_NAMES = 40, 40, 60


@dataclass(frozen=True)
class Match:
    key: str
    written: str
    choices: Sequence[str]
    chosen: str


@dataclass
class SheetReading:
    grid: Grid
    recipe: Recipe
    changes: list[str] = field(default_factory=list)  # since the recipe was remembered
    matches: list[Match] = field(default_factory=list)
    problems: Sequence[Problem] = ()
    tables: list[Table] = field(default_factory=list)
    previews: list[tuple[Table, Preview]] = field(default_factory=list)
    statement: LastStatement | None = None
    key: str = ""  # of its fields on the page
    name: str = ""  # the sheet's, and which of its tables this is
    next_key: str = ""  # of a further table on the same sheet
    beside: list[Pointer] = field(default_factory=list)  # the ranges of the sheet's other tables
    covers: dict[str, str] = field(default_factory=dict)  # the scale that each sheet of notes states

    def pointer(self, also_without: Sequence[str] = ()) -> Pointer:
        recipe = replace(self.recipe, cells=self.recipe.cells or self.grid.cells)
        return recipe.pointer(self.grid.title, also_without)

    @property
    def shown(self) -> range:
        """The numbers of the rows."""
        own = Pointer(cells=self.grid.cells).rows
        return range(own.start, min(own.stop, own.start + _ROWS_SHOWN, len(self.grid.rows) + 1))

    @property
    def letters(self) -> list[str]:
        return [letter(at) for at in range(min(max(map(len, self.grid.rows), default=0), _COLUMNS_SHOWN))]

    @property
    def shown_in_part(self) -> bool:
        return len(self.shown) == _ROWS_SHOWN or any(len(row) > _COLUMNS_SHOWN for row in self.grid.rows)

    def cells(self) -> Iterator[tuple[int, list[tuple[str, bool]]]]:
        """The first rows, and whether each cell is a figure that is read."""
        origins = [row.origin for table in self.tables for row in table.rows]
        numbers = {origin.row for origin in origins}
        summed = any(origin.rows > 1 for origin in origins)  # then only the first of each sum is known
        guess = next((x for x in self.grid.guesses if x.columns.name == self.recipe.table), None)
        for number in self.shown:
            row = self.grid.rows[number - 1]
            read = number in numbers or (summed and number > min(each or 0 for each in numbers))
            kept = self.pointer().within(number, list(row)) if read else []
            figures = {at for at, cell in enumerate(kept) if cell and _is_figure(cell)}
            if guess and not self.recipe.cells:
                figures &= set(guess.figures)
            if self.statement:
                figures = {at for above, at in self.statement.cells if above + 1 == number}
            yield number, [(cell, at in figures) for at, cell in enumerate(row[:_COLUMNS_SHOWN])]


def labels_left_out(grid: Grid, recipe: Recipe) -> dict[str, str]:
    """What stands in each row and column that is left out, by which to know it next month."""
    pointer, labels = recipe.pointer(""), {}
    for number in pointer.without_rows:
        row = grid.rows[number - 1] if 0 < number <= len(grid.rows) else ()
        labels[str(number)] = ", ".join([cell for cell in row if cell and not _is_figure(cell)][:3])
    for letters in pointer.without_columns:
        at = _column_number(letters)
        column = (row[at] for row in grid.rows if at < len(row) and sum(map(bool, row)) > 1)
        labels[letters] = next(filter(None, column), "")
    return labels


def from_memory(grid: Grid, recipe: Recipe) -> SheetReading:
    """A row or column that now holds something else, or cannot be recognised, is read again."""
    now = labels_left_out(grid, recipe)
    moved = [place for place, label in recipe.labels.items() if not label or now.get(place) != label]
    changes = [
        f"{_place(place)} was left out last time, but may no longer hold the same thing. It is now read."
        for place in moved
    ]
    without = ", ".join(each for each in recipe.omitted if each not in moved)
    if recipe.scale and recipe.scale_said not in ("", _recipes.scale_said(grid)):
        changes.append(
            f"The sheet no longer says “{recipe.scale_said}”, so the scale chosen then is not used."
        )
        recipe = replace(recipe, scale="")
    return SheetReading(grid, replace(recipe, without=without), changes)


def read_sheet(subject: Subject, file: BinaryIO, name: str, sheet: SheetReading) -> None:
    try:
        if sheet.recipe.table == LAST_STATEMENT and subject.intake._reads_last_statement:
            sheet.statement = last_statement_on(sheet)
            if sheet.statement is None:
                raise Refusal("No column of rates or balances stands beside the classes. Leave it out.")
            sheet.statement.warnings += [
                f"The sheet “{title}” says “{scale}”. Check that these figures are in full."
                for title, scale in sheet.covers.items()
            ]
        elif sheet.recipe.table:
            sheet.tables = _tables(subject, file, name, sheet)
        else:
            sheet.recipe = Recipe()
    except Refusal as refusal:
        sheet.problems = refusal.problems
        if any("Give them in full" in each.cause for each in refusal.problems):
            sheet.problems += (Problem("Or choose the scale above, if the figures are not rounded."),)


def last_statement_on(sheet: SheetReading) -> LastStatement | None:
    pointer, rows = sheet.pointer(), []
    for number, row in enumerate(sheet.grid.rows, 1):
        # A title outside the range may still give the date, the scale or the sign.
        is_title = sum(map(bool, row)) == 1 and not any(
            number in each.rows for each in sheet.beside if each.rows.start > 1
        )
        kept = list(row) if is_title else pointer.within(number, list(row))
        if not kept or set(kept) & set(pointer.without_names):
            kept = [""] * len(row)
        rows.append([cell.strip() for cell in kept])
    return read_last_statement(rows, sheet.grid.title)


def _tables(subject: Subject, file: BinaryIO, name: str, sheet: SheetReading) -> list[Table]:
    recipe = sheet.recipe
    if not (columns := subject.intake.tables().get(recipe.table)):
        raise Refusal("Choose what the sheet holds.")
    refuse_any(_said_elsewhere(sheet, columns))
    refuse_any(_not_on_the_sheet(sheet))

    def read(aliases: Sequence[Alias] = (), without: Sequence[str] = ()) -> Table:
        names = services.names_for(subject, columns.name, aliases)
        return read_table(file, name, columns, names, pointer=sheet.pointer(without))

    try:
        table, faulty = read(), False
    except BadRows as bad:
        table, faulty = bad.good, True
    sheet.matches = list(_matches(subject, table, recipe))[:_MOST_NAMES]
    if unmatched := [f"“{each.written}”" for each in sheet.matches if not each.chosen]:
        raise Refusal(f"Say what to do with {listed(unmatched)}.")
    recipe.names = {each.key: each.chosen for each in sheet.matches}
    recipe.labels = labels_left_out(sheet.grid, recipe)
    recipe.scale_said = _recipes.scale_said(sheet.grid) if recipe.scale else ""
    if faulty or sheet.matches:
        aliases = [
            Alias(column=each.key.partition(":")[0], theirs=each.written, ours=each.chosen)
            for each in sheet.matches
            if each.chosen != LEAVE_OUT
        ]
        table = read(aliases, [each.written for each in sheet.matches if each.chosen == LEAVE_OUT])
    notes = [f"Read “{x.written}” as {_in_words(x.chosen)}." for x in sheet.matches if x.chosen != LEAVE_OUT]
    warnings = (*_warnings(sheet, columns), *table.warnings)
    tables = list(_parted(subject, replace(table, notes=(*notes, *table.notes), warnings=warnings)))
    for each in tables:
        services._check(subject, each.columns.name, each.entries(), warnings=each.warnings)
    return tables


def _matches(subject: Subject, table: Table, recipe: Recipe) -> Iterator[Match]:
    for column, known in subject.intake.known_names().items():
        if column not in table.columns.header:
            continue
        choices = [*known, LEAVE_OUT]
        if column == "component" and "rdm_billed" in subject.intake.tables():
            choices.append(COLLECTIONS)
        names = dict.fromkeys(row[column] for row in table.rows)
        likely = {each: each if each in known else _recipes.suggested(each, known) for each in names}
        for written in (each for each in names if each not in known):
            key = f"{column}:{written}"
            # Two names that would be added together are for staff to match.
            is_alone = list(likely.values()).count(likely[written]) == 1
            chosen = recipe.names.get(key, likely[written] if is_alone else "")
            yield Match(key, written, choices, chosen if chosen in choices else "")


def _parted(subject: Subject, table: Table) -> Iterator[Table]:
    """The billing lines that are RDM collections become a table of their own."""
    collected = [row for row in table.rows if row.values.get("component") == COLLECTIONS]
    rest = tuple(row for row in table.rows if row.values.get("component") != COLLECTIONS)
    if rest or not collected:
        yield replace(table, rows=rest, row_count=_rows_in(rest) if collected else table.row_count)
    if collected:
        columns = subject.intake.tables()["rdm_billed"]
        rows = tuple(Row({key: row[key] for key in columns.header}, row.origin) for row in collected)
        yield replace(table, columns=columns, rows=rows, row_count=_rows_in(rows))


def _rows_in(rows: Sequence[Row]) -> int:
    """Of the sheet. Where months run across, many figures come from one."""
    return sum({row.origin.row: row.origin.rows for row in rows}.values())


def _not_on_the_sheet(sheet: SheetReading) -> Iterator[str]:
    """A class named RS would be taken for a column, and stay in."""
    width = max(map(len, sheet.grid.rows), default=0)
    for letters in sheet.pointer().without_columns:
        if _column_number(letters) >= width:
            yield f"The sheet has no column {letters}. To leave out a name, write it as {letters.lower()}."


def _said_elsewhere(sheet: SheetReading, columns: ColumnSet) -> Iterator[str]:
    """A title or a footnote of one table may speak for all that the sheet has."""
    if columns.figures[0].unit is not None and not sheet.recipe.scale:
        for title, scale in sheet.covers.items():
            yield f"The sheet “{title}” says “{scale}”, which may be meant of this table. Choose its scale."
    if not sheet.beside:
        return
    rows, recipe = sheet.pointer().rows, sheet.recipe
    lines = {n: "".join(row) for n, row in enumerate(sheet.grid.rows, 1) if sum(map(bool, row)) == 1}
    own = " ".join(cell for number, row in enumerate(sheet.grid.rows, 1) if number in rows for cell in row)
    for number, line in lines.items():
        if number in rows:
            continue
        if (scale := scale_in(line)) and not recipe.scale and columns.figures[0].unit is not None:
            yield f"Row {number} says “{scale}”, which may be meant of this table too. Choose its scale."
        units = sorted(units_in(line) - {DOLLARS, "kWh", "kW", "therms"})
        if units and columns.figures[0].unit == "" and not recipe.unit and not units_in(own):
            yield f"Row {number} says {listed(units)}, which may be meant of this table too. Give its unit."


def _warnings(sheet: SheetReading, columns: ColumnSet) -> Iterator[str]:
    grid, recipe = sheet.grid, sheet.recipe
    pointer, said = sheet.pointer(), _recipes.said_to_hold(grid)
    if (
        said
        and columns.title_words
        and not columns.is_named_by(said)
        and said.lower() not in columns.title.lower()
    ):
        yield f"The sheet's name or title says “{said}”, but it is read as {columns.title.lower()}."
    scale = {"1": "in full", "1000": "in thousands", "1000000": "in millions"}.get(recipe.scale)
    told = [recipe.unit and f"in {recipe.unit}", scale, recipe.sign and f"with signs {recipe.sign}"]
    if any(told):
        yield f"The figures are read {listed(filter(None, told))}, whatever the sheet says."
    for place, label in recipe.labels.items():
        yield f"{_place(place)} is left out" + (f": {label}." if label else ".")
    unwanted = [key.partition(":")[2] for key, chosen in recipe.names.items() if chosen == LEAVE_OUT]
    if names := [f"“{each}”" for each in (*pointer.without_names, *unwanted)]:
        yield f"Any rows of {listed(names)} are left out."
    if recipe.cells:
        yield from _outside(grid, pointer, sheet.beside)


def _outside(grid: Grid, pointer: Pointer, beside: Sequence[Pointer]) -> Iterator[str]:
    cells = [
        f"{letter(at)}{number}"
        for number, row in enumerate(grid.rows, 1)
        for at, cell in enumerate(row)
        if cell
        and _is_figure(cell)
        and not any(number in x.rows and at in x.columns for x in (pointer, *beside))
    ]
    if cells:
        span = f"{cells[0]} to {cells[-1]}" if len(cells) > 1 else cells[0]
        yield f"The range {pointer.cells} leaves out {count_of(len(cells), 'figure')}: {span}."
    if grid.cut_short:
        yield f"The sheet goes on past row {len(grid.rows)}. Whatever is outside {pointer.cells} is not read."


def _place(place: str) -> str:
    return f"Row {place}" if place.isdecimal() else f"Column {place}"
