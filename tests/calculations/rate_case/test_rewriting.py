from decimal import Decimal

import pytest

from calculations._rate_case.leaves import BaseLeaf
from calculations._rate_case.rewriting import text_for
from filings.refusal import Refusal
from filings.tariff._leaf_rates import applying, figures_of
from filings.tariff.models import Document
from tests.calculations.rate_case.order import DAYS


def rewritten(text, *years):
    base = BaseLeaf(Document(series="12"), text, list(applying(figures_of(text), DAYS[0]).values()))
    return text_for(base, DAYS[: len(years)], [list(map(Decimal, year.split())) for year in years])


@pytest.mark.parametrize(
    ("old", "value", "new"),
    [
        ("$11.84", "12.30", "$12.30"),
        ("$ 999.00", "1020.00", "$ 1,020.00"),
        ("$1200.00", "1300.00", "$1300.00"),
        ("$.0450", "0.0460", "$.0460"),
        ("**$5.00** per month*", "6.00", "**$6.00** per month*"),
        ("($0.00305)", "-0.00310", "($0.00310)"),
        ("$(0.00305)", "0.00010", "$0.00010"),
        ("$0.12 CR", "-0.13", "$0.13 CR"),
        ("-$0.12", "0.00", "$0.00"),
        ("$0.12", "-0.13", "($0.13)"),
        ("4.712¢", "4.935", "4.935¢"),
        ("4.712 cents", "-1.000", "(1.000 cents)"),
        ("1.50%", "1.25", "1.25%"),
        ("0.0450", "0.0000001", "0.0000001"),
        ("$5.00 plus tax", "6.00", "$6.00 plus tax"),
    ],
)
def test_a_new_figure_is_written_as_the_old_one_was_and_nothing_else_changes(old, value, new):
    text = "1. Rule 11.84 applies.\n\n|  Charge | Rate |\n|---|---|\n| Service |  {} |\n\nEnd."
    assert rewritten(text.format(old), value) == text.format(new)


def test_equal_figures_are_told_apart_by_their_place():
    text = "| | Summer | Winter |\n| --- | --- | --- |\n| Demand | {} | {} |\n\nThe least bill is {} in all."
    assert rewritten(text.format("$5", "$5", "$5"), "10 5 7") == text.format("$10", "$5", "$7")


DATES = "Effective March 1, 2020 | < | Effective March 1, 2021 | <"
IN_COLUMNS = f"""Before.

|  | {DATES} |
| Charge | Summer | Winter | Summer | Winter |
| --- | --: | --: | --: | --: |
| Customer | $11.00 | < | $12.00 | < |
| Demand | $5.10 | $4.00 | $5.20 | $4.00 |

After."""


def test_years_become_date_columns():
    text = "Before.\n\n| Charge | Summer | Winter |\n| --- | --- | --- |\n| Customer | $10.00 | < |\n"
    text += "| Demand | $5.00 | $4.00 |\n\nAfter."
    assert rewritten(text, "11.00 5.10 4.00", "12.00 5.20 4.00") == IN_COLUMNS


def test_the_last_case_s_date_columns_give_way_to_the_new_ones():
    text = IN_COLUMNS.replace("2020", "2017").replace("2021", "2018").replace("$1", "$")
    assert rewritten(text, "11.00 5.10 4.00", "12.00 5.20 4.00") == IN_COLUMNS
    single = rewritten(text, "11.00 5.10 4.00")
    assert "|  | Effective March 1, 2020 | < |\n| Charge | Summer | Winter |" in single
    assert "201" not in single


@pytest.mark.parametrize("credit", ["$5.00 Cr.", "$5.00 (CR)", "$5.00 credit", "- $5.00"])
def test_a_credit_keeps_its_manner_or_loses_all_of_it(credit):
    text = "| Charge | Rate |\n| --- | --- |\n| Rider | {} |"
    assert rewritten(text.format(credit), "-6.00") == text.format(credit.replace("5", "6"))
    assert rewritten(text.format(credit), "6.00") == text.format("$6.00")


def test_a_date_that_sorts_customers_is_no_date_column():
    text = "| | Built before 1/1/2015 | Built after 1/1/2016 |\n| --- | --- | --- |\n| Credit | {} | {} |"
    assert rewritten(text.format("$1.00", "$2.00"), "1.10 2.20") == text.format("$1.10", "$2.20")


def test_a_line_becomes_a_table_and_a_sentence_cannot():
    assert rewritten("Meter charge: $3.00 per month", "3.10", "3.20").splitlines()[::2] == [
        "|  | Effective March 1, 2020 | Effective March 1, 2021 |",
        "| Meter charge: | $3.10 per month | $3.20 per month |",
    ]
    assert rewritten("The fee is $3.00 in all.", "3.10", "3.10") == "The fee is $3.10 in all."
    with pytest.raises(Refusal, match="Only a table can have date columns"):
        rewritten("The fee is $3.00 in all.", "3.10", "3.20")


def test_a_rate_that_spans_old_date_columns_goes_on_and_one_that_ended_does_not():
    text = """| Charge | Effective Date | < |
| ^ | 1/1/2018 | 1/1/2019 |
| --- | --- | --- |
| Energy | $0.061 | $0.071 |
| Credit | ($0.002) | |
| Bill | $0.99 | < |"""
    assert rewritten(text, "0.075 0.99", "0.079 1.05").splitlines() == [
        "| Charge | Effective March 1, 2020 | Effective March 1, 2021 |",
        "| --- | --: | --: |",
        "| Energy | $0.075 | $0.079 |",
        "| Bill | $0.99 | $1.05 |",
    ]
