from datetime import date

import pytest
from django.template.loader import render_to_string
from hypothesis import given
from hypothesis import strategies as st

from filings.printing.leaf import Fit, LeafSheet, _fit, fit_of, leaf_pdf, redline_pdf, transcript_pdf
from filings.printing.markup import blocks_of, lines_of
from filings.printing.redline import compare, has_changes
from filings.printing.statement import Header
from filings.reading._word.text import _LOWERED, _RAISED, _SYMBOLS
from filings.reading.files import read_file
from filings.reading.markdown import escaped
from filings.tariff.wording import as_typed
from tests.helpers import pdf_text

HEADER = Header("Lakeshore Power Corporation", "7", "Gas", date(2027, 3, 1), "Vice President, Lakeshore, NY")
MARKS = {"": "{}", "ins": "[+{}]", "del": "[-{}]", "strong": "*{}*"}


def sheet(body):
    return LeafSheet(HEADER, "Leaf 4.1", ("Leaf: 4.1", "Revision: 3", "Superseding Revision: 1"), body)


def shown(lines):
    cells = (
        [" ".join(MARKS[s.mark].format(s.text.strip()) for s in cell) for cell in line.cells]
        for line in lines
    )
    return [" | ".join(each) for each in cells]


def redline(old, new):
    return shown(compare(lines_of(old), lines_of(new)))


def test_a_printed_leaf_reads_back_with_its_header_and_clause_numbers():
    [page] = read_file(leaf_pdf(sheet("7. Seventh\n3. Third <b>&amp;</b>")), "leaf.pdf")
    header = page.header
    assert (header.schedule, header.leaf, header.revision, header.superseding_revision) == ("7", "4.1", 3, 1)
    assert (header.initial_effective, page.issuer) == (HEADER.effective, HEADER.issued_by)
    assert page.body == "7. Seventh\n3. Third <b>&amp;</b>"


def test_overflow_is_reported_and_nothing_is_clipped():
    long = sheet("\n\n".join(f"{number}. Clause" for number in range(1, 71)))
    assert fit_of(sheet("1. Clause")) == Fit(1, too_wide=False)
    assert fit_of(long) == Fit(2, too_wide=False)
    assert "70. Clause" in pdf_text(leaf_pdf(long))
    assert fit_of(sheet("| $1,000,000.00 " * 14 + "|")).too_wide


def test_imported_text_is_typeset_even_where_no_font_has_a_character():
    assert "Rate ? applies" in pdf_text(transcript_pdf(sheet("Rate \U0010fffd applies"), "", []))


def test_a_table_keeps_every_cell_and_drops_an_empty_heading():
    [block] = blocks_of(lines_of("|  |  |\n| --- | --: |\n| a | $1 | extra\n| -- | -- |"))
    assert [(row["head"], len(row["cells"])) for row in block["rows"]] == [(False, 3), (False, 3)]
    assert shown(lines_of("| a \\| b | **c** |")) == ["a | b | *c*"]


@given(st.text(alphabet="ab1. \\*_#|-&;<>[]`$~=+)", min_size=1).filter(str.strip))
def test_imported_text_shows_exactly_as_it_was(text):
    [line] = lines_of(as_typed(escaped(text)))
    assert "".join(span.text for span in line.cells[0]) == " ".join(text.split())


def test_rewrapped_lines_are_no_change():
    old, new = (
        "The kilo-\nwatt charge\nis $ 5 in the customer's bill",
        "The kilo-watt\ncharge is $5 in the customer\u2019s bill",
    )
    assert not has_changes(compare(lines_of(old), lines_of(new)))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a b c", "a x c", ["a [-b] [+x] c"]),
        ("a b c\nd", "a b\nd", ["a b [-c]", "d"]),
        ("a\nb c\nd", "a\nd", ["a", "[-b c]", "d"]),
        ("x y z\nRule 2", "x y z\nRule 1\nRule 2", ["x y z", "[+Rule 1]", "Rule 2"]),
        ("Rule 1\nRule 2 a b c", "Rule 2 a b c", ["[-Rule 1]", "Rule 2 a b c"]),
        ("a", "", ["[-a]"]),
        ("", "a", ["[+a]"]),
        ("| x | 1 | 2 |", "| x | 3 | 4 |", ["x | [-1] [+3] | [-2] [+4]"]),
        ("| x | 1 |\n| y | 2 |", "| y | 2 |", ["[-x] | [-1]", "y | 2"]),
        ("| x | $1 | |", "| x | | $1 |", ["x | [-$1] | [+$1]"]),
        ("rate -5", "rate 5", ["rate [--5] [+5]"]),
        ("is $11.84 a month", "is $12.39 a month", ["is [-$11.84] [+$12.39] a month"]),
        ("| x | ($0.003) |", "| x | ($0.004) |", ["x | [-($0.003)] [+($0.004)]"]),
        ("| x | $ (0.003) |", "| x | $ 0.003 |", ["x | [-$ (0.003)] [+$ 0.003]"]),
        ("a -$1.00 or 2.5 %", "a $1.00 CR or 2.6 %", ["a [--$1.00] [+$1.00 CR] or [-2.5 %] [+2.6 %]"]),
        ("| x | $1 | $2 |", "| x | $3 | $4 | $5 |", ["x | [-$1] [+$3] | [-$2] [+$4] | [+$5]"]),
        (
            "| x | $1 |\n| y | $2 |",
            "| x | $3 | $4 | $5 |\n",
            ["x | [-$1] [+$3] | [+$4] | [+$5]", "[-y] | [-$2]"],
        ),
        ("| x | $1 | $2 |", "| x | $2 | $3 |", ["x | [-$1] [+$2] | [-$2] [+$3]"]),
    ],
)
def test_each_change_is_marked_where_it_was_made(old, new, expected):
    assert redline(old, new) == expected


def test_a_wide_table_whose_every_rate_changes_still_fits_its_redline():
    old, new = ("| Energy " + f"| {rate} " * 8 + "|" for rate in ("$0.04712", "$0.04935"))
    assert not _fit(redline_pdf(sheet(new), compare(lines_of(old), lines_of(new)), "Revision 1")).too_wide


def test_the_space_between_an_old_rate_and_its_new_one_is_not_struck():
    blocks = blocks_of(compare(lines_of("is $11.84 now"), lines_of("is $12.39 now")))
    assert "is <del>$11.84</del> <ins>$12.39</ins> now" in render_to_string(
        "printing/_text.html", {"blocks": blocks}
    )


@given(*[st.text(alphabet="abc \n|$", max_size=40)] * 2)
def test_a_redline_loses_no_word_of_either_text(old, new):
    def letters(lines, without=None):
        spans = (span for line in lines for cell in line.cells for span in cell)
        return "".join("".join(span.text for span in spans if span.mark != without).split())

    lines = compare(lines_of(old), lines_of(new))
    assert letters(lines, "del") == letters(lines_of(new))
    assert sorted(letters(lines, "ins")) == sorted(letters(lines_of(old)))


def test_a_word_that_two_unrelated_passages_share_does_not_chop_them_up():
    old = "Service is supplied to homes and farms from the mains that already run past each one of them."
    new = "Bills fall due twenty days after mailing, unless the customer has asked in writing for more time."
    (line,) = compare(lines_of(old), lines_of(new))
    assert [(span.mark, span.text.strip()) for span in line.cells[0]] == [("del", old), ("ins", new)]


def test_imported_text_in_long_lines_is_set_on_one_page_without_markdowns_marks():
    body = "## RATES\n" + "\n".join(["- a. " + "The charge applies in every month. " * 18] * 10)
    [page] = read_file(transcript_pdf(sheet(body), "", []), "leaf.pdf")
    assert page.body.startswith("RATES\na. The charge")


def test_every_raised_lowered_and_symbol_character_from_word_can_be_printed():
    text = " ".join([*_RAISED.values(), *_LOWERED.values(), *_SYMBOLS.values()])
    assert "ₜ" in pdf_text(leaf_pdf(sheet(text)))
