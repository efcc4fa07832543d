"""What a case folder may hold for its tie-outs: more keys in terms.toml, and more files beside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import BinaryIO

from calculations.cases import gas
from calculations.cases._tie_out_keys import keys_of, stated_in
from calculations.cases.files import TERMS, CaseFiles
from calculations.cases.folder import names_in
from calculations.cases.keys import Keys, _parse
from calculations.cases.terms import write_toml
from calculations.engine._surcharge.case import Terms as SurchargeTerms
from calculations.engine._tie_outs import Evidence
from calculations.engine._tie_outs.thresholds import GSC, RDM, SURCHARGE
from calculations.engine.entries import Entry
from calculations.engine.gas.cost import supply_charge
from calculations.engine.rdm.case import Terms
from calculations.intake import _surcharge_tables as surcharge
from calculations.intake._ledger_tables import ADJUSTMENT_TOTALS, CLASS_TOTALS, CONTROL_TOTALS
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.gas_tables import PURCHASES
from calculations.intake.names import Names
from calculations.intake.rdm_tables import CLASS, MONTH, TABLES
from calculations.intake.table import cells_of
from filings.csvfiles import write_csv
from filings.refusal import Problem, Refusal, refuse_any

_FILED_RATES = ColumnSet("filed_rates", "Filed rates", (MONTH, CLASS, Column("rate", Kind.RATE)))
_SALES = replace(TABLES["sales"], name="quantities_billed")
_EARLIER = {
    name: replace(TABLES[name], name=f"earlier_{name}")
    for name in ("targets", "billed", "customers", "forecast", "interest")
}
_EARLIER_OF_SURCHARGE = {
    each.name: replace(each, name=f"earlier_{each.name}")
    for each in (surcharge.FORECAST, surcharge.ALLOCATORS, surcharge.COSTS, surcharge.INTEREST)
}
_LAST = "last_"


def read_rdm_evidence(files: CaseFiles, terms: Terms) -> Evidence:
    """Once the case itself has been read."""

    def rows(columns: ColumnSet) -> tuple[Entry, ...]:
        table = files.table(columns, names_in(terms), required=False)
        return table.entries() if table else ()

    evidence = replace(
        _stated(files, RDM),
        control_totals=rows(CONTROL_TOTALS) + rows(CLASS_TOTALS),
        adjustment_totals=rows(ADJUSTMENT_TOTALS),
        filed_rates=rows(_FILED_RATES),
        sales=rows(_SALES),
        earlier={name: found for name, columns in _EARLIER.items() if (found := rows(columns))},
    )
    refuse_any([*files.problems, *_unknown_names(evidence, terms)])
    return evidence


def read_surcharge_evidence(files: CaseFiles, terms: SurchargeTerms) -> Evidence:
    """Once the case itself has been read. Any faults join the problems of `files`."""

    def rows(columns: ColumnSet) -> tuple[Entry, ...]:
        table = files.table(columns, surcharge.names_in(terms), required=False)
        return table.entries() if table else ()

    evidence = replace(
        _stated(files, SURCHARGE),
        control_totals=rows(CONTROL_TOTALS),
        filed_rates=rows(_FILED_RATES),
        sales=rows(_SALES),
        earlier={name: found for name, columns in _EARLIER_OF_SURCHARGE.items() if (found := rows(columns))},
    )
    for kind, named, keys in (
        ("group", terms.groups, ("last_rates", "opening_balances")),
        ("part", terms.parts, ("last_parts", "order_totals")),
    ):
        for key in keys:
            unknown = sorted(getattr(evidence, key).keys() - {each.name for each in named})
            files.problems += (Problem(f"{x} in [tie_outs.{key}] is not a {kind}.", TERMS) for x in unknown)
    for entry in (entry for entry in evidence.filed_rates if entry.service_class not in terms.classes):
        files.problems.append(entry.origin.problem(f"class {entry.service_class} is in no group."))
    return evidence


def read_gas_evidence(files: CaseFiles) -> Evidence:
    """Once the case itself has been read."""
    evidence = _stated(files, GSC)
    terms = files.read(gas._read_terms, _LAST + TERMS, required=False)
    with_purchases, suppliers = terms or (None, ())
    columns = replace(PURCHASES, name=_LAST + PURCHASES.name)
    table = files.table(columns, Names({"supplier": suppliers}), required=bool(terms))
    if table and not terms and not files.problems:
        files.problems.append(Problem(f"The folder has last month's purchases, and no {_LAST + TERMS}."))
    refuse_any(files.problems)
    if with_purchases is None or table is None:
        return evidence
    last = with_purchases(purchases=gas.purchases_in(table))
    try:
        supply_charge(last)
    except Refusal as refusal:
        raise Refusal(*(replace(each, file=_LAST + TERMS) for each in refusal.problems)) from refusal
    return replace(evidence, last_worksheet=last)


def with_rdm_evidence(files: Mapping[str, bytes], evidence: Evidence) -> dict[str, bytes]:
    """A case's files, and what it was tied out against."""
    totals = [entry for entry in evidence.control_totals if entry.label in ("", "billed")]
    tables = {
        CONTROL_TOTALS: [entry for entry in totals if not entry.service_class],
        CLASS_TOTALS: [entry for entry in totals if entry.service_class],
        ADJUSTMENT_TOTALS: evidence.adjustment_totals,
        _FILED_RATES: evidence.filed_rates,
        _SALES: evidence.sales,
    } | {columns: evidence.earlier.get(name, ()) for name, columns in _EARLIER.items()}
    return _with_keys(files, evidence, RDM) | _written(tables)


def with_surcharge_evidence(files: Mapping[str, bytes], evidence: Evidence) -> dict[str, bytes]:
    tables = {
        CONTROL_TOTALS: [entry for entry in evidence.control_totals if entry.label in ("", "costs")],
        _FILED_RATES: evidence.filed_rates,
        _SALES: evidence.sales,
    } | {columns: evidence.earlier.get(name, ()) for name, columns in _EARLIER_OF_SURCHARGE.items()}
    return _with_keys(files, evidence, SURCHARGE) | _written(tables)


def _written(tables: Mapping[ColumnSet, Sequence[Entry]]) -> dict[str, bytes]:
    return {
        f"{columns.name}.csv": write_csv(columns.header, (cells_of(entry, columns) for entry in entries))
        for columns, entries in tables.items()
        if entries
    }


def with_gas_evidence(files: Mapping[str, bytes], evidence: Evidence) -> dict[str, bytes]:
    last = gas.case_files(evidence.last_worksheet) if evidence.last_worksheet else {}
    return _with_keys(files, evidence, GSC) | {_LAST + name: content for name, content in last.items()}


def _with_keys(files: Mapping[str, bytes], evidence: Evidence, statement: str) -> dict[str, bytes]:
    keys = keys_of(evidence, statement)
    return dict(files) | ({TERMS: files[TERMS] + b"\n" + write_toml(keys)} if keys else {})


def _stated(files: CaseFiles, statement: str) -> Evidence:
    return files.read(partial(_read_stated, statement), TERMS) or Evidence()


def _read_stated(statement: str, file: BinaryIO, name: str) -> Evidence:
    # Reading the case has already refused any fault in these keys.
    return stated_in(Keys(_parse(file, name), "", []), statement)


def _unknown_names(evidence: Evidence, terms: Terms) -> Iterator[Problem]:
    """A figure under a mistyped name would tie out nothing."""
    groups = [group.name for group in terms.groups]
    for key in ("last_rates", "opening_balances"):
        for name in getattr(evidence, key).keys() - groups:
            yield Problem(f"{name} in [tie_outs.{key}] is not a group.", TERMS)
    for name in evidence.order_totals.keys() - {"", *groups, *terms.classes}:
        yield Problem(f"{name} in [tie_outs.order_totals] is neither a class nor a group.", TERMS)
    for entry in (*evidence.control_totals, *evidence.filed_rates):
        if entry.service_class not in ("", *terms.classes):
            yield entry.origin.problem(f"class {entry.service_class} is in no group.")
