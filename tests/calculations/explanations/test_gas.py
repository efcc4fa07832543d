from datetime import date
from decimal import Decimal

import pytest

from calculations.engine.cost_recovery import reconcile
from calculations.engine.gas.cost import supply_charge
from calculations.engine.interest import InterestMethod
from calculations.explanations import cost_recovery, gas
from tests.calculations.gas import EXAMPLE, carried_mfc, entries, grouped_mfc_after_another, recovery_case

CASES = [
    recovery_case(
        "gas_cost",
        {"interest": InterestMethod(), "opening_balance": Decimal(7)},
        interest=entries(date(2025, 7, 1), 12),
    ),
    recovery_case("mfc"),
    carried_mfc(),
    grouped_mfc_after_another(),
    recovery_case("por_charge"),
    recovery_case("por_true_up", {"discount_percent": Decimal("1.8")}),
]


@pytest.mark.parametrize(
    "figures",
    [
        gas.figures_of(EXAMPLE, supply_charge(EXAMPLE)),
        *(cost_recovery.figures_of(c, reconcile(c)) for c in CASES),
    ],
)
def test_every_sum_adds_up_and_every_part_leads_to_the_same_figure(figures):
    assert len(figures) > 10
    for figure in figures.values():
        assert figure.clause
        if figure.is_sum:
            assert (
                sum(-part.value if part.subtracted else part.value for part in figure.parts) == figure.value
            )
        assert all(figures[part.key].value == part.value for part in figure.parts if part.key)
