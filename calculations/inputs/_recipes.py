"""How each sheet of a workbook is read: guessed, said by staff, or remembered from the last load."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from calculations.inputs.models import Subject
from calculations.intake._choosing import _SUBJECTS
from calculations.intake._grids import Grid
from calculations.intake._pointer import SCALES, Pointer
from filings.audit.models import Event
from filings.names import folded

LOADED = "workbook.loaded"  # the event that keeps the recipes
LEAVE_OUT, COLLECTIONS = "(leave out)", "(RDM collections)"
SETTINGS = ("table", "cells", "months", "unit", "scale", "sign", "without")


@dataclass
class Recipe:
    """As typed on the page. What is empty is worked out from the sheet; with no table it is left out."""

    table: str = ""
    cells: str = ""
    months: Any = ""
    unit: str = ""
    scale: str = ""
    sign: Any = ""
    without: str = ""  # rows, columns and names, between semicolons or commas
    names: dict[str, str] = field(default_factory=dict)  # by "class:SC 1 - Residential"
    labels: dict[str, str] = field(default_factory=dict)  # of the rows and columns that were left out

    @property
    def omitted(self) -> list[str]:
        return [each.strip() for each in re.split("[;,]", self.without) if each.strip()]

    def pointer(self, sheet: str, also_without: Sequence[str] = ()) -> Pointer:
        rows = [each for each in self.omitted if re.fullmatch("[0-9]{1,8}", each)]
        columns = [each for each in self.omitted if re.fullmatch("[A-Z]{1,2}", each)]
        names = [each for each in self.omitted if each not in (*rows, *columns)]
        return Pointer(
            sheet,
            self.cells.upper(),
            self.months,
            self.unit,
            {str(each): each for each in SCALES}.get(self.scale, 0) if self.scale else None,
            self.sign,
            tuple(map(int, rows)),
            tuple(columns),
            (*names, *also_without),
        )


def remembered(subject: Subject) -> dict[str, Recipe]:
    """By sheet, the latest whose uploads all stand. A sheet that was left out goes with its workbook."""
    standing = set(subject.uploads.standing().values_list("pk", flat=True))
    recipes: dict[str, Recipe] = {}
    for event in Event.objects.filter(action=LOADED, subject_id=str(subject.pk)).order_by("number"):
        sheets = event.details["sheets"]
        if any(standing.intersection(each["uploads"]) for each in sheets):
            kept = (each for each in sheets if standing.issuperset(each["uploads"]))
            recipes |= {each["title"]: Recipe(**each["recipe"]) for each in kept}
    return recipes


def titles_of(grid: Grid) -> str:
    """The sheet's name and the lines above its headings."""
    above = grid.rows[: grid.guesses[0].pointer.rows.start - 1] if grid.guesses else ()
    return " ".join([grid.title, *(cell for row in above for cell in row if cell)])


def said_to_hold(grid: Grid) -> str:
    for text in (grid.title, titles_of(grid)):
        if found := _SUBJECTS.match(text.replace("_", " ")[:1000]):
            return found[found.lastindex or 0]
    return ""


def guessed(grid: Grid) -> Recipe:
    """Classes by months could be any table, so a shape that fits several is not enough."""
    tables = [each.columns for each in grid.guesses]
    if len(tables) > 1:
        tables = [each for each in tables if each.is_named_by(said_to_hold(grid))]
    words = set(titles_of(grid).lower().split())
    best = max(tables, key=lambda table: sum(map(table.is_named_by, words)), default=None)
    return Recipe(best.name if best else "")


def suggested(written: str, known: Sequence[str]) -> str:
    """The only one of our names that is a part of theirs, as SC1 is of “SC 1 - Residential”."""
    parts = {folded(part) for part in re.split(r"\s[-\u2013\u2014]\s|[:()]", written)}
    matches = [name for name in known if folded(name) in parts]
    return matches[0] if len(matches) == 1 else ""
