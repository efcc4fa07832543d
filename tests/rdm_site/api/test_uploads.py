import pytest

from calculations.inputs.models import Upload
from tests.rdm_site.api import journeys
from tests.rdm_site.api.clients import causes, file
from tests.rdm_site.api.journeys import billed


@pytest.fixture
def charge(as_analyst, schedule):
    return journeys.open_books(as_analyst, schedule.pk)[0]


def counted(api, charge):
    return [each["value"] for each in api.all(f"charges/{charge}/inputs/", table="billed")]


def test_posting_a_month_twice_never_doubles_it(as_analyst, charge):
    rows = billed("2024-01", "2024-01", "600.10") + billed("2024-01", "2024-01", "300.20")
    as_analyst.load(charge, "billed", rows)
    again = as_analyst.load(charge, "billed", rows)
    as_analyst.post(f"uploads/{again['id']}/confirm/", status=422)
    assert counted(as_analyst, charge) == ["900.30"]


def test_a_correction_shows_its_difference_and_can_be_withdrawn(as_analyst, charge):
    as_analyst.load(charge, "billed", billed("2024-01", "2024-01", "900.00"))
    rows = billed("2024-01", "2024-01", "950.50")
    upload = as_analyst.post("uploads/from-rows/", charge=charge, table="billed", rows=rows)
    assert upload["preview"]["total"] == {"uploaded": "950.50", "replaced": "900.00", "difference": "50.50"}
    assert counted(as_analyst, charge) == ["900.00"]
    as_analyst.post(f"uploads/{upload['id']}/confirm/", latest_version=0, status=422)
    as_analyst.post(f"uploads/{upload['id']}/confirm/", latest_version=1)
    assert counted(as_analyst, charge) == ["950.50"]
    as_analyst.post(f"uploads/{upload['id']}/withdraw/", reason="The wrong month.")
    assert counted(as_analyst, charge) == ["900.00"]
    assert [each["id"] for each in as_analyst.all("uploads/", status="withdrawn")] == [upload["id"]]


@pytest.mark.parametrize(
    ("number", "kept"),
    [
        ("1234567890123.123456", "1234567890123.123456"),
        ("1.234", "1.234"),
        ("-1.5e3", "-1500"),
        ("0.10", "0.10"),
    ],
)
def test_a_json_number_in_a_row_is_kept_digit_for_digit(as_analyst, charge, number, kept):
    row = f'{{"month": "2024-01", "class": "SC1", "component": "energy_charge", "amount": {number}}}'
    upload = as_analyst.send(
        "POST", "uploads/from-rows/", f'{{"charge": {charge}, "table": "billed", "rows": [{row}]}}'
    )
    assert upload["preview"]["total"]["uploaded"] == kept


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"amount": None}, "plain decimal"),
        ({"amount": "1,5"}, "plain decimal"),
        ({"amount": "1e400"}, "too large"),
        ({"class": "SC99"}, "SC99"),
        ({"class": "S\0"}, "not text"),
        ({"class": ["SC1"]}, "string or a number"),
        ({"month": "Smarch"}, "Smarch"),
        ({"amuont": "1"}, "no column named amuont"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(as_analyst, charge, change, cause):
    rows, before = billed("2024-01", "2024-02", "900"), Upload.objects.count()
    rows[1] |= change
    error = as_analyst.post(
        "uploads/from-rows/", charge=charge, table="billed", name="feb.csv", rows=rows, status=422
    )
    assert cause in causes(error)
    assert {(each["file"], each["row"]) for each in error["problems"]} == {("feb.csv", 3)}
    assert Upload.objects.count() == before


def test_every_problem_in_a_file_comes_with_its_row(as_analyst, charge):
    bad = file(
        "x.csv", "month,class,component,amount\n2024-01,SC1,energy_charge,\n2024-02,SC9,energy_charge,1\n"
    )
    error = as_analyst.attach("uploads/from-file/", charge=charge, table="billed", file=bad, status=422)
    assert [(each["file"], each["row"]) for each in error["problems"]] == [("x.csv", 2), ("x.csv", 3)]
