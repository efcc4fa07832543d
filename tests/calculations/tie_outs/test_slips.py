"""Both sides, on one seed. `measure` gives the manual's figures from others."""

import pytest

from tests.calculations.tie_outs import good, real
from tests.calculations.tie_outs.good_surcharges import (
    SHARED_SURCHARGES,
    invented_surcharges,
    shared_surcharge,
)
from tests.calculations.tie_outs.measure import plant
from tests.calculations.tie_outs.slips import SLIPS
from tests.shared import needs_shared

pytestmark = pytest.mark.slow

INVENTED = [*good.invented_cases(0), *invented_surcharges(0)]
# From the case alone, these are gross enough to show in any series.
GROSS = ("a thousand times", "the point dropped", "a month in thousands", "a month tenfold", "loaded twice")


def check(case):
    assert not case.report().warnings
    assert not case.report(None, case.evidence).warnings
    material = [x for x in plant(case, 0) if x.material]
    assert len(material) >= (15 if case.kind == "typed" else 30)
    assert [each.slip for each in material if not each.with_evidence] == []
    if case.kind != "typed":
        assert [each.slip for each in material if each.slip.endswith(GROSS) and not each.alone] == []


def test_there_are_at_least_thirty_kinds_of_slip_for_each_calculation():
    assert min(len(SLIPS[kind]) for kind in ("rdm", "gsc", "recovery", "surcharge")) >= 30


@pytest.mark.parametrize("case", INVENTED, ids=lambda case: case.name)
def test_an_invented_case_draws_no_warning_and_its_material_slips_are_caught(case):
    check(case)


@needs_shared
@pytest.mark.parametrize("name", ["gas-per-customer", "lighting-combined", "gas-supply"])
def test_a_reference_cases_material_slips_are_caught(name):
    check(good.shared_case(name))


@needs_shared
@pytest.mark.parametrize("name", good.SHARED_CASES)
def test_a_reference_case_draws_no_warning(name):
    case = good.shared_case(name)
    assert not case.report().warnings
    assert not case.report(None, case.evidence).warnings


@needs_shared
@pytest.mark.parametrize("name", SHARED_SURCHARGES)
def test_a_reference_surcharge_draws_no_warning(name):
    case = shared_surcharge(name)
    assert not case.report().warnings
    assert not case.report(None, case.evidence).warnings


@needs_shared
def test_real_residential_revenue_and_real_gas_prices_draw_no_warning():
    revenue = [row for row in real.eia("revenue_kusd", 1000) if row.service_class == "Residential"]
    reports = [*real.uploads("billed", revenue), *real.worksheets(12)]
    assert len(reports) == 156 + 158
    assert not any(report.warnings for report in reports)
