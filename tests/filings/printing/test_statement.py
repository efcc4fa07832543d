from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pdfplumber
import pytest
from django.template import engines

from filings.printing import pdf
from filings.printing.statement import Header, Rate, StatementSheet, statement_pdf
from filings.refusal import Refusal
from tests.helpers import pdf_text

START, END = date(2014, 11, 1), date(2015, 10, 31)
SHEET = StatementSheet(
    Header(
        "Example Gas and Electric Corporation",
        "19",
        "Electricity",
        START,
        "Vice President, Example, New York",
    ),
    "RDM",
    7,
    "Revenue Decoupling Mechanism (RDM) Statement",
    "Leaf 12, Revision 3",
    (
        Rate("SC 1", ("SC1",), "kWh", Decimal("-0.003050"), START, END),
        Rate("SC 3", ("SC3",), "kW", Decimal("1.40"), START, END),
    ),
)


def test_a_statement_has_its_header_period_authority_rows_and_officer():
    text = pdf_text(statement_pdf(SHEET))
    for part in (
        "PSC NO. 19 ELECTRICITY",
        "INITIAL EFFECTIVE DATE: NOVEMBER 1, 2014",
        "STATEMENT TYPE: RDM STATEMENT NO. 7",
        "Effective November 1, 2014 through October 31, 2015",
        "Pursuant to Leaf 12, Revision 3",
        "SC 1 per kWh ($0.003050) SC 3 per kW $1.40",
        "Issued by: Vice President, Example, New York",
    ):
        assert part in text


def test_it_is_letter_size_with_embedded_fonts_and_room_for_the_commissions_stamp():
    with pdfplumber.open(BytesIO(statement_pdf(SHEET))) as document:
        [page] = document.pages
        assert (page.width, page.height) == (612, 792)
        assert all("+" in char["fontname"] for char in page.chars)  # the mark of an embedded subset
        assert all(54 < char["top"] < 792 - 66 for char in page.chars)


def test_continuing_rates_are_shown_with_the_total_for_each_period():
    interim = Rate("SC 1", ("SC1",), "kWh", Decimal("0.001000"), START, date(2014, 12, 31), continuing=True)
    rates, totals = pdf_text(statement_pdf(replace(SHEET, rates=(*SHEET.rates, interim)))).split(
        "Total to be billed"
    )
    assert "SC 1 per kWh ($0.003050) $0.001000" in rates
    assert (
        "January 1, 2015 to October 31, 2015 SC 1 per kWh ($0.002050) ($0.003050) SC 3 per kW $1.40 $1.40"
        in totals
    )


def test_a_long_statement_repeats_its_header_and_loses_no_row():
    rates = tuple(replace(SHEET.rates[0], label=f"Group {number}") for number in range(70))
    with pdfplumber.open(BytesIO(statement_pdf(replace(SHEET, rates=rates)))) as document:
        pages = [page.extract_text() for page in document.pages]
    assert len(pages) > 1
    assert all("STATEMENT NO. 7" in page and "Issued by" in page for page in pages)
    assert sum(page.count("($0.003050)") for page in pages) == 70


def test_users_text_stays_text():
    assert "<b>A & B</b>" in pdf_text(statement_pdf(replace(SHEET, notes="<b>A & B</b>")))


def test_a_character_that_no_font_has_stops_the_rendering():
    with pytest.raises(Refusal, match=r"U\+10FFF0"):
        statement_pdf(replace(SHEET, notes="\U0010fff0"))


def test_a_page_cannot_load_a_file(tmp_path, monkeypatch):
    (tmp_path / "style.css").write_text("p { color: red }")
    page = engines["django"].from_string(
        f'<link rel="stylesheet" href="{(tmp_path / "style.css").as_uri()}"><p>A</p>'
    )
    monkeypatch.setattr(pdf, "render_to_string", lambda name, context: page.render(context))
    with pytest.raises(Refusal, match="cannot take anything from outside"):
        pdf.render_pdf("any", {})


def test_a_label_with_no_spaces_does_not_push_its_rate_off_the_page():
    def right_edge(label):
        sheet = replace(SHEET, rates=(replace(SHEET.rates[0], label=label),))
        with pdfplumber.open(BytesIO(statement_pdf(sheet))) as document:
            return document.pages[0].search("($0.003050)", regex=False)[0]["x1"]

    assert right_edge("W" * 100) == pytest.approx(right_edge("SC 1"), abs=0.5)
