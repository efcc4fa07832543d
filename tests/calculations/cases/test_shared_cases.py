import json
from datetime import date
from decimal import Decimal

import pytest

from calculations.cases.folder import case_files, read_case, read_case_files
from calculations.engine.rdm.reconcile import reconcile
from calculations.workpapers.rdm import workpaper
from tests.calculations.workpapers.spreadsheets import (
    differences,
    formulas,
    needs_libreoffice,
    rate_of,
    recalculated,
    rows,
)
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared

FOLDERS = sorted(path.parent for path in SHARED.glob("cases/*/targets.csv"))
EXPECTED = {folder.name: json.loads((folder / "expected.json").read_text()) for folder in FOLDERS}
INTERIM = {name: date.fromisoformat(x["effective"]) for name, x in EXPECTED.items() if x["kind"] == "interim"}
each_case = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@each_case
def test_a_reference_case_gives_its_expected_figures(folder):
    expected = EXPECTED[folder.name]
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
        deferred = figures.get("deferred", figures["rate"] and "0")
        assert getattr(group.recovery, "deferred", None) == (deferred and Decimal(deferred))
        derived = [
            {"name": rate.name, "unit": rate.unit, "rate": str(value)} for rate, value in group.derived
        ]
        assert derived == figures.get("derived", [])
        assert (group.trigger_month and f"{group.trigger_month:%Y-%m}") == figures.get("trigger_month")


@each_case
def test_an_exported_reference_case_gives_the_same_result(folder):
    case, effective = read_case(folder), INTERIM.get(folder.name)
    again = read_case_files(case_files(case))
    assert reconcile(again, interim_effective=effective) == reconcile(case, interim_effective=effective)


@needs_libreoffice
def test_the_workpaper_of_each_other_utilitys_case_recalculates_to_its_expected_cents(tmp_path):
    cases = {folder.name: read_case(folder) for folder in FOLDERS if folder.name.startswith("other-")}
    papers = {
        name: workpaper(x, reconcile(x, interim_effective=INTERIM.get(name))) for name, x in cases.items()
    }
    worked_out = recalculated({name: formulas(each) for name, each in papers.items()}, tmp_path)
    assert worked_out
    for name, book in worked_out.items():
        assert differences(papers[name], book) == []
        rated = [group for group in EXPECTED[name]["groups"] if group["rate"]]
        assert [(row["Amount to recover"].value, rate_of(row)) for row in rows(book["Rate"])] == [
            (float(group["amount"]), float(group["rate"])) for group in rated
        ]
