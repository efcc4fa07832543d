from datetime import date

import pytest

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
        (["1/2/2014", "1/3/2014", "1/4/2014"], "2014-02"),
    ],
)
def test_day_or_month_first_is_decided_from_the_whole_column(cells, first):
    assert months(*cells)[0] == first


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["3/4/2014"], 'A2 (month) is "3/4/2014", which could be March 4, 2014 or April 3, 2014'),
        (["1/2/2014"], "could be January 2, 2014 or February 1, 2014"),
        (
            ["1/13/2014", "13/1/2014"],
            'A3 (month) is "13/1/2014", but other dates in this file have the month first',
        ),
    ],
)
def test_day_or_month_first_is_never_guessed(cells, message):
    assert message in refusal(targets(*cells), "targets")


def test_an_effective_date_keeps_its_day_and_need_not_be_the_first():
    assert read("effective,percent\n7/15/2014,3\n", "interest").entries()[0].month == date(2014, 7, 15)
    assert "could be July 1, 2014 or January 7, 2014" in refusal(
        "effective,percent\n7/1/2014,3\n", "interest"
    )
