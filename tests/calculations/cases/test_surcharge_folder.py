import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.cases._surcharge import CaseFolder, case_files, read_case, read_case_files
from calculations.engine._surcharge.statement import compute
from calculations.engine._tie_outs import Evidence, Thresholds
from calculations.intake._surcharge_tables import (
    ALLOCATORS,
    COLLECTIONS,
    COST_FORECAST,
    COSTS,
    INTEREST,
    names_in,
)
from filings.refusal import Refusal
from tests.calculations.intake.files import read, workbook
from tests.calculations.surcharge_cases import CASE, SHARED_FOLDERS, STORMS, TERMS, VARIETY, allocator
from tests.shared import needs_shared

NAMES = names_in(TERMS)


def refusal(files):
    with pytest.raises(Refusal) as caught:
        compute(read_case_files(files))
    return str(caught.value)


@needs_shared
@pytest.mark.parametrize("folder", SHARED_FOLDERS, ids=lambda folder: folder.name)
def test_a_reference_case_gives_its_rates_and_survives_export(folder):
    result = compute(case := read_case(folder))
    expected = json.loads((folder / "expected.json").read_text())["groups"]
    assert [each.rate for each in result.charges[0].groups] == [Decimal(each["rate"]) for each in expected]
    assert compute(read_case_files(case_files(case))) == result


@pytest.mark.parametrize("name", VARIETY)
def test_an_exported_case_reads_back(name):
    case, again = VARIETY[name], read_case_files(case_files(VARIETY[name]))
    assert compute(again) == compute(case)
    assert [each.terms for each in again.charges] == [each.terms for each in case.charges]
    assert again.gathered == case.gathered


def test_evidence_is_exported_with_its_charge():
    evidence = Evidence(
        Thresholds(far_percent=Decimal(9)),
        earlier={"allocators": allocator("Lines", date(2020, 1, 1), SC1=100)},
        last_parts={"Storms": Decimal(1)},
        order_totals={"Meters": Decimal(2)},
        last_rates={"Homes": Decimal("0.1")},
    )
    folder = CaseFolder.in_memory(case_files(VARIETY["several"], [evidence]))
    folder.read()
    first, *others = folder.evidence
    assert (replace(first, earlier={}), others) == (replace(evidence, earlier={}), [Evidence()] * 2)
    assert [(row.month.year, row.value) for row in first.earlier["allocators"]] == [(2020, 100)]


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("terms.toml", "over_months", "over_month", "Did you mean over_months?"),
        ("terms.toml", 'last = "2025-02"', "", "last in [period] is missing"),
        ("terms.toml", "notice_days = 15", "notice_days = 731", "from 0 to 730"),
        ("terms.toml", "notice_days", 'gap_from = "2025-03"\nnotice_days', "only where there is no [period]"),
        (
            "terms.toml",
            "[interest]",
            "[limit]\ncap = -1\n[interest]",
            "cap in [limit] must be a number, at least 0",
        ),
        (
            "terms.toml",
            "[interest]",
            "[tie_outs.last_parts]\nStorm = 1\n[interest]",
            "Storm in [tie_outs.last_parts]",
        ),
        ("costs.csv", "Meters", "Metres", "costs.csv, row 3: part Metres is unknown"),
        ("interest.csv", "2025-01-01,12", "", "interest"),
    ],
)
def test_a_fault_in_a_file_is_named(file, old, new, cause):
    files = case_files(VARIETY["plain"])
    assert cause in refusal(files | {file: files[file].replace(old.encode(), new.encode())})


def test_faults_of_the_terms_and_of_the_tables_are_named_together():
    files = case_files(VARIETY["plain"])
    files["terms.toml"] = files["terms.toml"].replace(b'group = "Shops"', b'group = "Farms"')
    causes = refusal(files | {"costs.csv": files["costs.csv"].replace(b"Meters", b"Metres")})
    assert ("terms.toml: Part Meters names group Farms" in causes, "row 3: part Metres" in causes) == (
        True,
        True,
    )


def test_no_part_of_a_statement_of_several_goes_missing_in_silence():
    files = case_files(VARIETY["several"])
    for lost, cause in (("02-", "no 02-bill-credit/terms.toml"), ("gathered", "no gathered.csv")):
        assert cause in refusal({name: x for name, x in files.items() if not name.startswith(lost)})
    assert "folder more has a charge" in refusal(files | {"more/terms.toml": b""})
    wrong = {"01-storm-surcharge/costs.csv": b"month,part,amount\n2025-01,Storms,x\n"}
    assert "01-storm-surcharge/costs.csv, row 2" in refusal(files | wrong)


def test_a_gathered_line_or_a_table_is_never_emptied_in_silence():
    files = case_files(VARIETY["several"])
    rates = files["gathered.csv"]
    assert "gathered.csv, row 2" in refusal(files | {"gathered.csv": rates.replace(b"0.0004", b"")})
    assert "row 2: a gathered rate needs" in refusal(files | {"gathered.csv": rates.replace(b"kWh", b"")})
    assert "has no rate" in refusal(files | {"gathered.csv": rates.splitlines()[0]})
    folder = CaseFolder.in_memory(case_files(VARIETY["plain"]) | {"costs.csv": b"month,part,amount\n"})
    folder.read()
    assert folder.root.warnings == ["costs: the file has no rows, so there are taken to be none."]


def figures(content, columns, names=NAMES):
    return {(x.month, x.service_class, x.label, x.value) for x in read(content, columns, names).entries()}


@pytest.mark.parametrize("columns", [COSTS, COST_FORECAST], ids=lambda columns: columns.name)
@pytest.mark.parametrize(
    "content",
    [
        "Month,Program,Cost\nJan 2025,storms,600\nJan 2025,Storms,400\nJan 2025,METERS,100\n"
        "Feb 2025,Storms,2000\nMar 2025,Storms,500\nTotal,,3600\n",
        "Month,Storms,Meters,Total\n2025-01,1000,100,1100\n2025-02,2000,,2000\n2025-03,500,,500\n",
        'Deferrals\n\n,Jan-25,Feb-25,Mar-25\nStorms,"$1,000.00","$2,000.00",$500.00\nMeters,$100.00,,\n',
        "month;deferral;amount\n2025-01;Storms;1000,00\n2025-01;Meters;100,00\n"
        "2025-02;Storms;2000,00\n2025-03;Storms;500,00\n",
    ],
)
def test_costs_in_any_layout(content, columns):
    assert figures(content, columns) == {(x.month, "", x.label, x.value) for x in CASE.costs}


def test_the_only_part_need_not_be_named():
    table = read("month,amount\n2025-01,5\n", COSTS, names_in(replace(TERMS, parts=(STORMS,))))
    assert (table.entries()[0].label, table.notes) == (
        "Storms",
        ("No column names the part, so every row is for Storms.",),
    )
    with pytest.raises(Refusal, match="part"):
        read("month,amount\n2025-01,5\n", COSTS, NAMES)


@pytest.mark.parametrize(
    "content",
    [
        "Allocator,Service class,Share\nLines,SC 1,50%\nLines,SC 1C,10%\nLines,SC 2,35%\n"
        "Lines,SC 7,5%\nLines,Total,100%\n",
        "class,Lines\nSC1,50\nSC1C,10\nSC2,35\nSC7,5\nTotal,100\n",
        "allocator,SC1,SC1C,SC2,SC7,Total\nLines,50,10,35,5,100\n",
        "class,percent\nSC1,50\nSC1C,10\nSC2,35\nSC7,5\n",
        workbook(
            Allocators=[["Class", "Lines"], ["SC1", 0.5], ["SC1C", 0.1], ["SC2", 0.35], ["SC7", 0.05]],
            formats={f"B{row}": "0.00%" for row in range(2, 6)},
        ),
    ],
    ids=range(5),
)
def test_allocators_in_any_layout(content):
    assert figures(content, ALLOCATORS) == {
        (date.min, x.service_class, "Lines", x.value) for x in CASE.allocators
    }


def test_dated_allocators_collections_and_interest_as_people_head_them():
    day = date(2025, 1, 1)
    assert figures("Effective date,class,Lines\n2025-01-01,SC1,100\n", ALLOCATORS) == {
        (day, "SC1", "Lines", 100)
    }
    assert figures("Month,SC 1,SC 2\nJan 2025,(5.00),7\n", COLLECTIONS) == {
        (day, "SC1", "", -5),
        (day, "SC2", "", 7),
    }
    assert figures("Effective,Cost of capital\n2025-01-01,8.6%\n", INTEREST) == {
        (day, "", "", Decimal("8.6"))
    }
