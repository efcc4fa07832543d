"""A Gas Supply Charge's case folder."""

from dataclasses import asdict
from decimal import Decimal
from functools import partial
from typing import Any, BinaryIO

from calculations.cases._tie_out_keys import stated_in
from calculations.cases.files import TERMS, CaseFiles
from calculations.cases.keys import REQUIRED, Keys, read_keys
from calculations.cases.terms import write_toml
from calculations.engine._tie_outs.thresholds import GSC
from calculations.engine.entries import Origin
from calculations.engine.gas.cost import Addition, Case, Figures, Incentive, Purchase, Terms
from calculations.engine.months import iso_month, last_day, month_of
from calculations.intake.gas_tables import PURCHASES
from calculations.intake.names import Names
from calculations.intake.table import Table
from calculations.intake.totals import without_total
from filings.csvfiles import write_csv
from filings.notice._counting import BASES
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.refusal import Refusal

MOST_DECIMALS = 10
_NONE = Decimal(0)


def read_case(files: CaseFiles) -> Case:
    with_purchases, suppliers = files.read(_read_terms, TERMS) or (None, ())
    table = files.table(PURCHASES, Names({"supplier": suppliers}))
    if with_purchases is None or table is None:
        raise Refusal(*files.problems)
    return with_purchases(purchases=purchases_in(table))


def purchases_in(table: Table) -> tuple[Purchase, ...]:
    return tuple(Purchase(**row.values, origin=row.origin) for row in table.rows)


def case_files(case: Case) -> dict[str, bytes]:
    figures: dict[str, Any] = asdict(case.figures)
    quantities = ("delivered_dth", "transportation_dth", "interdepartmental_dth")
    tables = {
        "quantities": {key: figures.pop(key) for key in quantities},
        "storage": {key: figures.pop(key) for key in ("withdrawn_dth", "unit_cost")},
        "incentive": [asdict(each) for each in case.incentives] or None,
        "addition": [{"name": each.name, "rate": each.rate} for each in case.additions] or None,
    }
    terms = asdict(case.terms) | {"forecast_from": iso_month(case.terms.forecast_from)}
    # Unless it is listed, a supplier such as Total Gas would be read back as a total row.
    suppliers = {each.supplier for each in case.purchases if without_total(each.supplier) is not None}
    terms["suppliers"] = sorted(suppliers) or None
    return {TERMS: write_toml(terms | figures | tables), "purchases.csv": purchases_csv(case.purchases)}


def purchases_csv(purchases: tuple[Purchase, ...]) -> bytes:
    return write_csv(PURCHASES.header, ((p.supplier, p.charge, p.quantity, p.rate) for p in purchases))


def _read_terms(file: BinaryIO, name: str) -> tuple[partial[Case], tuple[str, ...]]:
    with read_keys(file, name) as keys:
        stated_in(keys, GSC)  # they are no part of the case, but their faults are named with the others
        return partial(
            Case,
            terms=_terms(keys),
            figures=_figures(keys),
            incentives=tuple(
                Incentive(
                    each.text("name"),
                    each.number("savings"),
                    each.number("customer_percent", least=0, most=100),
                    each.flag("already_in_cost", False),
                )
                for each in keys.tables("incentive")
            ),
            additions=tuple(
                Addition(each.text("name"), each.number("rate"), Origin(name))
                for each in keys.tables("addition")
            ),
            origin=Origin(name),
        ), keys.texts("suppliers", ())


def _terms(keys: Keys) -> Terms:
    effective = keys.day("effective")
    numbered = "statement_number" in keys
    return Terms(
        company=keys.text("company"),
        schedule=keys.text("schedule"),
        service=keys.text("service", "Gas"),
        authority=keys.text("authority", ""),
        determined_on=keys.day("determined_on"),
        effective=effective,
        until=keys.day("until", last_day(effective)),
        forecast_from=keys.month("forecast_from", month_of(effective)),
        notice_days=keys.whole("notice_days", Terms.notice_days, most=MOST_NOTICE_DAYS),
        notice_basis=keys.choice("notice_basis", list(BASES), Terms.notice_basis),
        decimals=keys.whole("decimals", Terms.decimals, most=MOST_DECIMALS),
        factor_of_adjustment=keys.number("factor_of_adjustment", Terms.factor_of_adjustment),
        issued_by=keys.text("issued_by", ""),
        statement_number=keys.whole("statement_number", least=1, most=99_999) if numbered else None,
    )


def _figures(keys: Keys) -> Figures:
    """A quantity needs its price. A price that is left out must not pass for zero."""
    quantities, storage = keys.table("quantities"), keys.table("storage")
    departments = quantities.number("interdepartmental_dth", _NONE, least=0)
    withdrawn = storage.number("withdrawn_dth", REQUIRED if "storage" in keys else _NONE, least=0)
    return Figures(
        delivered_dth=quantities.number("delivered_dth", least=0),
        transportation_dth=quantities.number("transportation_dth", _NONE, least=0),
        interdepartmental_dth=departments,
        interdepartmental_rate=keys.number(
            "interdepartmental_rate", REQUIRED if departments else _NONE, least=0
        ),
        withdrawn_dth=withdrawn,
        unit_cost=storage.number("unit_cost", REQUIRED if withdrawn else _NONE, least=0),
        curtailment_compensation=keys.number("curtailment_compensation", _NONE),
    )
