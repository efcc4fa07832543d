from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest
import time_machine

from calculations.engine.rdm.assumptions import assumptions
from calculations.engine.rdm.case import OpeningLine
from calculations.engine.rdm.reconcile import reconcile
from calculations.workpapers.rdm import workpaper
from filings.notice.calendar import Calendar
from tests.calculations.invented import busy_case, case, day, group, interim, method, monthly, row, terms
from tests.calculations.variety import GAS, RUNS
from tests.calculations.workpapers.spreadsheets import (
    differences,
    formulas,
    named,
    needs_libreoffice,
    rate_of,
    recalculated,
    rows,
    values,
)

TEXTS = [
    "=1+1",
    "SC*",
    "SC1",
    "sc1",
    "SC?",
    ">0",
    "<r><t>&</r>",
    "{=A1}",
    "http://example.com",
    "[a]/b:'" * 9,
]


def odd_names():
    groups = [group(text, [text], opening=100 * number) for number, text in enumerate(TEXTS)]
    groups[0] = replace(groups[0], opening_lines=(OpeningLine("=2+2", Decimal(0)),))
    of = terms(*groups, company="=3+3", counted=("energy_charge",), excluded=("energy*", "ENERGY_CHARGE"))
    plain = case(of)
    others = [row("2024-01", 7, name) for name in of.excluded]
    corrections = [row("2024-02", n, "target_correction", text, text) for n, text in enumerate(TEXTS, 1)]
    return case(of, billed=[*plain.billed, *others], adjustments=corrections)


def halves_of_interest():
    """At 4.2% a month earns 0.0035, so each odd multiple of $10 earns an exact half cent."""
    openings = [sign * 10 * odd for sign in (1, -1) for odd in (1, 29, 287, 1_001, 57_143, 9_999_999)]
    return case(terms(*(group(f"G{n}", [f"SC{n}"], opening=n) for n in openings)), percent="4.2")


def halves_of_rates():
    """$1,206 over 1,200 kW is $1.005, which no float holds."""
    amounts = [("1206", 2), ("-1206", 2), ("10002", 2), ("0.57", 5), ("-348.03", 5), ("1.05", 5)]
    groups = [group(f"G{n}", [f"SC{n}"], opening=n, decimals=places) for n, places in amounts]
    of = terms(*groups)
    return case(of, percent=0, forecast=monthly("2025-03", "2026-02", 100, classes=of.classes))


def halves_of_products():
    of = terms(group(continuing=[("0.001005", "2025-06")]), **GAS, interim=interim("percent", percent="1.1"))
    return case(
        of,
        targets=monthly("2024-01", "2024-12", "41.005"),
        customers=monthly("2024-01", "2024-12", 1_000_001),
        adjustments=[row("2024-01", "12.06", "migration_in"), row("2024-03", "-96.42", "migration_in")],
    )


def written(of):
    return workpaper(of, reconcile(of))


def with_new_inputs():
    """The first row of each input sheet is changed."""
    typed = {
        "Billed_amount": "900000.55",
        "Targets_amount": "45.125",
        "Customers_count": "120000",
        "Collections_amount": "90000",
        "Adjustments_amount": "95000",
        "Forecast_quantity": "9000000",
        "Deposit_percent": "9.5",
    }
    first_month = {"forecast": day("2025-01"), "interest": day("2023-12")}
    tables = {}
    for name, value in typed.items():
        table = name.split("_")[0].lower().replace("deposit", "interest")
        entries = getattr(BASE, table)
        first = next(entry for entry in entries if entry.month == first_month.get(table, entry.month))
        tables[table] = tuple(replace(e, value=Decimal(value)) if e is first else e for e in entries)
    return {name: float(value) for name, value in typed.items()}, replace(BASE, **tables)


BASE = busy_case(**GAS)
# What a reader types into which cells, and the case that the engine is given to match.
EDITS = {
    "new inputs": with_new_inputs(),
    "new interest options": (
        {
            "Interest_balance": "opening",
            "Interest_compound": "No",
            "Interest_tax_percent": 21,
            "Interest_projected": "Yes",
        },
        busy_case(**GAS, interest=method(balance="opening", compound=False, tax_percent=21, projected=True)),
    ),
    "new terms": (
        {"Customer_count": "monthly", "Notice_days": 40, "Trigger_rule": "percent", "Groups!D6": 4},
        busy_case(
            basis="revenue_per_customer",
            notice_days=40,
            interim=replace(BASE.terms.interim, rule="percent"),
            groups=(replace(BASE.terms.groups[0], decimals=4), BASE.terms.groups[1]),
        ),
    ),
}
HARD = {
    "odd names": odd_names(),
    "halves of interest": halves_of_interest(),
    "halves of rates": halves_of_rates(),
    "halves of products": halves_of_products(),
    "at the percent": case(terms(interim=interim("percent", percent="1.1")), short={"2024-03": 33}),
    "at the amount": case(terms(interim=interim(amount="0.8")), short={"2024-01": "0.7", "2024-02": "0.1"}),
    "at the balance": case(terms(interim=interim("balance", amount=10)), short={"2024-01": 10}, percent=0),
}
EVERY = RUNS | {name: (of, reconcile(of)) for name, of in HARD.items()}


@pytest.fixture(scope="module")
def worked_out(tmp_path_factory):
    books = {name: formulas(workpaper(*run)) for name, run in EVERY.items()}
    for name, (typed, _) in EDITS.items():
        books[name] = book = formulas(written(BASE))
        for cell, value in typed.items():
            sheet, _, place = cell.partition("!")
            (book[sheet][place] if place else named(book, cell)).value = value
    return recalculated(books, tmp_path_factory.mktemp("workpapers"))


@needs_libreoffice
@pytest.mark.parametrize("name", EVERY)
def test_recalculated_every_formula_gives_the_engines_value(name, worked_out):
    of, result = EVERY[name]
    assert differences(workpaper(of, result), worked_out[name]) == []
    if result.period.recovery:
        rates = list(map(rate_of, rows(worked_out[name]["Rate"])))
        assert rates == [float(each.recovery.rate) for each in result.groups if each.recovery]


@needs_libreoffice
def test_recalculated_an_exact_half_rounds_away_from_zero(worked_out):
    rates = [each["Rate ($)"].value for each in rows(worked_out["halves of rates"]["Rate"])]
    assert rates == [1.01, -1.01, 8.34, 0.00048, -0.29003, 0.00088]


@needs_libreoffice
@pytest.mark.parametrize("name", EDITS)
def test_a_changed_input_moves_the_figures_as_the_engine_says(name, worked_out):
    assert differences(written(EDITS[name][1]), worked_out[name]) == []
    assert rows(worked_out[name]["Rate"])[0]["Rate ($)"].value != float(
        reconcile(BASE).groups[0].recovery.rate
    )


def test_the_summary_reads_without_recalculation():
    book = values(written(case(short={"2024-12": 1000})))
    lines = [[cell for cell in line if cell is not None] for line in book["Summary"].values]
    assert lines[0] == ["Annual RDM reconciliation, January 2024 to December 2024"]
    assert ["Residential", 1025.2, 12000, 0.085433, "kWh"] in lines
    assert ["Residential", 12000, 11000, 1000, 0, 0, 5, 1005] in lines
    assert ["File by", datetime.fromisoformat("2025-01-30")] in lines


def test_a_day_that_the_administrator_closed_moves_the_date_to_file_by():
    of = case()
    book = values(workpaper(of, reconcile(of), calendar=Calendar(frozenset([day("2025-01-30")]))))
    assert ("File by", datetime.fromisoformat("2025-01-29")) in [line[:2] for line in book["Summary"].values]
    assert (datetime.fromisoformat("2025-01-30"),) in list(book["Closed days"].values)


def test_a_part_year_has_no_rate():
    assert {"Rate", "Before new rate", "Forecast"}.isdisjoint(values(workpaper(*RUNS["to date"])).sheetnames)


def test_every_assumption_is_listed():
    of, result = RUNS["average customers"]
    listed = {line[0] for line in values(workpaper(of, result))["Terms"].values}
    assert listed >= set(assumptions(of.terms, result.period))


def test_an_input_is_blue_and_names_its_file_and_row():
    sheet = formulas(written(case(short={"2024-02": 1200})))["Billed"]
    february = rows(sheet)[1]
    amount = february["Billed revenue"]
    assert (amount.value, february["Source file"].value, february["Source row"].value) == (
        -200,
        "billed.csv",
        3,
    )
    assert (amount.font.color.rgb, amount.number_format) == ("FF0000FF", "#,##0.00_);(#,##0.00)")
    assert sheet.freeze_panes == "B5"


def test_no_figure_between_the_inputs_and_the_rate_is_typed_in():
    book = formulas(written(BASE))
    for name in ("By class", "1. Residential", "Trigger", "Before new rate", "Rate"):
        typed = {
            key
            for line in rows(book[name])
            for key, cell in line.items()
            if isinstance(cell.value, int | float)
        }
        assert typed <= {"Class no.", "Group no."}, name


def test_users_text_stays_text():
    book = formulas(written(odd_names()))
    cells = [cell for sheet in book for line in sheet.iter_rows() for cell in line]
    assert {cell.value for cell in cells if cell.data_type == "s"} >= {*TEXTS, "=2+2"}
    assert not any(cell.hyperlink for cell in cells)
    assert [each["Reason"].value for each in rows(book["Adjustments"])] == TEXTS
    assert {"2. SC", "5. SC", "10. a b a b a b a b a b a b a b"} <= set(book.sheetnames)


def test_the_same_run_gives_the_same_bytes():
    with time_machine.travel("2025-01-05"):
        first = written(BASE)
    with time_machine.travel("2031-08-17"):
        assert written(BASE) == first
