from decimal import Decimal

import pytest

from tests.calculations.intake.files import refusal, values


def targets(*cells, delimiter=","):
    rows = [["month", "class", "target"], *(["2014-01", "SC1", f'"{cell}"'] for cell in cells)]
    return "\n".join(map(delimiter.join, rows))


@pytest.mark.parametrize(
    ("value", "forms"),
    [
        ("1234.5", ["$1,234.50", " $ 1,234.50 ", "+1234.5", "1.2345E+03", "1\u00a0234,50", "1.234,50"]),
        ("-1234.5", ["(1,234.50)", "($1,234.50)", "$(1,234.50)", "1234.50-", "-$1,234.50", "\u22121234.50"]),
        ("0", ["-", " $ -   ", "\u2013", "\u2014", "(0.00)"]),
        ("1234", ["1,234", "1234."]),
        ("1234.56", ["1234.5600000000002", "1234.5599999999999"]),
        ("28.123456789012345", ["28.123456789012345"]),
    ],
)
def test_figures_are_read_as_people_write_them(value, forms):
    assert {form: values(targets(form), "targets") for form in forms} == {
        form: [Decimal(value)] for form in forms
    }


@pytest.mark.parametrize(
    "cell",
    [
        "NaN",
        "inf",
        "1e13",
        "1e-999",
        "1_000",
        "(-5)",
        "(5",
        "-5-",
        "5%",
        "1,23,4",
        "1.2.3",
        "12 34",
        ".",
        "$",
        "#N/A",
    ],
)
def test_what_is_not_a_sensible_figure_is_refused(cell):
    assert "row 2: cell C2 (target)" in refusal(targets(cell), "targets")


def test_the_decimal_mark_comes_from_evidence_anywhere_in_the_file():
    assert values(targets("1.234", *["7"] * 999, "5,50", delimiter=";"), "targets")[0] == 1234
    assert values(targets("1.234", "5.50", delimiter=";"), "targets")[0] == Decimal("1.234")
    assert values(targets("1,234", "0,125"), "targets")[0] == Decimal("1.234")


def test_a_decimal_mark_with_no_evidence_or_against_it_is_refused():
    assert 'C2 (target) is "1.234", which could be 1.234 or 1234' in refusal(
        targets("1.234", delimiter=";"), "targets"
    )
    assert 'C3 (target) is "5,50", but' in refusal(targets("1.25", "5,50"), "targets")


def test_a_percent_has_no_thousands_and_may_have_its_sign():
    table = "effective;percent\n2014-01-01;3,125\n2015-01-01;3,5 %\n"
    assert values(table, "interest") == [Decimal("3.125"), Decimal("3.5")]
