"""Loads every sheet of a workbook at once, as ordinary uploads."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count, permutations
from typing import BinaryIO

from calculations.inputs import _recipes, services
from calculations.inputs._recipes import LAST_STATEMENT, Recipe
from calculations.inputs._sheets import SheetReading, from_memory, last_statement_on, read_sheet
from calculations.inputs.models import Subject, Upload
from calculations.inputs.preview import _preview
from calculations.intake._choosing import scale_on_cover
from calculations.intake._formats import sheets_of
from calculations.intake._grids import Grid, grids
from calculations.intake.table import Table
from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.formats import count_of, month_name
from filings.refusal import Problem, Refusal
from filings.staff.models import Role, User

_MOST_TABLES = 20  # that staff can point to on one sheet


@dataclass
class Workbook:
    name: str
    packed: StoredFile
    sheets: list[SheetReading]  # one for each table
    unread: list[str]  # a sentence for each sheet that gives no figures
    remembered: bool
    stamp: str  # of the subject, before anything was read

    @property
    def ready(self) -> bool:
        return any(each.tables for each in self.sheets) and not any(each.problems for each in self.sheets)

    @property
    def seen(self) -> str:
        """A digest of what was previewed."""
        state = [self.stamp, self.packed.sha256, [asdict(each.recipe) for each in self.sheets]]
        return hashlib.sha256(json.dumps(state).encode()).hexdigest()

    def tables(self, order: Sequence[str]) -> list[tuple[SheetReading, Table]]:
        found = [(sheet, table) for sheet in self.sheets if not sheet.problems for table in sheet.tables]
        return sorted(found, key=lambda each: order.index(each[1].columns.name))


def grids_of(subject: Subject, file: BinaryIO, name: str) -> list[Grid]:
    return grids(file, name, subject.intake.tables().values(), services.names_for(subject, ""))


def read_workbook(
    subject: Subject,
    file: BinaryIO,
    name: str,
    packed: StoredFile,
    said: Mapping[str, Recipe],
    shown: Sequence[Grid] = (),
) -> Workbook:
    """Stores nothing, so the subject may be unsaved. `said` has staff's recipes, by each table's key."""
    memory, sheets = _recipes.remembered(subject), []
    for at, grid in enumerate(shown or grids_of(subject, file, name)):
        own = list(_tables_on(subject, grid, at, said, memory))
        for one, other in permutations(own, 2):
            with suppress(Refusal):  # a range that is none is refused when its own table is read
                one.beside += [other.pointer()] if other.pointer().cells else []
        sheets += own
    covers = {x.name: scale for x in sheets if not x.recipe.table and (scale := scale_on_cover(x.grid.rows))}
    for sheet in sheets:
        sheet.covers = covers
        read_sheet(subject, file, name, sheet)
        if (before := memory.get(sheet.name)) and sheet.key not in said:
            new = (each.written for each in sheet.matches if each.key not in before.names)
            sheet.changes += [f"“{each}” is new since last time." for each in new]
    _refuse_overlaps(sheets)
    _fill_in_previews(subject, sheets)
    with sheets_of(file, name) as every:
        unread = [f"The hidden sheet “{each.title}” is not read." for each in every if each.looks.hidden]
    unread += [f"The sheet “{x.name or name}” is left out." for x in sheets if not x.recipe.table]
    titles = {each.name for each in sheets}
    unread += [
        f"The sheet “{title}” was read before, and is not in this workbook."
        for title, recipe in memory.items()
        if title and recipe.table and title not in titles
    ]
    remembered = any(title and title in memory for title in titles)
    return Workbook(name, packed, sheets, unread, remembered, str(subject.stamp))


def _tables_on(
    subject: Subject, grid: Grid, at: int, said: Mapping[str, Recipe], memory: Mapping[str, Recipe]
) -> Iterator[SheetReading]:
    """Those that stand one under another, and then any that staff have pointed to."""
    parts = grid.parts or (grid,)
    if grid.parts and not any(each.guesses and _recipes.guessed(each).table for each in parts):
        parts = (grid,)  # such as a statement's rates, with its balances under them
    listed_together = [] if grid.parts else _recipes.side_by_side(grid)
    parts = (grid,) * len(listed_together) or parts
    keys = [str(at), *(f"{at}.{number}" for number in range(1, len(parts) + _MOST_TABLES))]
    # The count is a part of the name, so that no recipe is used for the table that has taken its place.
    names = [f"{grid.title}, table {number + 1} of {len(parts)}".lstrip(", ") for number in range(len(parts))]
    names = names if len(parts) > 1 else [grid.title]
    for number in count(1):
        further = f"{grid.title}, further table {number}".lstrip(", ")
        if number == _MOST_TABLES or not (keys[len(names)] in said if said else further in memory):
            break
        names.append(further)
    for key, name, part in zip(keys, names, (*parts, *[grid] * _MOST_TABLES), strict=False):
        if key in said:
            sheet = SheetReading(part, said[key])
        elif grid.title and name in memory:
            sheet = from_memory(part, memory[name])
        elif listed_together and keys.index(key) < len(parts):
            sheet = SheetReading(
                part, Recipe(listed_together[keys.index(key)]), ["This sheet is new."] if memory else []
            )
        else:
            sheet = SheetReading(part, _recipes.guessed(part), ["This sheet is new."] if memory else [])
            columns = subject.intake.tables().get(sheet.recipe.table)
            is_named = columns and columns.is_named_by(_recipes.said_to_hold(part))
            if not is_named and subject.intake._reads_last_statement and _is_last_statement(sheet):
                sheet.recipe.table = LAST_STATEMENT
        sheet.key, sheet.name = key, name
        sheet.next_key = keys[len(names)] if name == names[-1] else ""
        yield sheet


def _is_last_statement(sheet: SheetReading) -> bool:
    """A summary has classes and rates too, but those are the new ones."""
    if (found := last_statement_on(sheet)) is None:
        return False
    words = " ".join([*_recipes.titles_of(sheet.grid), *(each.heading for each in found.columns)])
    return bool(
        found.number or re.search("prior|last|previous|filed|current|opening|beginning|balances", words, re.I)
    )


def _refuse_overlaps(sheets: list[SheetReading]) -> None:
    """The later sheet would replace the earlier, and nobody chose their order for that."""
    first: dict[object, str] = {}
    for sheet in sheets:
        for table in sheet.tables:
            for entry in table.entries():
                key = (table.columns.name, entry.month, entry.service_class)
                if (other := first.setdefault(key, sheet.name)) != sheet.name:
                    what = f"{table.columns.title.lower()} for {month_name(entry.month)}"
                    sheet.problems = [Problem(f"The sheet “{other}” also has {what}. Leave one out.")]
                    break
    statements = [each for each in sheets if each.statement]
    for sheet in statements[1:]:
        sheet.problems = [
            Problem(f"The sheet “{statements[0].name}” has the last statement too. Leave one out.")
        ]


def _fill_in_previews(subject: Subject, sheets: list[SheetReading]) -> None:
    """Each table is tied out as if the others were loaded, so revenue meets the workbook's own targets."""
    found = [
        (sheet, table, table.entries()) for sheet in sheets if not sheet.problems for table in sheet.tables
    ]
    try:
        for sheet, table, entries in found:
            subject.intake._pending = [(x.columns.name, rows) for _, x, rows in found if x is not table]
            sheet.previews.append((table, _preview(subject, table.columns, entries)))
    finally:
        subject.intake._pending = ()


def load_workbook(*, by: User, subject: Subject, workbook: Workbook, seen: str = "") -> list[Upload]:
    """Loads all of it if `seen` is of this very preview, and otherwise nothing."""
    if not workbook.ready or seen != workbook.seen:
        return []
    with change(by, Role.ANALYST):
        if str(Subject.objects.values_list("stamp", flat=True).get(pk=subject.pk)) != workbook.stamp:
            return []
        return store_workbook(by=by, subject=subject, workbook=workbook)


def store_workbook(*, by: User, subject: Subject, workbook: Workbook) -> list[Upload]:
    with change(by, Role.ANALYST):
        uploads: dict[str, list[Upload]] = {each.name: [] for each in workbook.sheets}
        tables = workbook.tables(list(subject.intake.tables()))
        for sheet, table in tables:
            ready = services.ReadFile(workbook.name, table, workbook.packed)
            upload = services.store_upload(by=by, subject=subject, file=ready)
            uploads[sheet.name].append(services.confirm_upload(by=by, upload=upload))
        kept = [
            {"title": x.name, "recipe": asdict(x.recipe), "uploads": [u.pk for u in uploads[x.name]]}
            for x in workbook.sheets
        ]
        summary = " ".join(
            [f"Loaded {count_of(len(tables), 'table')} from {workbook.name}.", *workbook.unread]
        )
        record(by, _recipes.LOADED, subject, summary, sheets=kept)
    return [upload for each in uploads.values() for upload in each]
