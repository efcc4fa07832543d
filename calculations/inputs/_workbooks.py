"""Loads every sheet of a workbook at once, as ordinary uploads."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import BinaryIO

from django.db import transaction

from calculations.inputs import _recipes, services
from calculations.inputs._recipes import Recipe
from calculations.inputs._sheets import SheetReading, from_memory, read_sheet
from calculations.inputs.models import Subject, Upload
from calculations.inputs.preview import preview_of
from calculations.intake._formats import sheets_of
from calculations.intake._grids import grids
from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.formats import count_of, month_name
from filings.refusal import Problem
from filings.staff.models import Role, User


@dataclass
class Workbook:
    name: str
    packed: StoredFile
    sheets: list[SheetReading]
    unread: list[str]  # a sentence for each sheet that gives no figures
    remembered: bool
    seen: str = ""  # a digest of what was previewed

    @property
    def ready(self) -> bool:
        return any(each.tables for each in self.sheets) and not any(each.problems for each in self.sheets)


def read_workbook(
    subject: Subject, file: BinaryIO, name: str, packed: StoredFile, said: Mapping[int, Recipe]
) -> Workbook:
    """`said` has staff's recipes, by the sheet's place among those that are shown."""
    memory, sheets = _recipes.remembered(subject), []
    for at, grid in enumerate(
        grids(file, name, subject.intake.tables().values(), services.names_for(subject, ""))
    ):
        if at in said:
            sheet = SheetReading(grid, said[at])
        elif grid.title and grid.title in memory:
            sheet = from_memory(grid, memory[grid.title])
        else:
            sheet = SheetReading(grid, _recipes.guessed(grid), ["This sheet is new."] if memory else [])
        read_sheet(subject, file, name, sheet)
        if (before := memory.get(grid.title)) and at not in said:
            new = (each.written for each in sheet.matches if each.key not in before.names)
            sheet.changes += [f"“{each}” is new since last time." for each in new]
        sheets.append(sheet)
    _refuse_overlaps(sheets)
    with sheets_of(file, name) as every:
        unread = [f"The hidden sheet “{each.title}” is not read." for each in every if each.looks.hidden]
    unread += [f"The sheet “{x.grid.title or name}” is left out." for x in sheets if not x.recipe.table]
    titles = {each.grid.title for each in sheets}
    unread += [
        f"The sheet “{title}” was read before, and is not in this workbook."
        for title, recipe in memory.items()
        if title and recipe.table and title not in titles
    ]
    return Workbook(name, packed, sheets, unread, any(title and title in memory for title in titles))


def _refuse_overlaps(sheets: list[SheetReading]) -> None:
    """The later sheet would replace the earlier, and nobody chose their order for that."""
    first: dict[object, str] = {}
    for sheet in sheets:
        for table in sheet.tables:
            for entry in table.entries():
                key = (table.columns.name, entry.month, entry.service_class)
                if (other := first.setdefault(key, sheet.grid.title)) != sheet.grid.title:
                    what = f"{table.columns.title.lower()} for {month_name(entry.month)}"
                    sheet.problems = [Problem(f"The sheet “{other}” also has {what}. Leave one out.")]
                    break


def load_workbook(*, by: User, subject: Subject, workbook: Workbook, seen: str = "") -> list[Upload]:
    """Loads all of it if `seen` is of this very preview, and otherwise only fills in the previews.

    A preview is a load that is rolled back, so that revenue is tied out to the workbook's own targets.
    """
    with change(by, Role.ANALYST):
        stamp = Subject.objects.values_list("stamp", flat=True).get(pk=subject.pk)
        figures = [[repr(table.entries()) for table in each.tables] for each in workbook.sheets]
        state = [str(stamp), workbook.packed.sha256, [asdict(x.recipe) for x in workbook.sheets], figures]
        workbook.seen = hashlib.sha256(json.dumps(state).encode()).hexdigest()
        uploads: dict[str, list[Upload]] = {each.grid.title: [] for each in workbook.sheets}
        order = list(subject.intake.tables())
        tables = [(sheet, table) for sheet in workbook.sheets if not sheet.problems for table in sheet.tables]
        for sheet, table in sorted(tables, key=lambda each: order.index(each[1].columns.name)):
            ready = services.ReadFile(workbook.name, table, workbook.packed)
            upload = services.store_upload(by=by, subject=subject, file=ready)
            sheet.previews.append((table, preview_of(upload)))
            uploads[sheet.grid.title].append(services.confirm_upload(by=by, upload=upload))
        if not workbook.ready or seen != workbook.seen:
            transaction.set_rollback(True)
            return []
        kept = [
            {
                "title": x.grid.title,
                "recipe": asdict(x.recipe),
                "uploads": [u.pk for u in uploads[x.grid.title]],
            }
            for x in workbook.sheets
        ]
        summary = " ".join(
            [f"Loaded {count_of(len(tables), 'table')} from {workbook.name}.", *workbook.unread]
        )
        record(by, _recipes.LOADED, subject, summary, sheets=kept)
    return [upload for each in uploads.values() for upload in each]
