"""What a workbook says of a mechanism that does not exist yet: its classes, units, charges and dates."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date
from io import BytesIO
from uuid import UUID

from calculations.engine._tie_outs import impossible_in_table
from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.money import total
from calculations.inputs._recipes import LEAVE_OUT, Recipe, class_code, suggested
from calculations.inputs._sheets import SheetReading
from calculations.inputs._workbooks import Workbook, grids_of, read_workbook
from calculations.inputs.models import Intake
from calculations.intake import dates
from calculations.intake._blocks import blocks_in, subject_in
from calculations.intake._grids import Grid, grids
from calculations.intake._headings import _has_figures
from calculations.intake._last_statement import LastStatement
from calculations.intake._units import unit_named, units_in, without_units
from calculations.intake.columns import ColumnSet, Kind
from calculations.intake.figures import _is_figure
from calculations.intake.names import Names
from calculations.intake.rdm_tables import CLASS, TABLES
from calculations.intake.reader import read_table
from calculations.intake.table import BadRows, Row
from calculations.intake.totals import without_total
from calculations.mechanisms.intake import MechanismIntake
from calculations.mechanisms.models import Mechanism
from calculations.mechanisms.presets import PRESETS
from filings.audit.models import StoredFile
from filings.names import folded
from filings.refusal import Problem, Refusal

WHOLE = "delivery revenue"  # the one charge type of revenue that is not split
# By a unit of sales, the unit in which a rate is billed.
_BILLED_PER = {
    **dict.fromkeys(("kWh", "MWh", "GWh"), "kWh"),
    **dict.fromkeys(("kW", "MW"), "kW"),
    **dict.fromkeys(("therms", "Dth", "MDth"), "therm"),
    **dict.fromkeys(("Ccf", "Mcf", "MMcf"), "Ccf"),
    "kVA": "kVA",
}
_COMPANY = re.compile(
    r"[^\d:()]{3,140}\b(?:corporation|corp|company|co|inc|llc|utilities|authority)\.?", re.I
)
_HEADINGS = {
    folded(words)
    for table in TABLES.values()
    for column in table.columns
    for words in (column.name, *column.synonyms, *column.last_resort, "unit", "date", "notes", "variance")
}
_PLAN_YEAR = re.compile(r"\b(?:rate ?year|ry) ?(\d)\b", re.I)


@dataclass
class Found:
    classes: dict[str, str] = field(default_factory=dict)  # by our name, as the workbook writes it
    units: dict[str, str] = field(default_factory=dict)
    charges: dict[str, str] = field(default_factory=dict)  # likewise
    is_whole: bool = True  # some revenue is not split by charge, or there is none yet
    cells: dict[str, list[tuple[date, str]]] = field(default_factory=dict)  # by table
    charge_cells: dict[str, list[tuple[date, str]]] = field(default_factory=dict)
    company: str = ""
    plan_year: int | None = None
    statement: LastStatement | None = None

    def months(self, table: str) -> list[date]:
        return sorted({month for month, _ in self.cells.get(table, ())})


class DraftIntake(Intake):
    """Takes a mechanism's tables, under names that no terms hold yet."""

    _reads_last_statement = True

    def __init__(self, subject: Mechanism, names: Names) -> None:
        super().__init__(subject)
        self._names = names

    def tables(self) -> Mapping[str, ColumnSet]:
        return MechanismIntake(self.subject).tables()

    def known_names(self) -> Mapping[str, Sequence[str]]:
        return self._names.known

    def expectations(self) -> Names:
        return self._names

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        if table in ("targets", "customers", "forecast", "interest"):
            for name in dict.fromkeys(entry.service_class for entry in entries):
                yield from repeated_rows([entry for entry in entries if entry.service_class == name])
        # It is not yet known which charges count, but all of them together cannot be negative.
        if table != "billed" or total(entry.value for entry in entries) < 0:
            yield from impossible_in_table(table, entries)


def unsaved_mechanism(names: Names) -> Mechanism:
    mechanism = Mechanism(name="The new mechanism", stamp=UUID(int=0))  # the same at every reading
    mechanism.intake = DraftIntake(mechanism, names)
    return mechanism


def survey(content: bytes, name: str, said: Mapping[str, Recipe]) -> tuple[Workbook, Found]:
    """A first reading finds the names. The second holds every sheet to those of the targets."""
    file, packed, whole = BytesIO(content), StoredFile.pack(content), {"component": WHOLE}
    hints = Names(_likely_names(grids(file, name)), whole=whole)
    shown = grids_of(unsaved_mechanism(hints), file, name)
    first = read_workbook(unsaved_mechanism(hints), file, name, packed, deepcopy(said), shown)
    rows: dict[str, list[tuple[SheetReading, Row]]] = {table: [] for table in TABLES}
    for sheet in (each for each in first.sheets if each.recipe.table in TABLES):
        try:
            table = read_table(file, name, TABLES[sheet.recipe.table], hints, pointer=sheet.pointer())
        except BadRows as bad:
            table = bad.good
        except Refusal:
            continue  # The second reading gives the cause.
        answers = said[sheet.key].names if sheet.key in said else {}
        unwanted = {key.partition(":")[2] for key, chosen in answers.items() if chosen == LEAVE_OUT}
        rows[table.columns.name] += [(sheet, x) for x in table.rows if x.values.get("class") not in unwanted]
    leading = rows["targets"] or rows["billed"]
    found = Found(_short_names(row["class"] for _, row in leading))
    charges = _distinct(row["component"] for _, row in rows["billed"])
    found.is_whole = WHOLE in charges or not charges
    found.charges = {_as_name(each): each for each in charges if each != WHOLE}
    found.units = _units(found.classes, first.sheets, rows["forecast"])

    # Staff's answers of the last reading may name what this one no longer has.
    known = {"class": list(found.classes), "component": [*found.charges, WHOLE]}
    recipes = {
        x.key: replace(x.recipe, names=said[x.key].names if x.key in said else {}) for x in first.sheets
    }
    subject = unsaved_mechanism(Names(known, units=found.units, whole=whole))
    workbook = read_workbook(subject, file, name, packed, deepcopy(recipes), shown)
    for _, table in workbook.tables(list(subject.intake.tables())):
        cells = dict.fromkeys((entry.month, entry.service_class) for entry in table.entries())
        found.cells.setdefault(table.columns.name, []).extend(cells)
        for entry in table.entries() if table.columns.name == "billed" else ():
            found.charge_cells.setdefault(entry.label, []).append((entry.month, entry.service_class))
    found.statement = next((each.statement for each in workbook.sheets if each.statement), None)
    tops = [cell.strip() for x in workbook.sheets for row in x.grid.rows[:3] for cell in row[:2]]
    found.company = next((x for x in tops if _COMPANY.fullmatch(x) and without_total(x) is None), "")
    titles = (cell for sheet in {x.key: x for x, _ in leading}.values() for cell in _lines(sheet))
    years = {int(year) for text in titles for year in _PLAN_YEAR.findall(text)}
    found.plan_year = years.pop() if len(years) == 1 else None
    return workbook, found


def _likely_names(sheets: Sequence[Grid]) -> dict[str, list[str]]:
    """They let a table be found that has no corner, or has its classes or charges across the top."""
    usual = {
        folded(name) for each in PRESETS.values() for name in (*each.terms().counted, *each.terms().excluded)
    }
    counts: Counter[str] = Counter()
    classes, charges = [], []
    for grid in sheets:
        rows, blocks = [row for row in grid.rows if sum(map(bool, row)) > 1], blocks_in(grid.rows)
        cells = Counter(cell.strip() for row in rows for cell in (row[:2] if _has_figures(row) else row))
        counts.update({cell: min(count, len(blocks) or 1) for cell, count in cells.items()})
        for block in blocks:
            across = [cell.strip() for cell in grid.rows[block.heading][1:]]
            charges += [x for x in across if folded(x) in usual or re.search(r"\bcharges?$", x, re.I)]
            if TABLES["targets"].is_named_by(block.subject or subject_in(grid.title)):
                classes += across
    classes += [cell for cell, count in counts.items() if count > 1 and cell not in charges]
    return {
        "class": _distinct(filter(_may_be_a_name, classes)),
        "component": _distinct(filter(_may_be_a_name, charges)),
    }


def _may_be_a_name(cell: str) -> bool:
    return bool(
        without_units(cell)
        and folded(without_units(cell)) not in _HEADINGS
        and without_total(cell) is None
        and not (_is_figure(cell) or dates._month_in(cell) or dates._month_name(cell))
        and not dates.readings(cell, Kind.DAY)
    )


def _distinct(names: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(folded(name), name)
    return list(first.values())


def _as_name(written: str) -> str:
    """Terms list their names with commas between."""
    return " ".join(re.sub("[,;]", " ", written).split())


def _short_names(written: Iterable[str]) -> dict[str, str]:
    """SC1 for “SC 1 - Residential”, as billing has it, unless another class is SC 1 too."""
    labels = _distinct(written)
    codes = list(map(class_code, labels))
    return {
        code if code and codes.count(code) == 1 else _as_name(label): label
        for code, label in zip(codes, labels, strict=True)
    }


def class_named(written: str, classes: Iterable[str]) -> str:
    known = list(classes)
    return Names({"class": known}).find(CLASS, written) or suggested(written, known)


def _lines(sheet: SheetReading) -> list[str]:
    """Its titles and footnotes."""
    own = (row for number, row in enumerate(sheet.grid.rows, 1) if number in sheet.pointer().rows)
    return [sheet.grid.title, *(cell for row in own if not _has_figures(row) for cell in row if cell)]


def _units(
    classes: Mapping[str, str], sheets: Sequence[SheetReading], forecast: Sequence[tuple[SheetReading, Row]]
) -> dict[str, str]:
    """From beside or under a class's name, or else from the forecast's title. None where they disagree."""
    said: dict[str, set[str | None]] = {name: set() for name in classes}
    for grid in {x.grid.title: x.grid for x in sheets if x.recipe.table}.values():
        for row, under in zip(grid.rows, [*grid.rows[1:], ()], strict=True):
            words = [(at, x.strip()) for at, x in enumerate(row) if x and not _is_figure(x)]
            for at, cell in words:
                if name := class_named(cell, classes) or class_named(without_units(cell), classes):
                    near = row if _has_figures(row) else under[at : at + 1]
                    said[name] |= {*map(unit_named, near), *units_in(cell, prose=True)}
    titled = {unit for x in {x.key: x for x, _ in forecast}.values() for unit in _units_of(x)}
    units = {}
    for name, own in said.items():
        billed = {_BILLED_PER[x] for x in own if x in _BILLED_PER} or {_BILLED_PER[x] for x in titled}
        if len(billed) == 1:
            units[name] = billed.pop()
    return units


def _units_of(sheet: SheetReading) -> set[str]:
    lines = [sheet.recipe.unit] if sheet.recipe.unit else _lines(sheet)
    return {unit for line in lines for unit in units_in(line) if unit in _BILLED_PER}
