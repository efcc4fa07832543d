from datetime import date

import pytest

from calculations.intake.names import Names
from tests.calculations.intake.files import figures, read, refusal


def targets(*cells):
    return "month,class,target\n" + "".join(f'"{cell}",SC1,5\n' for cell in cells)


def months(*cells):
    return [month for month, *_ in figures(targets(*cells), "targets")]


def test_months_are_read_as_people_write_them():
    forms = "2014-01|1/2014|Jan-14|January 2014|201401|1/1/2014|41640|JAN2014|2014-01-31T00:00:00|20140115"
    forms += "|1-Jan-14|Jan. 5, 2014|2014/1|01.2014|1/1/14 12:00 AM|2014 Jan|2014M01"
    assert months(*forms.split("|")) == ["2014-01"] * 17


@pytest.mark.parametrize(
    "cell", ["2014-13", "14-Jan", "1/14", "January", "2014", "2014.1", "0001-01", "2/30/2014"]
)
def test_a_month_that_is_incomplete_or_impossible_is_refused(cell):
    assert f'cell A2 (month) is "{cell}", which is not a month' in refusal(targets(cell), "targets")


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["3/4/2014", "3/13/2014"], "2014-03"),
        (["3/4/2014", "13/3/2014"], "2014-04"),
        (["2/1/2014"], "2014-02"),
        (["3/4/2014"], "2014-03"),
        (["1/2/2014", "1/3/2014", "1/4/2014"], "2014-02"),
    ],
)
def test_day_or_month_first_is_decided_from_the_whole_column(cells, first):
    assert months(*cells)[0] == first


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["3.4.2014"], 'A2 (month) is "3.4.2014", which could be March 4, 2014 or April 3, 2014'),
        (
            ["1/13/2014", "13/1/2014"],
            'A3 (month) is "13/1/2014", but other dates in this file have the month first',
        ),
    ],
)
def test_dates_with_points_or_in_both_orders_are_refused(cells, message):
    assert message in refusal(targets(*cells), "targets")


def test_an_effective_date_keeps_its_day_and_need_not_be_the_first():
    assert read("effective,percent\n7/15/2014,3\n", "interest").entries()[0].month == date(2014, 7, 15)


def test_the_month_comes_first_in_new_york_and_a_note_says_so():
    table = read("effective,percent\n7/1/2014,3\n", "interest")
    assert table.entries()[0].month == date(2014, 7, 1)
    assert table.notes == ('Read dates with the month first: "7/1/2014" is July 1, 2014.',)
    assert not table.warnings


def test_dates_that_would_all_be_firsts_the_other_way_round_are_a_warning():
    (warning,) = read("effective,percent\n1/1/2014,3\n1/7/2014,4\n", "interest").warnings
    assert '"1/7/2014" was read as January 7, 2014' in warning


def test_posting_periods_are_months():
    assert months("001.2014", "2014001", "2014/001", "012/2014") == ["2014-01"] * 3 + ["2014-12"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("013.2014", "closing periods"),
        ("2014000", "opening"),
        ("FY14 P01", "fiscal period"),
        ("P03-2014", "fiscal period"),
        ("13-Sep", "a day or a year"),
        ("Sep", "no year"),
    ],
)
def test_a_period_that_is_no_calendar_month_is_refused_as_what_it_is(cell, cause):
    assert cause in refusal(targets(cell), "targets")


def test_numbered_periods_from_one_may_be_fiscal_unless_the_rate_year_starts_in_january():
    table = targets("201401", "201402")
    assert "fiscal periods" in read(table, "targets", Names(first_month=9)).warnings[0]
    assert not read(table, "targets", Names(first_month=1)).warnings


def test_a_year_that_excel_took_for_a_day_is_a_warning():
    (warning,) = read(targets("2026-12-25", "2026-01-26"), "targets").warnings
    assert "may mean December 2025" in warning
    for days in (("2026-01-15", "2026-02-15"), ("2026-01-31", "2026-02-28")):
        assert not read(targets(*days), "targets").warnings
