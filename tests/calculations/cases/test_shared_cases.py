import json
from datetime import date
from decimal import Decimal

import pytest

from calculations.cases.folder import case_files, read_case, read_case_files
from calculations.engine.rdm.reconcile import reconcile
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared

INTERIM = {"electric-interim": date(2014, 3, 1), "gas-late-interim": date(2013, 7, 1)}
FOLDERS = sorted(path.parent for path in SHARED.glob("cases/*/targets.csv"))
each_case = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@each_case
def test_a_reference_case_gives_its_expected_figures(folder):
    expected = json.loads((folder / "expected.json").read_text())
    result = reconcile(read_case(folder), interim_effective=INTERIM.get(folder.name))

    assert result.period.kind == expected["kind"]
    assert f"{result.period.through:%Y-%m}" == expected["through"]
    assert (result.trigger_month and f"{result.trigger_month:%Y-%m}") == expected["trigger_month"]
    for group, figures in zip(result.groups, expected["groups"], strict=True):
        assert (group.group.name, group.group.unit) == (figures["name"], figures["unit"])
        for key in ("target", "actual", "variance", "collected", "interest", "balance"):
            assert getattr(group, key) == Decimal(figures[key])
        for key in ("amount", "quantity", "rate"):
            assert getattr(group.recovery, key, None) == (figures[key] and Decimal(figures[key]))


@each_case
def test_an_exported_reference_case_gives_the_same_result(folder):
    case, effective = read_case(folder), INTERIM.get(folder.name)
    again = read_case_files(case_files(case))
    assert reconcile(again, interim_effective=effective) == reconcile(case, interim_effective=effective)
