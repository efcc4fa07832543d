import json
from decimal import Decimal

import pytest
from weasyprint import HTML

from filings.reading._comparison import differences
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


def spaced(*rows):
    """Cells parted by bars, set out in columns."""
    return "\n".join("".join(cell.ljust(32) for cell in row.split("|")) for row in rows)


@pytest.mark.parametrize(
    ("rows", "expected", "doubt"),
    [
        (["Customer|$21.00", "Energy (¢/kWh)|9.123"], ["21.00", "0.09123"], ""),
        (["Energy (cents per kWh)", "Peak|9.1", "Demand ($ per kW)", "Peak|11.84"], ["0.091", "11.84"], ""),
        (
            ["Customer|$21.00|per month", "Energy|5.12|¢/kWh", "Tax|2.5|percent"],
            ["21.00", "0.0512", "2.5"],
            "",
        ),
        (["Energy|5.1|5.2|cents per kWh", "Demand|3.10|3.20|$/kW"], ["0.051", "0.052", "3.10", "3.20"], ""),
        (["Class|50% Load Factor Rate ($)", "SC 1|1.25"], ["1.25"], ""),
        (["Under 500|2.50%", "Over $500|1.50"], ["2.50", "1.50"], ""),
        (
            ["Energy (¢/kWh)|9.123", "Demand per kW|11.84"],
            ["0.09123", "11.84"],
            "as dollars, and may be cents",
        ),
        (["Customer|$21.00", "Peak|9.1¢", "Off-peak|3.1"], ["21.00", "0.091", "0.031"], "may be dollars"),
        (["Class|¢/kWh", "Meter ($)|3.00"], ["3.00"], "as dollars, and may be cents"),
        (
            ["Customer|$21.00|per month", "SBC|1.25|mills per kWh"],
            ["21.00"],
            '"1.25" in the row "SBC" was not',
        ),
        (["Class|Cost ($000)|$/kWh", "SC 1|$900|0.00123"], ["0.00123"], '"$900" in the row "SC 1" was not'),
        (["A|$0.10", "B|<0.11>", "C|$0.12"], ["0.10", "0.12"], '"<0.11>" in the row "B" was not read'),
        (["A|$0.10", "B|$0.11|CR", "C|$0.12|Credit"], ["0.10", "-0.11", "-0.12"], ""),
        (["Class|Rate", "A|5.123", "", "Note: rates are in cents per kWh."], ["0.05123"], "may be dollars"),
        (
            ["Pole|$25.00", "Arm|5", "Minimum demand (kW)|25", "Wire|$1.10"],
            ["25.00", "1.10"],
            '"5" in the row',
        ),
        (["Pole|$25.00", "Arm|$11/2", "Wire|$1.10"], ["25.00", "1.10"], '"$11/2" in the row'),
        (["Class|Rate", "A|$0.1O", "B|$0.12"], ["0.12"], '"$0.1O" in the row'),
        (["A|$0.10", "B|- $0.00123"], ["0.10", "-0.00123"], "its dash stands apart"),
        (
            ["A|$0.1 Cr.", "B|0.2 (CR)", "C|$0.3 credit", "D|$0.4 (Credit)", "E|\u20110.5"],
            ["-0.1", "-0.2", "-0.3", "-0.4", "-0.5"],
            "",
        ),
    ],
)
def test_the_nearest_words_give_a_number_its_sign_and_a_guess_is_told(rows, expected, doubt):
    doubts = []
    assert [str(rate.rate) for rate in rates_on_page(spaced(*rows), doubts=doubts)] == expected
    assert [doubt in each for each in doubts] == ([True] if doubt else [])


@pytest.mark.parametrize(
    ("middle", "expected"),
    [
        ("| | Tier 1 | Tier 2 |", ["Tier 1", "Tier 2"]),
        ("| Gas | 2027 | 2028 |", ["2027", "2028"]),
        ("| Demand | per kW | per kW |", ["Summer per kW", "Winter per kW"]),
        ("| Meter | No charge | No charge |", ["Summer", "Winter"]),
        ("| Meter | See Rule 4 | See Rule 5 |", ["Summer", "Winter"]),
        ("| Hours | 12 | 14 |", ["Summer", "Winter"]),
    ],
)
def test_headings_part_of_the_way_down_stand_over_the_rates_below(middle, expected):
    body = f"| | Summer | Winter |\n|---|---|---|\n| A | $1 | $2 |\n{middle}\n| B | $3 | $4 |"
    assert [rate.column for rate in rates_in_markdown(body)] == ["Summer", "Winter", *expected]


def test_a_unit_does_not_pass_to_a_charge_of_another_kind():
    body = spaced("|Rate", "Demand, per kW", "Peak|$11.84", "Customer Charge|$21.00")
    assert [rate.unit for rate in rates_on_page(body)] == ["kW", None]
    rates = rates_on_page("Next 47 therms.......45.12¢ per therm\nGas $0.45 per 100 cubic feet")
    assert [(str(r.rate), r.unit) for r in rates] == [("0.4512", "therm"), ("0.45", "100 cubic feet")]


def test_a_second_label_keeps_its_column_where_the_first_is_empty():
    cells = [(72, 600, "Residential"), (204, 600, "First 50"), (300, 600, "$0.50")]
    cells += [(200, 586, "Over 1,000"), (300, 586, "$0.40")]
    assert editable_body("", pdf(lines(HEADER) + cells)).endswith("|  | Over 1,000 | $0.40 |")


def test_a_raised_mark_ahead_of_a_rate_is_not_its_first_digit():
    rows = "<tr><td>Pole<td>$25.00<tr><td>Lamp<td><sup>5</sup>26.00<tr><td>Arm<td>$5.00"
    original = HTML(string=f"<pre>{HEADER}</pre><table width=400>{rows}</table>").write_pdf()
    assert "⁵26.00" in editable_body("", original)


def test_a_figure_struck_through_on_the_page_is_told_and_one_underlined_is_not():
    cells = [(72, 600, "Demand"), (300, 600, "$11.8490"), (72, 586, "Energy"), (300, 586, "$0.05")]
    original = pdf(lines(HEADER) + cells, rules=[(317, 603, 327, 603), (300, 585, 323, 585)])
    (page,) = read_file(original, "leaf.pdf", rates=True)
    assert page.warnings == ('"$11.8490" is struck through, in whole or part.',)
    (found,) = differences(page.body, original, editable_body(page.body, original))
    assert 'struck through, as at "$11.8490"' in found.message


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
