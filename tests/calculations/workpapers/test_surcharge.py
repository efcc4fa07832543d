"""One run of LibreOffice serves every test here."""

import json
import random
from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.cases._surcharge import read_case
from calculations.engine._surcharge.case import Group, Part
from calculations.engine._surcharge.statement import compute
from calculations.workpapers._surcharge import workpaper
from tests.calculations.surcharge_cases import (
    CASE,
    METERS,
    SHARED_FOLDERS,
    STORMS,
    VARIETY,
    allocator,
    case,
    first_filing,
    gathered,
    statement,
)
from tests.calculations.workpapers.spreadsheets import (
    differences,
    formulas,
    named,
    needs_libreoffice,
    recalculated,
    rows,
)


def large_sums_among_twenty():
    """Cents times a weight has more digits than a float, and half the groups tie."""
    draw = random.Random(3)
    groups = tuple(Group(f"Group {n}", (f"SC{n}",), "kWh", 6) for n in range(20))
    percents = [Decimal(draw.randint(450_000, 500_000)) / 10**5 for _ in range(9)] + [Decimal("4.99999")] * 10
    weights = allocator("A", **{f"SC{n}": x for n, x in enumerate([*percents, 100 - sum(percents)])})
    parts = (
        Part(f"Part {n}", Decimal(draw.randint(-(10**11), 10**11)) / 100, allocator="A") for n in range(12)
    )
    charge = first_filing(*parts, groups=groups)
    return statement(
        replace(
            charge,
            allocators=weights,
            forecast=tuple(replace(x, value=x.value * 977) for x in charge.forecast),
        )
    )


CASES = VARIETY | {folder.name: read_case(folder) for folder in SHARED_FOLDERS}
CASES["large sums"] = large_sums_among_twenty()
EDITED = case(
    {
        "allocators": allocator("Lines", SC1="33.33", SC1C=10, SC2="51.67", SC7=5),
        "costs": (replace(CASE.costs[0], value=Decimal("-77.77")), *CASE.costs[1:]),
    },
    parts=(replace(STORMS, over_months=7), METERS),
    cap=Decimal(3000),
    interest=replace(CASE.terms.interest, projected=True, compound=False),
)


@pytest.fixture(scope="module")
def papers():
    return {name: workpaper(each, compute(each)) for name, each in CASES.items()}


@pytest.fixture(scope="module")
def worked_out(papers, tmp_path_factory):
    books = {name: formulas(content) for name, content in papers.items()}
    books["edited"] = edited = formulas(papers["plain"])
    percents = rows(edited["Allocators"])
    percents[0]["Percent"].value, percents[2]["Percent"].value = 33.33, 51.67
    named(edited, "Costs_value").value = -77.77
    named(edited, "Parts_taken").offset(column=-1).value = 7
    for name, value in (("Limit_cap", 3000), ("Interest_projected", "Yes"), ("Interest_compound", "No")):
        named(edited, name).value = value
    return recalculated(books, tmp_path_factory.mktemp("surcharges"))


@needs_libreoffice
@pytest.mark.parametrize("name", CASES)
def test_every_formula_recalculates_to_the_engines_figure(name, papers, worked_out):
    assert differences(papers[name], worked_out[name]) == []
    billed = [
        row["Rate billed"].value for row in rows(worked_out[name]["Summary"]) if row["Line"].value == "Total"
    ]
    assert billed == [float(each.rate) for each in compute(CASES[name]).totals]


@needs_libreoffice
@pytest.mark.parametrize("folder", SHARED_FOLDERS, ids=lambda folder: folder.name)
def test_a_reference_case_recalculates_to_its_expected_cents(folder, worked_out):
    headings = {"true_up": "True-up", "deferred": "Deferred", "amount": "Amount", "rate": "Rate"}
    expected = json.loads((folder / "expected.json").read_text())["groups"]
    found = rows(worked_out[folder.name]["Rates"])[:-1]
    assert [[row[x].value for x in headings.values()] for row in found] == [
        [float(g[x]) for x in headings] for g in expected
    ]


@needs_libreoffice
def test_changed_inputs_flow_through_to_the_rates(worked_out):
    found = rows(worked_out["edited"]["Rates"])[:-1]
    groups = compute(statement(EDITED)).charges[0].groups
    assert [(x["Deferred"].value, x["Rate"].value) for x in found] == [
        (float(x.deferred), float(x.rate)) for x in groups
    ]


def test_a_users_text_stays_text():
    name = '=HYPERLINK("Costs_value")'
    given = statement(
        first_filing(Part(name, Decimal(5), group="Homes"), title=name),
        gathered=[gathered(f"{name} 2", "all", 1)],
    )
    cells = [
        cell
        for sheet in formulas(workpaper(given, compute(given)))
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert {cell.data_type for cell in cells if "HYPERLINK" in str(cell.value)} == {"s"}
