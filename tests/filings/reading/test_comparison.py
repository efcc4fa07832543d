import re
from io import BytesIO

import pypdfium2
import pytest

from filings.reading._comparison import differences, summary
from filings.reading._drafting import converted
from filings.reading._rates import rates_in_markdown
from filings.reading.files import originals, read_file, read_source
from filings.reading.sources import Source
from tests.commands import rdm
from tests.filings.reading.samples import HEADER, lines, pdf
from tests.shared import SHARED, needs_shared

CELLS = [
    *((72, 640, "Rates are billed monthly."), (250, 600, "Summer"), (350, 600, "Winter")),
    *((72, 586, "Per kWh"), (250, 586, "$0.05"), (350, 586, "$0.04")),
    *((72, 572, "Heating credit"), (347, 572, "($0.01)")),
]
DRAFT = """Rates are billed monthly.

| | Summer | Winter |
| --- | --- | --- |
| Per kWh | $0.05 | $0.04 |
| Heating credit | | ($0.01) |"""


def told(draft, turns=0):
    original = pdf(lines(HEADER) + CELLS, turns=turns)
    (page,) = read_file(original, "leaf.pdf")
    return " ".join(summary(differences(page.body, original, draft)))


def test_a_label_printed_over_another_is_told():
    original = pdf(lines(HEADER) + CELLS + [(74, 588, "General")])
    (page,) = read_file(original, "leaf.pdf")
    found = differences(page.body, original, converted(page.body, original))
    assert any("printed over other text" in each.message for each in found)


@pytest.mark.parametrize("turns", range(4))
def test_a_draft_that_matches_has_no_warning(turns):
    assert told(DRAFT, turns) == ""
    assert 'under "Summer"' in told(DRAFT.replace("Summer | Winter", "Winter | Summer"), turns)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("| | ($0.01) |", "| ($0.01) | |", '($0.01) in the row "Heating credit" under "Winter"'),
        ("| | Summer | Winter |", "| Summer | Winter | |", '$0.05 in the row "Per kWh" under "Summer"'),
        ("$0.05 | $0.04", "$0.04 | $0.05", "The draft has it in another row"),
        ("$0.04 |\n| Heating credit | | ($0.01)", "($0.01) |\n| Heating credit | | $0.04", "in another row"),
        ("($0.01)", "$0.01", "The page has ($0.01), and the draft does not"),
        ("$0.04", "$0.40", 'The draft lacks "0.04". The page does not have "0.40".'),
        ("billed ", "", 'The draft lacks "billed"'),
        ("| Per kWh | $0.05 | $0.04 |", "\nPer kWh $0.05 $0.04\n", "The draft has it in a sentence"),
    ],
)
def test_each_kind_of_slip_is_named(old, new, warning):
    assert warning in told(DRAFT.replace(old, new))


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ("Charges Tier 1 Tier 2\nEnergy $1.10 $2.20\nDemand $3.30 $4.40", None),
        ("Energy $1.10\nDemand $3.30", None),
        ("          Low      High\nEnergy             $2.20\nDemand    $3.30    $4.40", None),
        ("Charges Tier 1 Tier 2\nEnergy $1.10 $2.20\nDemand $3.30", "which column each rate is in"),
        ("Supply Level Very Low High\nEnergy $1.10 $2.20", "where the headings part"),
    ],
)
def test_text_warns_where_it_cannot_settle_a_column(body, warning):
    found = summary(differences(body, None, converted(body, None)))
    assert [warning in each for each in found] == ([True] if warning else [])


def test_the_command_counts_drafts(tmp_path):
    pages = f"{HEADER}Energy $1.10\f{HEADER.replace('41.10', '42')}Per kWh Per kW\nSC 2 $1.10"
    (tmp_path / "book.txt").write_text(pages)
    printed = rdm("read", "--drafts", tmp_path / "book.txt").stdout
    assert "In a draft: The imported text does not show which column" in printed
    assert printed.endswith("Drafts: 2. Matching their pages: 1. With warnings: 1.\n")


def leaves_in(*paths):
    for path in paths:
        source = Source(path.name, path.read_bytes())
        pages = read_source(source)
        yield from ((p, o) for p, o in zip(pages, originals(source, pages), strict=True) if p.header.leaf)


@pytest.mark.slow
@needs_shared
def test_drafts_of_the_commissions_leaves_match_or_warn_as_the_docs_say():
    files = SHARED / "commission-files"
    leaves = list(leaves_in(*sorted(files.glob("pdf/*.pdf")), *sorted(files.glob("*.txt"))))
    warned = [p.header.leaf for p, o in leaves if differences(p.body, o, converted(p.body, o))]
    assert (len(leaves), warned) == (469, ["356.1", "356.2", "194.10", "213", "224", "263.38"])


@needs_shared
def test_any_rate_of_a_real_leaf_moved_to_its_neighbours_place_is_noticed():
    names = ("leaf349-rev13", "leaf359-rev08", "leaf379-rev00", "leaf379-rev28")
    paths = [SHARED / "commission-files" / "pdf" / f"{name}.pdf" for name in names]
    for page, original in leaves_in(*paths, *SHARED.glob("real-files/leaves/*.pdf")):
        draft = converted(page.body, original)
        rates = rates_in_markdown(draft)
        assert len(rates) >= 5
        assert not differences(page.body, original, draft)
        for one, other in zip(rates, rates[1:], strict=False):  # noqa: RUF007
            (a, b), (c, d) = one.span, other.span
            swapped = draft[:a] + draft[c:d] + draft[b:c] + draft[a:b] + draft[d:]
            assert one.rate == other.rate or differences(page.body, original, swapped), one
        if "<" in draft:
            assert differences(page.body, original, re.sub(r"(?m)^\| [\^ ] ?\|(?= \d)", "|", draft))


def test_a_raised_mark_in_full_size_is_not_another_digit():
    original = pdf([*lines(HEADER), (72, 600, "Demand"), (300, 600, "$0.40"), (322.5, 603.5, "1")])
    (page,) = read_file(original, "leaf.pdf", rates=True)
    assert [rate.printed for rate in page.rates] == ["$0.40"]
    assert not differences(page.body, original, converted(page.body, original))
    assert differences(page.body, original, "| Demand | $0.401 |")


@pytest.mark.parametrize("rotation", [0, 90])
def test_a_stamp_across_a_landscape_page_disturbs_nothing(rotation):
    document = pypdfium2.PdfDocument(pdf(lines(HEADER) + CELLS, turns=1))
    stamp = pypdfium2.PdfDocument(
        pdf([(60, 590, "Received: 01/15/2019 Status: EFFECTIVE Effective Date: 03/01/2019")])
    )
    page = document[0]
    page.insert_obj(stamp.page_as_xobject(0, document).as_pageobject())
    page.gen_content()
    page.set_rotation(rotation)
    document.save(saved := BytesIO())
    (read,) = read_file(saved.getvalue(), "leaf.pdf", rates=True)
    assert (read.stamp.status, [rate.column for rate in read.rates]) == (
        "EFFECTIVE",
        ["Summer", "Winter", "Winter"],
    )
    assert not differences(read.body, saved.getvalue(), converted(read.body, saved.getvalue()))
