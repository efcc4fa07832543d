"""How each sheet of a workbook is read: guessed, said by staff, or remembered from the last load."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from calculations.inputs.models import Subject
from calculations.intake._blocks import _WORKING, subject_in
from calculations.intake._grids import Grid
from calculations.intake._pointer import SCALES, Pointer
from calculations.intake.columns import ColumnSet
from filings.audit.models import Event
from filings.names import folded

LOADED = "workbook.loaded"  # the event that keeps the recipes
LEAVE_OUT, COLLECTIONS = "(leave out)", "(RDM collections)"
LAST_STATEMENT = "last_statement"  # what a sheet may hold that is no table of inputs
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
    if subject.pk is None:
        return {}
    standing = set(subject.uploads.standing().values_list("pk", flat=True))
    recipes: dict[str, Recipe] = {}
    for event in Event.objects.filter(action=LOADED, subject_id=str(subject.pk)).order_by("number"):
        sheets = event.details["sheets"]
        if any(standing.intersection(each["uploads"]) for each in sheets):
            kept = (each for each in sheets if standing.issuperset(each["uploads"]))
            recipes |= {each["title"]: Recipe(**each["recipe"]) for each in kept}
    return recipes


def titles_of(grid: Grid) -> list[str]:
    """What names the table, the surest first: one of several has its own titles before the sheet's name."""
    if grid.cells:
        return [*grid.titles, grid.title]
    above = grid.rows[: grid.guesses[0].pointer.rows.start - 1] if grid.guesses else ()
    return [grid.title, " ".join(cell for row in above for cell in row if cell)]


def said_to_hold(grid: Grid) -> str:
    return next(filter(None, map(subject_in, titles_of(grid))), "")


def guessed(grid: Grid) -> Recipe:
    """Classes by months could be any table, so a shape that fits several is not enough."""
    tables, titles, said = [each.columns for each in grid.guesses], titles_of(grid), said_to_hold(grid)
    if exactly := [each for each in tables if titles and folded(each.title) == folded(titles[0])]:
        return Recipe(exactly[0].name)
    if _WORKING.fullmatch(said):
        return Recipe()
    words = _words(" ".join(titles))
    if len(tables) > 1:
        tables = [each for each in tables if each.is_named_by(said)] or _by_title(tables, titles)
    if len(tables) > 1 and re.match(r"rdm\W+(?:billed|revenue|surcharge)", titles[0], re.I):
        tables = [each for each in tables if "rdm" in _words(each.title)] or tables
    best = max(tables, key=lambda table: sum(map(table.is_named_by, words)), default=None)
    return Recipe(best.name if best else "")


def _by_title(tables: Sequence[ColumnSet], titles: Sequence[str]) -> list[ColumnSet]:
    """Of the tables that list no words of their own, the only one whose name and title fit best."""
    for words in map(_words, titles):
        shared = {x: len(words & _words(f"{x.name} {x.title}")) for x in tables if not x.title_words}
        best = [table for table, count in shared.items() if count and count == max(shared.values())]
        if len(best) == 1:
            return best
    return []


def _words(text: str) -> set[str]:
    words = set(re.findall("[a-z]{3,}", text.lower())) - {"and", "the", "for"}
    return {word.removesuffix("s") for word in words}


def suggested(written: str, known: Sequence[str]) -> str:
    """The only one of our names that is a part of theirs, or the reverse: SC1 and “SC 1 - Residential”."""
    for matches in (
        [name for name in known if folded(name) in _parts(written)],
        [name for name in known if folded(written) in _parts(name)],
    ):
        if matches:
            return matches[0] if len(matches) == 1 else ""
    return ""


def _parts(name: str) -> set[str]:
    return {folded(part) for part in (name, *re.split(r"\s[-\u2013\u2014]\s|[:()]", name))}
