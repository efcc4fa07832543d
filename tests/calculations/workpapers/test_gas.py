"""The workpapers of the Gas Supply Charge and of cost against recovery, worked out afresh by LibreOffice."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.cases.files import CaseFiles
from calculations.cases.gas import read_case
from calculations.engine.cost_recovery import reconcile
from calculations.engine.gas._refund import Case as RefundCase
from calculations.engine.gas._refund import refund
from calculations.engine.gas.cost import Case, Figures, Purchase, supply_charge
from calculations.engine.interest import InterestMethod
from calculations.workpapers import _refund, cost_recovery, gas
from tests.calculations.gas import (
    DECEMBER,
    EXAMPLE,
    NOVEMBER,
    carried_mfc,
    corrected_mfc,
    entries,
    forward_mfc,
    gas_cost_with_refund,
    grouped_mfc_after_another,
    recovery_case,
    refund_case,
)
from tests.calculations.workpapers.spreadsheets import (
    differences,
    formulas,
    named,
    needs_libreoffice,
    recalculated,
)
from tests.shared import SHARED

RATES = entries(date(2025, 7, 1), "3.35", "4.1")
CHARGES = {
    "example": EXAMPLE,
    "halves": Case(
        EXAMPLE.terms, (Purchase("=1+1", "*", Decimal(1), Decimal("1.005")),), Figures(Decimal(32))
    ),
}
if SHARED.is_dir():
    CHARGES["reference"] = read_case(CaseFiles.in_folder(SHARED / "cases" / "gas-supply"))
RECOVERIES = {
    "gas": recovery_case(
        "gas_cost", {"interest": InterestMethod(), "opening_balance": Decimal(-75)}, interest=RATES
    ),
    "simple": recovery_case(
        "gas_cost", {"interest": InterestMethod("opening", False, Decimal(21))}, interest=RATES
    ),
    "mfc": recovery_case("mfc"),
    "carried": carried_mfc(),
    "corrected": corrected_mfc(),
    "groups": grouped_mfc_after_another(),
    "forward": forward_mfc(),
    "gas with a refund": gas_cost_with_refund(),
    "refund": refund_case(),
    "refund added": refund_case(interest_through=date(2025, 10, 1), added_in=(NOVEMBER, DECEMBER)),
    "por": recovery_case("por_charge"),
    "true-up": recovery_case("por_true_up", {"discount_percent": Decimal("1.8"), "decimals": 2}),
}


def paper(case):
    if isinstance(case, Case):
        return gas.workpaper(case, supply_charge(case))
    if isinstance(case, RefundCase):
        return _refund.workpaper(case, refund(case))
    return cost_recovery.workpaper(case, reconcile(case))


def paper_of_whole_months():
    """As the first version of the method stored a rate that ends in mid-month."""
    case = recovery_case("mfc", {"effective": date(2026, 1, 17), "until": date(2026, 2, 16)})
    return cost_recovery.workpaper(case, reconcile(recovery_case("mfc")))


@pytest.fixture(scope="module")
def worked_out(tmp_path_factory):
    books = {name: formulas(paper(case)) for name, case in (CHARGES | RECOVERIES).items()}
    books["dearer"], books["fewer"] = formulas(paper(EXAMPLE)), formulas(paper(RECOVERIES["mfc"]))
    named(books["dearer"], "Unit_cost").value = 4.5
    named(books["fewer"], "Sales_value").value = 900
    books["whole months"] = formulas(paper_of_whole_months())
    return recalculated(books, tmp_path_factory.mktemp("workpapers"))


@needs_libreoffice
@pytest.mark.parametrize("name", [*CHARGES, *RECOVERIES])
def test_every_formula_gives_the_engines_figure(name, worked_out):
    assert differences(paper((CHARGES | RECOVERIES)[name]), worked_out[name]) == []


@needs_libreoffice
def test_a_changed_input_reaches_the_rate(worked_out):
    dearer = replace(EXAMPLE, figures=replace(EXAMPLE.figures, unit_cost=Decimal("4.5")))
    assert differences(paper(dearer), worked_out["dearer"]) == []
    fewer = recovery_case("mfc", sales=entries(date(2025, 7, 1), 900, 1501))
    assert differences(paper(fewer), worked_out["fewer"]) == []


@needs_libreoffice
def test_a_result_stored_on_whole_months_has_a_workpaper_that_agrees_with_it(worked_out):
    assert differences(paper_of_whole_months(), worked_out["whole months"]) == []


def test_a_suppliers_name_stays_text():
    cell = formulas(paper(CHARGES["halves"]))["Purchases"]["A5"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
