"""A surcharge's case folder: one charge at its root, or a statement's several, each in a folder."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Self

from calculations.cases import _surcharge_terms as toml
from calculations.cases._evidence import read_surcharge_evidence, with_surcharge_evidence
from calculations.cases._tie_out_keys import stated_in
from calculations.cases.files import TERMS, CaseFiles
from calculations.cases.keys import read_keys
from calculations.cases.terms import write_toml
from calculations.engine._surcharge.case import Case, Gathered, StatementCase, Terms
from calculations.engine._surcharge.refusals import problems_in_case, problems_in_terms
from calculations.engine._tie_outs import Evidence
from calculations.engine._tie_outs.thresholds import SURCHARGE
from calculations.engine.entries import Entry
from calculations.engine.rdm._declared import unit_as_written
from calculations.intake._surcharge_tables import ALLOCATORS, COLLECTIONS, COSTS, FORECAST, INTEREST, names_in
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.names import Names
from calculations.intake.rdm_tables import CLASS
from calculations.intake.table import cells_of
from filings.csvfiles import write_csv
from filings.refusal import Problem, Refusal

_TABLES = (FORECAST, ALLOCATORS, COSTS, COLLECTIONS, INTEREST)
_GATHERED = ColumnSet(
    "gathered",
    "Gathered rates",
    (
        # A column that is required is searched for the word Total, which a line's name may well have.
        Column("name", Kind.TEXT, required=False),
        CLASS,
        Column("unit", Kind.TEXT, required=False),
        Column("rate", Kind.RATE),
        Column("source", Kind.TEXT, required=False),
        Column("ends", Kind.DAY, required=False),
    ),
)


class _AnyClass(Names):
    """The reader takes a row with no figure and no known name for a remark, and would drop a line."""

    def find(self, column: Column, written: str) -> str | None:
        return written or None


@dataclass
class CaseFolder:
    """Reading it also gathers each charge's evidence, and what the reader said of the files."""

    root: CaseFiles
    folders: Mapping[str, Callable[[], CaseFiles]]  # those that have terms of their own
    evidence: list[Evidence] = field(default_factory=list)

    @classmethod
    def at(cls, path: Path) -> Self:
        root = CaseFiles.in_folder(path)
        inner = (each for each in path.iterdir() if (each / TERMS).is_file())
        return cls(root, {each.name: partial(CaseFiles.in_folder, each) for each in inner})

    @classmethod
    def in_memory(cls, files: Mapping[str, bytes]) -> Self:
        by_folder: dict[str, dict[str, bytes]] = {"": {}}
        for path, content in files.items():
            folder, _, name = path.rpartition("/")
            by_folder.setdefault(folder, {})[name] = content
        root = CaseFiles.in_memory(by_folder.pop(""))
        return cls(
            root, {name: partial(CaseFiles.in_memory, x) for name, x in by_folder.items() if TERMS in x}
        )

    def read(self) -> StatementCase:
        root = self.root
        terms, listed, gathers = root.read(_read_root, TERMS) or (None, None, False)
        table = root.table(_GATHERED, _AnyClass(), required=gathers)
        if table and not table.rows:
            root.problems.append(Problem("the file has no rate.", _GATHERED.name))
        for row in (row for row in (table.rows if table else ()) if not (row["name"] and row["unit"])):
            root.problems.append(row.origin.problem("a gathered rate needs a name and a unit."))
        if listed is None:
            charges = [self._charge(root, terms)]
        else:
            charges = [self._in_folder(name) for name in listed]
            for name in sorted(self.folders.keys() - set(listed)):
                root.problems.append(
                    Problem(f"the folder {name} has a charge, and is not in charges.", TERMS)
                )
        if terms is None or root.problems:
            raise Refusal(*root.problems)
        gathered = tuple(_gathered(row.values) for row in (table.rows if table else ()))
        return StatementCase(replace(terms, parts=(), groups=()), tuple(filter(None, charges)), gathered)

    def _charge(self, files: CaseFiles, terms: Terms | None) -> Case | None:
        if terms:
            files.problems += (Problem(cause, TERMS) for cause in problems_in_terms(terms))
        names, before = names_in(terms) if terms else Names(), len(files.problems)
        tables = {x.name: files.table(x, names, required=x is FORECAST) for x in _TABLES}
        if (interest := tables["interest"]) and not interest.rows:
            files.problems.append(
                Problem("the file has no rate. Remove it if nothing earns interest.", "interest")
            )
        for name in (name for name in ("costs", "collections") if (own := tables[name]) and not own.rows):
            files.warnings.append(f"{name}: the file has no rows, so there are taken to be none.")
        if terms is None or files.problems[before:]:
            return None
        case = Case(terms, **{name: table.entries() for name, table in tables.items() if table}, charge=None)
        if files.problems:  # so that the tables' faults are named with those of the terms
            files.problems += (each for each in problems_in_case(case) if isinstance(each, Problem))
        else:
            self.evidence.append(read_surcharge_evidence(files, terms))
        return case

    def _in_folder(self, name: str) -> Case | None:
        if name not in self.folders:
            self.root.problems.append(Problem(f"The input folder has no {name}/{TERMS}."))
            return None
        files = self.folders[name]()
        case = self._charge(files, files.read(_read_charge, TERMS))
        self.root.problems += (replace(each, file=f"{name}/{each.file}") for each in files.problems)
        self.root.notes += (f"{name}/{each}" for each in files.notes)
        self.root.warnings += (f"{name}/{each}" for each in files.warnings)
        if case is None:
            return None
        return Case(
            case.terms, **{x.name: _within(name, getattr(case, x.name)) for x in _TABLES}, charge=None
        )


def read_case(folder: Path) -> StatementCase:
    return CaseFolder.at(folder).read()


def read_case_files(files: Mapping[str, bytes]) -> StatementCase:
    return CaseFolder.in_memory(files).read()


def case_files(case: StatementCase, evidence: Sequence[Evidence] = ()) -> dict[str, bytes]:
    """`evidence`, where it is given, is what each charge was tied out against."""
    heading = toml.statement_keys(case.terms)
    held = [*evidence, *[Evidence()] * (len(case.charges) - len(evidence))]
    if case.is_alone:
        return _charge_files(case.charges[0], heading, held[0])
    names = [_folder_name(number, each.terms.title) for number, each in enumerate(case.charges, 1)]
    files = {TERMS: write_toml(heading | {"charges": names, "gathers": bool(case.gathered) or None})}
    for name, charge, own in zip(names, case.charges, held, strict=True):
        files |= {f"{name}/{file}": content for file, content in _charge_files(charge, {}, own).items()}
    if case.gathered:
        rows = ((x.name, x.service_class, x.unit, x.rate, x.source, x.ends or "") for x in case.gathered)
        files[f"{_GATHERED.name}.csv"] = write_csv(_GATHERED.header, rows)
    return files


def _charge_files(case: Case, heading: Mapping[str, object], evidence: Evidence) -> dict[str, bytes]:
    files = {TERMS: write_toml({**toml.charge_keys(case.terms), **heading})}
    for columns in _TABLES:
        if entries := getattr(case, columns.name):
            files[f"{columns.name}.csv"] = write_csv(columns.header, (cells_of(x, columns) for x in entries))
    return with_surcharge_evidence(files, evidence)


def _folder_name(number: int, title: str) -> str:
    return "-".join([f"{number:02}", *re.findall(r"[a-z0-9]+", title.lower())[:5]])[:60]


def _read_root(file: BinaryIO, name: str) -> tuple[Terms, tuple[str, ...] | None, bool]:
    """The terms, the folders of the charges if they are not at the root, and whether rates are gathered."""
    with read_keys(file, name) as keys:
        gathers = keys.flag("gathers", False)
        if "charges" in keys:
            return toml.statement_in(keys), keys.texts("charges"), gathers
        stated_in(
            keys, SURCHARGE
        )  # they are no part of the terms, but their faults are named with the others
        return toml.charge_in(keys), None, gathers


def _read_charge(file: BinaryIO, name: str) -> Terms:
    with read_keys(file, name) as keys:
        stated_in(keys, SURCHARGE)
        return toml.charge_in(keys)


def _gathered(row: Mapping[str, Any]) -> Gathered:
    ends = None if row["ends"] == date.min else row["ends"]
    return Gathered(row["name"], row["class"], unit_as_written(row["unit"]), row["rate"], row["source"], ends)


def _within(folder: str, entries: Iterable[Entry]) -> tuple[Entry, ...]:
    return tuple(replace(x, origin=replace(x.origin, file=f"{folder}/{x.origin.file}")) for x in entries)
