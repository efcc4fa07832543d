"""A reconciliation's case folder."""

from collections.abc import Mapping
from pathlib import Path

from calculations.cases.files import TERMS, CaseFiles
from calculations.cases.terms import read_terms, write_terms
from calculations.engine.rdm.case import Case, Terms
from calculations.engine.rdm.refusals import problems_in_terms
from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from calculations.intake.table import cells_of
from filings.csvfiles import write_csv
from filings.refusal import Problem, Refusal

_TABLES = ("targets", "billed", "customers", "forecast", "interest", "collections", "adjustments")
# The engine says when it needs a forecast or customer counts.
_REQUIRED = ("targets", "billed", "interest")


def read_case(folder: Path) -> Case:
    return _read(CaseFiles.in_folder(folder))


def read_case_files(files: Mapping[str, bytes]) -> Case:
    return _read(CaseFiles.in_memory(files))


def case_files(case: Case) -> dict[str, bytes]:
    files = {TERMS: write_terms(case.terms)}
    for name in _TABLES:
        entries, columns = getattr(case, name), TABLES[name]
        if entries or name in _REQUIRED:
            files[f"{name}.csv"] = write_csv(columns.header, (cells_of(entry, columns) for entry in entries))
    return files


def names_in(terms: Terms) -> Names:
    return Names(
        {"class": terms.classes, "component": terms.counted + terms.excluded},
        units=terms.units,
        whole={"component": terms.counted[0]} if terms.counted else {},
        first_month=terms.first.month,
    )


def _read(files: CaseFiles) -> Case:
    terms = files.read(read_terms, TERMS)
    if terms:
        files.problems += (Problem(cause, TERMS) for cause in problems_in_terms(terms))
    names = names_in(terms) if terms else Names()
    tables = {name: files.table(TABLES[name], names, required=name in _REQUIRED) for name in _TABLES}
    if terms is None or files.problems:
        raise Refusal(*files.problems)
    return Case(terms, **{name: table.entries() for name, table in tables.items() if table})
