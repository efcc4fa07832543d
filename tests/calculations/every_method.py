"""Cases of each method, for the tests that hold all of them to one rule. A new method adds its own."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.decoupling.preparing import BilledRate, Reconciliation
from calculations.engine.rdm.modified import Comparison, GroupTest
from calculations.runs.methods import METHODS
from calculations.supply.preparing import Month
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
from tests.calculations.invented import method
from tests.calculations.surcharge_cases import VARIETY
from tests.calculations.variety import RUNS


def _reconciliation(case, result):
    period = result.period
    return Reconciliation(case, period.through, period.effective if period.kind == "interim" else None)


def _with_bills_and_gas_tests():
    """$100 is deferred, of $300 and $100 more revenue. The third group's $5 is under 1% of its base."""
    tests = (
        GroupTest("Homes", Decimal(200), Decimal(500), Decimal(1000), True, Decimal(75)),
        GroupTest("Shops", Decimal(-50), Decimal(50), Decimal(1000), True, Decimal(25)),
        GroupTest("Farms", Decimal(5), Decimal(90), Decimal(1000), False),
    )
    return replace(
        _reconciliation(*RUNS["annual"]),
        comparison=Comparison(tests, Decimal(1), Decimal(100)),
        typical_usage={"Residential": Decimal(600)},
        other_rates=(
            BilledRate("Residential", "RDM Statement No. 1", Decimal("0.00041"), True, True),
            BilledRate("Residential", "RDM Statement No. 2", Decimal("0.002"), True, False),
        ),
    )


def _earning(purpose, **how):
    terms = {"interest": method(**how), "opening_balance": Decimal(7000)}
    if purpose == "por_true_up":
        terms["discount_percent"] = Decimal("1.8")
    return recovery_case(purpose, terms, interest=entries(date(2025, 7, 1), 12, 9))


CASES = {
    "rdm": {name: _reconciliation(*run) for name, run in RUNS.items()}
    | {"bills and gas tests": _with_bills_and_gas_tests()},
    "gsc": {"a month": Month(EXAMPLE, ("SC1",), None, (), True)},
    "gsc_refund": {
        "left to flow": refund_case(),
        "added": refund_case(interest_through=date(2025, 10, 1), added_in=(NOVEMBER, DECEMBER)),
    },
    "surcharge": {name: case for name, case in VARIETY.items() if case.charges},
    "recovery": {
        "gas cost": _earning("gas_cost"),
        "simple interest": _earning("mfc", balance="opening", compound=False, tax_percent=25),
        "carried": carried_mfc(),
        "corrected": corrected_mfc(),
        "groups": grouped_mfc_after_another(),
        "forward": forward_mfc(),
        "with a refund": gas_cost_with_refund(),
        "POR charge": recovery_case("por_charge"),
        "POR true-up": _earning("por_true_up"),
    },
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
