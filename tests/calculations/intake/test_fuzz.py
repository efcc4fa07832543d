"""Whatever a file holds, it is read or refused."""

from collections import Counter
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.intake.cells import BadCell
from calculations.intake.columns import Kind
from calculations.intake.figures import Figures
from calculations.intake.rdm_tables import TABLES
from calculations.intake.writing import template
from filings.refusal import Refusal
from tests.calculations.intake.files import CLEAN, HEADER, figures, read, workbook

pytestmark = pytest.mark.slow

quick = settings(max_examples=200, derandomize=True, database=None, deadline=None)
FIGURES = st.lists(st.sampled_from([*"015.,-($) e%", "234", ",234", ".50"]), max_size=6).map("".join)
WORDS = [
    "month",
    "class",
    "component",
    "amount",
    "target",
    "kind",
    "effective",
    "percent",
    "Total",
    "SC1",
    "2014-01",
    "Feb-14",
    "3/4/14",
    "#N/A",
]
CELLS = st.sampled_from(["", '"', *WORDS]) | FIGURES | st.text(max_size=4)
STARTS = ["", HEADER, "class,component,Jan-14,Feb-14,Total\n", "effective;percent\n"]
WORKBOOK = workbook(Data=[line.split(",") for line in CLEAN.splitlines()])


def assert_read_or_refused(content):
    for table in ("billed", "interest", "targets"):
        with suppress(Refusal):
            assert all(entry.value.is_finite() for entry in read(content, table).entries())


@quick
@given(st.sampled_from(STARTS), st.sampled_from(",;"), st.lists(st.lists(CELLS, max_size=6), max_size=6))
def test_any_cells_are_read_or_refused(start, delimiter, rows):
    assert_read_or_refused(start + "\n".join(map(delimiter.join, rows)))


@settings(quick, max_examples=80)
@given(st.sampled_from([CLEAN.encode(), CLEAN.encode("utf-16"), WORKBOOK]), st.integers(0, 9999), st.binary())
def test_any_damage_is_read_or_refused(data, place, damage):
    place %= len(data)
    assert_read_or_refused(data[:place] + damage + data[place + len(damage) :])


@settings(quick, max_examples=600)
@given(st.lists(FIGURES, min_size=1, max_size=2), st.sampled_from([".", ",", None]))
def test_figures_read_together_are_what_they_are_alone(texts, mark):
    reader = Figures(tuple, mark)
    try:
        alone = [reader.read(text.strip(), Kind.AMOUNT) for text in texts]
    except BadCell:
        alone = None
    assert reader.read_many(texts, Kind.AMOUNT) == alone


@settings(quick, max_examples=50)
@given(
    st.lists(st.tuples(st.sampled_from(["SC1", "SC2"]), st.integers(-(10**9), 10**9), st.integers(1, 200)))
)
def test_bills_add_up_exactly(bills):
    expected, lines = Counter(), []
    for name, cents, times in bills:
        expected[name] += cents * times
        amount = f"{Decimal(abs(cents)) / 100:,.2f}"
        lines += [f'2014-01,{name},energy_charge,"{f"({amount})" if cents < 0 else amount}"\n'] * times + [
            "\n"
        ]
    lines.append(f"Total,,,{Decimal(expected.total()) / 100}")
    assert {name: value * 100 for _, name, _, value in figures(HEADER + "".join(lines))} == dict(expected)


@quick
@given(
    st.text("'=+-@ \t\r\n\",;a1\u00e9")
    | st.text(st.characters(min_codepoint=1, codec="utf-8"))
    | CELLS.filter(lambda c: "\0" not in c)
)
def test_written_text_reads_back_unchanged(text):
    written = template(TABLES["adjustments"], [["2014-01", "SC1", "proration", Decimal(-5), text]])
    assert [entry.reason for entry in read(written, "adjustments").entries()] == [text]
