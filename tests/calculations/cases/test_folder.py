import io
import zipfile
from contextlib import suppress
from dataclasses import fields, replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.cases.files import CaseFiles
from calculations.cases.folder import case_files, read_case, read_case_files
from calculations.cases.zips import unzip_files
from calculations.engine.entries import Origin
from calculations.engine.rdm.case import ClassSpan, ContinuingRate, Correction, DerivedRate, Terms
from calculations.engine.rdm.reconcile import reconcile
from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from filings.archives import zipped
from filings.refusal import Refusal
from tests.calculations import invented
from tests.calculations.intake.files import workbook

CASE = invented.busy_case()
FILES = case_files(CASE)
TERMS = FILES["terms.toml"].decode()


def refusal(files):
    with pytest.raises(Refusal) as caught:
        read_case_files(files)
    return str(caught.value)


def without(*names):
    return {name: data for name, data in FILES.items() if name not in names}


def test_an_exported_case_reads_back_from_a_folder_with_the_same_rows_and_result(tmp_path):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    case = read_case(tmp_path)
    assert reconcile(case) == reconcile(CASE)
    assert case.adjustments == CASE.adjustments


def test_every_term_survives_export():
    group = replace(
        CASE.terms.groups[0],
        continuing=(ContinuingRate(Decimal("4.10E-7"), date(2025, 4, 1), "Statement 3"),),
        interim_percent=Decimal("37.5"),
        cap_percent=Decimal("2.50"),
        derived=(DerivedRate("Standby", ("SC7", "SC7A"), "contract kW", 2, Decimal("0.80")),),
    )
    terms = replace(
        CASE.terms,
        company='The "Example" Caf\u00e9 \\ Company',
        groups=(group,),
        basis="revenue_per_customer",
        customer_count="annual_average",
        interest=invented.method(tax_percent="26.135", balance="opening", compound=False, projected=True),
        interim=replace(CASE.terms.interim, notice_days=12, shared=True, met_in=date(2024, 3, 1)),
        issued_by="Vice President, Rates",
        statement_number=7,
        ended=date(2024, 6, 1),
        runs_through=date(2024, 9, 1),
        clauses=(("variance", "3.b"), ("interest", "3.c")),
        spans=(ClassSpan(group.classes[0], date(2024, 2, 1), date(2024, 11, 1)),),
        corrects=Correction("RDM Statement No. 6", date(2026, 2, 1), ("SC1",)),
        recovery_months=18,
        notice_basis="business",
        interest_starts="year_end",
        mid_month="next",
    )
    assert [each.name for each in fields(Terms) if getattr(terms, each.name) == each.default] == []
    alone = invented.interim(
        amount=5, notice_basis="business", base="whole_year", scope="group", minimum_months=1, months=7
    )
    for each in (terms, replace(terms, interim=None), replace(terms, basis="revenue", interim=alone)):
        assert read_case_files(case_files(replace(CASE, terms=each))).terms == each


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_terms_are_read_in_every_encoding(encoding):
    text = TERMS.replace("Example", "Caf\u00e9").replace("\n", "\r\n")
    assert read_case_files(FILES | {"terms.toml": text.encode(encoding)}).terms.company.startswith(
        "Caf\u00e9 "
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "opening_balance",
            "opening_balence",
            '"opening_balence" in group "Residential" is not a known key. Did you mean opening_balance?',
        ),
        ("[interest]", "[intrest]", "Did you mean interest?"),
        ("company =", "# company =", "company is missing"),
        (
            "decimals = 6",
            "decimals = 99",
            'decimals in group "Residential" must be a whole number from 0 to 12',
        ),
        ("decimals = 6", "decimals = true", "must be a whole number"),
        ("-250000.25", "nan", 'opening_balance in group "Residential" must be a number'),
        ("-250000.25", "1e999999999", "must be a number"),
        ("-250000.25", "9" * 5000, "not valid TOML"),
        ("-250000.25", "-250,000.25", "not valid TOML"),
        ("compound = true", 'compound = "no"', 'compound in [interest] must be true or false, not "no"'),
        ("tax_percent = 0", "tax_percent = 101", "at most 100"),
        ('"either"', '"both"', 'rule in [interim] must be "amount" or'),
        ('"2024-12"', '"2024-13"', "last in [rate_year] must be a month"),
        ("2025-03-01", "9999-03-01", "effective in [annual] must be a date"),
        ('"SC3"', '"SC1"', "Class SC1 is listed more than once"),
        ("shared = false", 'met_in = "2024-02"', "applies only with shared = true"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_term_is_refused_by_name(old, new, message):
    found = refusal(FILES | {"terms.toml": TERMS.replace(old, new, 1).encode()})
    assert found.startswith("terms.toml: ")
    assert message in found


@settings(max_examples=150, derandomize=True, database=None, deadline=None)
@given(
    st.sampled_from([line for line in TERMS.splitlines() if " = " in line]),
    st.sampled_from(
        ['""', "-1", "0", "1e12", "inf", "true", "[]", "[1]", "[{}]", "{}", "2199-12-31", "12:00:00"]
    ),
)
def test_any_value_for_a_term_is_used_or_refused(line, value):
    text = TERMS.replace(line, f"{line.partition(' = ')[0]} = {value}", 1)
    with suppress(Refusal):
        assert reconcile(read_case_files(FILES | {"terms.toml": text.encode()})).groups


def test_a_workbook_stands_for_a_csv_but_not_beside_it():
    book = {"Billed.XLSX": workbook(Data=[line.split(",") for line in FILES["billed.csv"].decode().split()])}
    case = read_case_files(without("billed.csv") | book)
    assert reconcile(case) == reconcile(CASE)
    assert case.billed[0].origin == Origin("Billed.XLSX", 2)
    assert refusal(FILES | book) == "The input folder has billed.csv and Billed.XLSX. Keep only one of them."


@pytest.mark.parametrize(
    "name", ["colections.csv", "collections.numbers", "collections (1).csv", "collections.csv.txt"]
)
def test_an_optional_table_under_a_wrong_name_is_not_passed_over(name):
    assert refusal(without("collections.csv") | {name: b""}).startswith(f"{name}: this file is not read")


def test_the_problems_of_all_files_come_together():
    bad = {
        "terms.toml": TERMS.replace('"kW"', "5").encode(),
        "interest.csv": b"effective,percent\n2024-01-01,\n",
    }
    assert refusal(without("targets.csv") | bad).splitlines() == [
        'terms.toml: The term unit of General service must name a unit, such as kWh or percent, not "5".',
        "The input folder has no targets.csv or targets.xlsx.",
        "interest.csv, row 2: cell B2 (deposit rate) is empty.",
    ]


def test_a_folder_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(Refusal, match="cannot be read as an input folder"):
        read_case(tmp_path / "absent")


def test_a_zip_depends_only_on_its_files():
    packed = zipped(FILES)
    assert packed == zipped(dict(FILES))
    assert {member.date_time[0] for member in zipfile.ZipFile(io.BytesIO(packed)).infolist()} == {1980}
    assert unzip_files(packed) == FILES


def test_a_zip_may_have_an_enclosing_folder_and_desktop_litter():
    enclosed = {f"2024/case/{name}": data for name, data in FILES.items()}
    assert unzip_files(zipped(enclosed | {"__MACOSX/._terms.toml": b"", ".DS_Store": b""})) == FILES


def test_a_zip_that_is_damaged_or_expands_enormously_is_refused():
    with pytest.raises(Refusal, match="cannot be read as a zip"):
        unzip_files(zipped(FILES)[:-30])
    with pytest.raises(Refusal, match="expands to 20 MB"):
        unzip_files(zipped({"billed.csv": bytes(20 << 20)}))


def test_a_table_may_have_any_ending_and_its_csv_comes_first():
    assert reconcile(
        read_case_files(without("billed.csv") | {"billed.txt": FILES["billed.csv"]})
    ) == reconcile(CASE)
    files = CaseFiles.in_memory(FILES | {"billed.xls": b"an earlier export"})
    assert files.table(TABLES["billed"], Names()).row_count == len(CASE.billed)
    assert files.warnings == ["Did not read billed.xls, since the folder has this table as CSV or .xlsx."]
