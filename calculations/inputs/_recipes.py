"""How each sheet of a workbook is read: guessed, said by staff, or remembered from the last load."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from calculations.inputs.models import Subject
from calculations.intake._blocks import _WORKING, subject_in
from calculations.intake._cautions import letter
from calculations.intake._grids import Grid
from calculations.intake._pointer import SCALES, Pointer
from calculations.intake._units import DOLLARS, scale_in, units_in, without_units
from calculations.intake.cells import _column_number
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
    scale_said: str = ""  # by the sheet, when its scale was chosen

    @property
    def omitted(self) -> list[str]:
        return [x for each in re.split("[;,]", self.without) if each.strip() for x in _spanned(each.strip())]

    def pointer(self, sheet: str, also_without: Sequence[str] = ()) -> Pointer:
        rows = [each for each in self.omitted if re.fullmatch("[0-9]{1,8}", each)]
        columns = [each for each in self.omitted if re.fullmatch("[A-Z]{1,2}", each)]
        names = [each for each in self.omitted if each not in (*rows, *columns)]
        return Pointer(
            sheet,
            _as_range(self.cells),
            self.months,
            self.unit,
            {str(each): each for each in SCALES}.get(self.scale, 0) if self.scale else None,
            self.sign,
            tuple(map(int, rows)),
            tuple(columns),
            (*names, *also_without),
        )


def _spanned(text: str) -> list[str]:
    """Rows 4-6 and columns B:D, one by one."""
    if rows := re.fullmatch(r"([0-9]{1,3}) ?(?:[-:]|to) ?([0-9]{1,3})", text):
        return list(map(str, range(int(rows[1]), int(rows[2]) + 1))) or [text]
    if columns := re.fullmatch(r"([A-Z]{1,2}) ?: ?([A-Z]{1,2})|([A-Z]) ?- ?([A-Z])", text):
        first, last = map(_column_number, filter(None, columns.groups()))
        return list(map(letter, range(first, last + 1))) or [text]
    return [text]


def _as_range(text: str) -> str:
    """Excel's own ways to write one: $A$5:$N$16, and A:N."""
    return re.sub(r"^([A-Z]+):", r"\g<1>1:", re.sub(r"[$ ]", "", text.upper()))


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


def scale_said(grid: Grid) -> str:
    return next(filter(None, map(scale_in, (grid.title, *(x for row in grid.rows for x in row if x)))), "")


def guessed(grid: Grid) -> Recipe:
    """Classes by months could be any table, so a shape that fits several is not enough."""
    tables, titles, said = [each.columns for each in grid.guesses], titles_of(grid), said_to_hold(grid)
    if exactly := [each for each in tables if titles and folded(each.title) == folded(titles[0])]:
        return Recipe(exactly[0].name)
    if _WORKING.fullmatch(said):
        return Recipe()
    words = _words(" ".join(titles))
    if (
        not said
        and grid.guesses
        and subject_in(heading := grid.guesses[0].heading).lower() not in ("", "sales")
    ):
        titles = [*titles, heading]
    if len(tables) > 1 or not all(each.heading for each in grid.guesses):
        # A table may have words of its own, such as costs, that no other table could be taken for.
        naming = next((x for x in titles if subject_in(x) or any(t.is_named_by(x) for t in tables)), "")
        named = [each for each in tables if each.is_named_by(subject_in(naming) or naming)]
        tables = named or _by_title(tables, titles)
    if any(each.name == "forecast" for each in tables):
        tables = [each for each in tables if _may_hold(each, " ; ".join(titles))]
    # Revenue and what an RDM rate collected are laid out alike, and both are "billed".
    is_rdm = said.lower().startswith("collect") or re.match(r"rdm\W+(?:billed|surcharge)", titles[0], re.I)
    if is_rdm:
        tables = [each for each in tables if "rdm" in _words(each.title)] or tables
    else:
        tables = [each for each in tables if "rdm" not in _words(each.title)]
    best = max(
        tables, key=lambda x: sum(map(x.is_named_by, words)) + len(words & _words(x.title)), default=None
    )
    return Recipe(best.name if best else "")


def _may_hold(table: ColumnSet, titles: str) -> bool:
    """A budget of revenue is no forecast of sales, and neither are the sales that were billed."""
    if table.name != "forecast":
        return True
    if re.search(r"\b(?:actuals?|billed|histor\w+)\b", titles, re.I):
        return bool(re.search("forecast|fcst|budget", titles, re.I))
    of_money = re.search(r"\brevenues?\b(?! decoupling)", titles, re.I) and "sales" not in titles.lower()
    return not of_money or bool(units_in(titles) - {DOLLARS})


def side_by_side(grid: Grid) -> list[str]:
    """The tables of a list that has a column for each, as with Target and Actual."""
    tables: dict[tuple[int, ...], str] = {}
    for each in sorted(grid.guesses, key=lambda guess: "rdm" in _words(guess.columns.title)):
        said = subject_in(each.heading)
        if said.lower() != "sales" and each.columns.is_named_by(said):  # which may be billed or forecast
            tables.setdefault(each.figures, each.columns.name)
    return list(tables.values()) if len(tables) > 1 else []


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
    code = class_code(written)
    alike = [name for name in known if code and re.findall(r"\d+", name)[:1] == re.findall(r"\d+", code)]
    for matches in (
        [name for name in known if folded(name) in _parts(written)],
        [name for name in known if folded(written) in _parts(name)],
        [name for name in alike if len(alike) == 1 and class_code(name) == code and _is_bare(name, written)],
    ):
        if matches:
            return matches[0] if len(matches) == 1 else ""
    return ""


def class_code(name: str) -> str:
    """SC1 of “S.C. No. 1 Residential”, and nothing of a name that does not start so."""
    start = re.match(r"[a-z. ]+\d+[a-z]{0,2}(?![\w.])", name, re.I)
    return folded(start[0]).upper() if start and re.match(r"sc\d", folded(start[0])) else ""


def _is_bare(*names: str) -> bool:
    """One of them is a code alone. “SC 8 Primary” is not “SC 8 Secondary”."""
    return any(folded(without_units(name)) == class_code(name).lower() for name in names)


def _parts(name: str) -> set[str]:
    return {folded(part) for part in (name, *re.split(r"\s[-\u2013\u2014]\s|[:()]", name))}
