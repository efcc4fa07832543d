"""The files of a reconciliation of cost against recovery."""

from dataclasses import asdict

from calculations.cases.files import TERMS
from calculations.cases.terms import write_toml
from calculations.engine.cost_recovery import Case
from calculations.engine.months import iso_month
from calculations.intake._group_tables import with_requirement
from calculations.intake.table import cells_of
from filings.csvfiles import write_csv


def case_files(case: Case) -> dict[str, bytes]:
    terms = asdict(case.terms) | {"purpose": case.terms.purpose.value}
    unset = [key for key in ("groups", "statement_type") if not terms[key]]
    files = {TERMS: write_toml(terms | dict.fromkeys(unset))}
    for field, columns in with_requirement(case.terms).items():
        rows = (cells_of(entry, columns) for entry in getattr(case, field))
        files[f"{columns.name}.csv"] = write_csv(columns.header, rows)
    if case.earlier_rates:
        rates = ((iso_month(each.month), each.label, each.value) for each in case.earlier_rates)
        files["earlier_rates.csv"] = write_csv(("month", "statement", "rate"), rates)
    if case.part_rates:
        parts = ((iso_month(e.rate.month), e.rate.label, e.rate.value, e.days) for e in case.part_rates)
        files["part_rates.csv"] = write_csv(("month", "statement", "rate", "days"), parts)
    for field in ("collected", "sold", "refund_interest", "refunding"):
        if entries := getattr(case, field):
            figures = ((iso_month(x.month), x.label or x.service_class, x.value) for x in entries)
            files[f"{field}.csv"] = write_csv(("month", "name", "value"), figures)
    return files
