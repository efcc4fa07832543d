import json
from decimal import Decimal

import pytest

from filings.reading._rates import rates_in_markdown, rates_on_page
from filings.reading.files import read_file
from filings.reading.markdown import editable_body
from tests.commands import rdm
from tests.filings.reading.samples import HEADER, STATEMENT, lines, pdf
from tests.shared import SHARED, needs_shared

# Three dates set so close that only the rules part them, under one heading, with a wrapped label.
BOXED = [
    *((76, 600, "Charge"), (250, 606, "Effective Date")),
    *((202, 592, "11/01/2023"), (252, 592, "05/01/2024"), (302, 592, "05/01/2025")),
    *((76, 578, "Energy Charge,"), (76, 567, "All Hours (per kWh)")),
    *((210, 572, "$0.06126"), (260, 572, "$0.07101"), (310, 572, "$0.08316")),
    *((76, 553, "Make-Whole Credit"), (254, 553, "($0.00221)")),
    *((76, 539, "Bill Charge"), (265, 539, "$0.99")),
]
RULES = [
    *((72, y, 350, y) for y in (616, 588, 563, 549, 535)),
    *((x, 535, x, 616) for x in (72, 200, 350)),
    *((x, 549, x, 602) for x in (250, 300)),
    (200, 602, 350, 602),
]


def told(rates):
    return [(rate.row, rate.column, str(rate.rate), rate.unit) for rate in rates]


@pytest.mark.parametrize("turns", range(4))
def test_ruling_lines_give_columns_and_spans_whichever_way_the_page_lies(turns):
    original = pdf(lines(HEADER) + BOXED, rules=RULES, turns=turns)
    assert editable_body("", original).splitlines() == [
        "| Charge | Effective Date | < | < |",
        "| ^ | 11/01/2023 | 05/01/2024 | 05/01/2025 |",
        "| --- | --: | --: | --: |",
        "| Energy Charge, All Hours (per kWh) | $0.06126 | $0.07101 | $0.08316 |",
        "| Make-Whole Credit |  | ($0.00221) |  |",
        "| Bill Charge | $0.99 | < | < |",
    ]
    (page,) = read_file(original, "leaf.pdf", rates=True)
    assert told(page.rates)[2:] == [
        ("Energy Charge, All Hours (per kWh)", "Effective Date 05/01/2025", "0.08316", "kWh"),
        ("Make-Whole Credit", "Effective Date 05/01/2024", "-0.00221", None),
        ("Bill Charge", "Effective Date 11/01/2023 and 05/01/2024 and 05/01/2025", "0.99", None),
    ]
    assert (page.rates[0].place.page, round(page.rates[0].place.left)) == (1, 210)
    assert told(rates_in_markdown(editable_body("", original))) == told(page.rates)


def test_close_headings_with_no_rules_part_where_their_columns_do():
    cells = [cell for cell in BOXED if cell[1] in (606, 592, 553)]
    cells += [(76, 572, "Energy"), *(cell for cell in BOXED if cell[1] == 572)]
    assert [(rate.column, rate.printed) for rate in rates_on_page("", pdf(lines(HEADER) + cells))] == [
        ("Effective Date 11/01/2023", "$0.06126"),
        ("Effective Date 05/01/2024", "$0.07101"),
        ("Effective Date 05/01/2025", "$0.08316"),
        ("Effective Date 05/01/2024", "($0.00221)"),
    ]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("Class     $/kWh\nSC 1     (0.00236)", [("SC 1", "$/kWh", "-0.00236", "kWh")]),
        ("Class     ¢/kWh\nSC 1      5.321", [("SC 1", "¢/kWh", "0.05321", "kWh")]),
        ("Energy 5.321¢ per kWh", [("Energy", "", "0.05321", "kWh")]),
        ("Demand.........$1.45/kW*", [("Demand", "", "1.45", "kW")]),
        ("Refund per therm    $ .0125 CR", [("Refund per therm", "", "-0.0125", "therm")]),
        ("Refund    -$1,200.50", [("Refund", "", "-1200.50", None)]),
        ("Buffalo 3.0928%", [("Buffalo", "", "3.0928", "percent")]),
        ("First     $1.10\nNext       2.20", [("First", "", "1.10", None), ("Next", "", "2.20", None)]),
        ("MINIMUM CHARGE:\n     $16.21", [("MINIMUM CHARGE", "", "16.21", None)]),
        ("\tSummer\tWinter\nHeating\t\t$0.02", [("Heating", "Winter", "0.02", None)]),
        (
            "      Per kWh   Per kW\nSC1   $0.0030\nSC3             $1.45",
            [("SC1", "Per kWh", "0.0030", "kWh"), ("SC3", "Per kW", "1.45", "kW")],
        ),
        ("Size Tier 1 Tier 2\nSmall N/A $4.25", [("Small", "Tier 2", "4.25", None)]),
        ("| Class | Per kW |\n|---|---|\n| SC 3 | \\$1.50 |", [("SC 3", "Per kW", "1.50", "kW")]),
        ("Class     Loss Factor\nSC 1      1.0728", []),
        ("Gas     $0.50\nLoss Factor     1.0044", [("Gas", "", "0.50", None)]),
        ("Subject        Leaf\nMetering       81.10", []),
        ("Customers will receive a credit of $0.60\nper service period, as in Rule 46.11", []),
        ("one hundred dollars ($100)", []),
    ],
)
def test_a_rate_is_a_figure_in_a_table(body, expected):
    assert told(rates_on_page(body)) == expected


def test_text_that_cannot_show_a_rates_column_gives_it_no_unit():
    rates = rates_on_page("Per kWh Per kW\nSC2 $0.00954\nSC2D $3.35")
    assert [(rate.column, rate.unit) for rate in rates] == [("Per kWh and Per kW", None)] * 2
    rates = rates_on_page("Size Tier 1 Tier 2 Tier 3\nLarge $1.10 $2.20 $3.30\nSmall $4.40 $5.50")
    assert [rate.column for rate in rates] == ["Tier 1", "Tier 2", "Tier 3", "", ""]


def test_a_figure_can_be_replaced_and_nothing_else():
    body = (
        "Rates:\r\n\r\n| | A | B |\n|---|--:|--:|\n|\t$5 plan | **($5.00)**/kW | \\$5.00¹ |\n\n\tIt is $5.00."
    )
    rates = rates_in_markdown(body, sentences=True)
    assert [(rate.rate, rate.in_table) for rate in rates] == [(-5, True), (5, True), (5, False)]
    for (start, end), figure in zip([rate.span for rate in reversed(rates)], "ZYX", strict=True):
        body = body[:start] + figure + body[end:]
    assert body.endswith("|\t$5 plan | **X**/kW | Y¹ |\n\n\tIt is Z.")


def test_a_statement_of_two_pages_has_the_rates_of_both(tmp_path):
    first = [(72, 650, "Program Rate, Case 1"), (72, 638, "(through June)"), (350, 638, "$0.0010/kWh")]
    second = [(72, 650, "Total Rate"), (350, 650, "$0.0030/kWh")]
    (tmp_path / "s.pdf").write_bytes(pdf(lines(STATEMENT) + first, lines(STATEMENT) + second))
    (read,) = json.loads(rdm("read", tmp_path / "s.pdf", "--json").stdout)
    assert [(r["label"], r["rate"], r["unit"], r["is_total"], r["place"]["page"]) for r in read["rates"]] == [
        ("Program Rate, Case 1 (through June)", "0.0010", "kWh", False, 1),
        ("Total Rate", "0.0030", "kWh", True, 2),
    ]


@needs_shared
def test_the_commissions_statements_give_their_rates():
    files = SHARED / "commission-files"
    for name, expected in json.loads((files / "statement-rates.json").read_text()).items():
        (page,) = read_file((files / "pdf" / name).read_bytes(), name, rates=True)
        assert [f"{rate.rate:f}" for rate in page.rates] == expected
        assert all(rate.unit and rate.row for rate in page.rates)
        if totals := [rate.rate for rate in page.rates if rate.is_total]:
            assert totals == [sum((rate.rate for rate in page.rates if not rate.is_total), Decimal(0))]
