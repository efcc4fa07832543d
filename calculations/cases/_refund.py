"""The files of a refund of a wrong factor of adjustment."""

from dataclasses import asdict, astuple, fields

from calculations.cases.files import TERMS
from calculations.cases.terms import write_toml
from calculations.engine.gas._refund import Case, Filed
from calculations.engine.months import iso_month
from calculations.intake._refund_tables import REFUND_TABLES
from calculations.intake.table import cells_of
from filings.csvfiles import write_csv


def case_files(case: Case) -> dict[str, bytes]:
    settled = ((iso_month(each.month), each.origin.file, each.value) for each in case.settled)
    files = {
        TERMS: write_toml(asdict(case.terms)),
        "charges.csv": write_csv([each.name for each in fields(Filed)], map(astuple, case.filed)),
        "settled.csv": write_csv(("month", "refund", "amount"), settled),
    }
    for field, columns in REFUND_TABLES.items():
        rows = (cells_of(entry, columns) for entry in getattr(case, field))
        files[f"{columns.name}.csv"] = write_csv(columns.header, rows)
    return files
