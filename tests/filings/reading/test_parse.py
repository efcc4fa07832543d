from datetime import date, timedelta
from itertools import zip_longest

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from filings.reading.files import read_file
from filings.reading.markdown import editable_body
from filings.reading.pages import Header, Stamp
from filings.reading.parse import read_page
from tests.filings.reading.samples import BODY, HEADER, ISSUER, LEAF, STAMP, STATEMENT

MARCH = date(2019, 3, 1)
NAME = "Lakeshore Power Corporation"
DUE = "Initial Effective Date: March 1, 2019"
STAMPED = Stamp(date(2019, 1, 15), "CANCELLED", MARCH)


def read(text):
    return read_page(text, "leaf.txt", 1)


def numbers(header):
    return (
        header.schedule,
        header.leaf,
        header.revision,
        header.superseding_revision,
        header.initial_effective,
    )


@pytest.mark.parametrize(
    "header",
    [
        HEADER,
        HEADER.lower().title(),
        HEADER.replace("\n", " "),
        HEADER.replace(" ", "   "),
        HEADER.replace(" ", ""),
        HEADER.replace("MARCH 1, 2019", "03/01/19"),
        HEADER.replace("MARCH 1, 2019", "3-1-2019"),
        HEADER.replace("MARCH 1, 2019", "Mar. 1st, 19"),
        HEADER.replace("MARCH 1, 2019", "MACRH 1,2019"),
        HEADER.replace("MARCH 1, 2019", "MAR CH 1 , 20 19"),
        HEADER.replace("MARCH 1, 2019", "MARCH l, 2O19"),
        HEADER.replace("SUPERSEDING", "UPERSEDING"),
        HEADER.replace("SUPERSEDING", "SUPERCEDING"),
        HEADER.replace("SUPERSEDING", "SUPERSEDED"),
        HEADER.replace("SUPERSEDING ", "SUPERSEDING\n"),
        HEADER.replace("REVISION", "REVISON").replace("INITIAL", "INTIAL"),
        HEADER.replace("REVISION", "REV ISION").replace("LEAF", "LE AF").replace("EFFECTIVE", "EFFECTIV E"),
        HEADER.replace("REVISION", "REVlSl0N").replace("41.10", "4l.1O").replace("NO:", "N0:"),
        HEADER.replace("41.10", "41. 10"),
        HEADER.replace("41.10", "041.10").replace("1, 2019", "1,, 2019"),
        HEADER.replace("DATE:", "DATE::").replace("SUPERSEDING REVISION:", "SUPERSEDING: REVISION::"),
        HEADER.replace(" REVISION: 3", " SECTION: 0 REVISION: 3"),
        f"..DID: 7712\n..TXT: {HEADER}STAMPS:\nRECEIVED: 01/15/19 STATUS: Effective EFFECTIVE: 03/01/19\n",
        f"PSC No: 7 Electricity\n{NAME}\n{DUE}\nLeaf:\nRevision:\nSuperseding Revision:\n41.10\n3\n2\n",
        HEADER.replace("PSC NO", "PCS NO").replace("DATE", "D ATE"),
        HEADER.replace("LEAF:", "LEAF NO.:").replace("REVISION:", "REVISION NO."),
        HEADER.replace(": ", ":\n").replace(" LEAF", "\nLEAF").replace("7 ", "7\n").replace(" SUP", "\nSUP"),
        HEADER.replace("LAKESHORE", "COMPANY: LAKESHORE").replace("PSC NO:", "P.S.C. NO."),
        f"PSC No: 7 - Electricity\n{NAME}\n{DUE}\n\nLeaf No. 41.10\nRevision: 3\nSuperseding Revision: 2\n",
        f"Leaf No. 41.10\nRevision: 3\nSuperseding Revision: 2\n{NAME}\nPSC 7\u2013Electricity\n{DUE}\n",
        f"Leaf No. 41.10\nPSC No: 7 - Electricity {NAME}\nRevision: 3 {DUE} Superseding Revision: 2\n",
        f"| **PSC No:** 7 Electricity | Leaf: 41.10 |\n|---|---|\n| {NAME} | Revision: 3 |\n"
        f"| {DUE} | Superseding Revision: 2 |\n",
        f"{NAME}\nP.S.C. No. 7 - Electricity Third Revised Leaf No. 41.10\n"
        f"Superseding Second Revised Leaf No. 41.10\n{DUE}\n",
        f"P.S.C. No. 7 Electricity\n3rd Revised Leaf No. 41.10\nSuperseding 2nd Revised Leaf No. 41.10\n"
        f"{NAME}\nEffective: March 1, 2019\n",
    ],
)
@pytest.mark.parametrize("page", ["{stamp}{header}{body}\n{issuer}", "{issuer}{header}{body}\n{stamp}"])
def test_every_layout_gives_the_same_leaf(header, page):
    found = read(page.format(stamp=STAMP, header=header, body=BODY, issuer=ISSUER))
    assert numbers(found.header) == ("7", "41.10", 3, 2, MARCH)
    assert found.header.company.replace(" ", "").title() == "Lakeshorepowercorporation"
    assert (found.header.service, found.stamp, found.cause) == ("Electricity", STAMPED, None)
    assert (found.body, found.issuer) == (BODY, "Vice President, Rates, Lakeshore, NY")


@pytest.mark.parametrize("form", ["%B %d, %Y", "%b. %d, %y", "%B%d,%Y", "%m/%d/%y"])
def test_every_day_of_the_year_is_read_in_capitals_and_mixed_case(form):
    for day in (date(2016, 1, 1) + timedelta(days) for days in range(366)):
        texts = day.strftime(form), day.strftime(form).upper().replace(" 0", " ")
        assert {read(f"PSC No: 7 Initial Effective Date: {t}").header.initial_effective for t in texts} == {
            day
        }


def test_body_on_the_headers_line_stays_as_typed():
    body = "MONTHLY RATE: 0\u20132 kV. Revisions: none."
    assert read(f"{HEADER.strip()} {body}").body == body


def test_a_header_drawn_after_the_body_is_found():
    page = read(f"{BODY}\n{'More of the clause. ' * 20}\n{HEADER}")
    assert numbers(page.header) == ("7", "41.10", 3, 2, MARCH)


@pytest.mark.parametrize(
    "name",
    [
        "Lakeshore Edison Company of New York, Inc.",
        "Lakeshore Gas & Electric Corp.",
        "The Lakeshore Union Gas Company d/b/a Lakeshore Energy NY",
        "LAKESHORE GAS CORP. DBA LAKESHORE ENERGY",
        "Lakeshore and Ridge Utilities, Inc.",
        "Village of Lakeshore",
    ],
)
def test_a_company_is_read_whole(name):
    page = read(LEAF.replace("LAKESHORE POWER CORPORATION", name))
    assert (page.header.company, page.body) == (name, BODY)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Original Leaf No. 12", ("12", 0, None)),
        ("First Revised Leaf No. 12-A\nSuperseding Original Leaf No. 12-A", ("12-A", 1, 0)),
        ("Twenty-First Revised Leaf No. 12\nSuperseding Twentieth Revised Leaf No. 12", ("12", 21, 20)),
        ("EIGHTEENTH REVISED LEAF NO. 12 SUPERSEDING EIGHTH REVISED LEAF NO. 12", ("12", 18, 8)),
        ("Thi rd Revised Leaf No. 12\nSupersedingSecondRevisedLeafNo.12", ("12", 3, 2)),
        ("Leaf: 235.0.1 Revision: 0 Superseding Revision:", ("235.0.1", 0, None)),
        ("Leaf: 12 Revision: 1 Superseding Revision: 0", ("12", 1, 0)),
        ("Leaf: 12a Revision: 3 Superseding Revisions: 1, 2", ("12A", 3, 2)),
        ("Leaf:\nRevision:\nSuperseding Revision:\n12\n0", ("12", 0, None)),
        ("Section: 3 Leaf: 12 Revision: 1 Superseding Revision: 0", ("3-12", 1, 0)),
    ],
)
def test_leaf_numbers_and_ordinals(words, expected):
    page = read(f"PSC No. 2 Gas\n{NAME}\nInitial Effective Date: 7/1/98\n{words}\n{BODY}")
    assert (numbers(page.header), page.body) == (("2", *expected, date(1998, 7, 1)), BODY)


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Statement Type: RDM\nStatement No. 12", "RDM"),
        ("STATEMENT TYPE: VDER - CR STATEMENT NO: 12", "VDER-CR"),
        ("Statement Number: 12\nStatement Type: gsc", "GSC"),
        ("STATEMENTTYPE:RDMSTATEMENTNO.12", "RDM"),
        ("STATMENT TYPE: R DM\nSTATEMENT NO.: 12", "RDM"),
        ("Statement Type: CES TIER1\nStatement #12", "CES TIER1"),
        ("Statement Type: S.B.C.\nStatement No. 12", "SBC"),
        ("Statement Type: Load Relief Rider\nStatement No. 12", "LOAD RELIEF RIDER"),
        ("RDM Statement No. 12\nSuperseding Statement No. 11", "RDM"),
        ("RDM Statement No. 12\nSuperseding RDM Statement No. 11", "RDM"),
    ],
)
def test_a_statement_has_a_type_and_number_and_no_leaf(words, kind):
    body = "Leaf No. 9 sets out this charge."
    page = read(f"PSC No: 7 - Gas\n{NAME}\n{DUE}\n{words}\n{body}")
    expected = Header("7", "Gas", NAME, statement_type=kind, statement_number=12, initial_effective=MARCH)
    assert (page.header, page.body) == (expected, body)


def test_a_supplement_is_not_mistaken_for_the_leaves_it_names():
    body = "Leaf No. 4, Revision 2 is suspended to June 1, 2019."
    page = read(f"PSC No: 7 - Gas Supplement No. 5\n{NAME}\n{DUE}\n{body}")
    assert page.header == Header("7", "Gas", NAME, supplement_number=5, initial_effective=MARCH)
    assert (page.notes, page.body) == ((), body)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "no text layer"),
        (STAMP, "is a scan"),
        ("Dear Secretary,\nPlease see PSC No. 7 and the Third Revised Leaf No. 12.", "No header"),
        (LEAF.replace("LEAF: 41.10", "LEAF: ??"), "leaf number cannot"),
        (LEAF.replace("REVISION: 3", "REVISION:"), "revision cannot"),
        (LEAF.replace("MARCH 1", "FEBRUARY 30"), "initial effective date cannot"),
        (LEAF.replace("MARCH 1", "JUNY 1"), "initial effective date cannot"),
        ("x" * 100_001, "form feeds"),
        (STATEMENT.replace("STATEMENT", "ADDENDUM"), "is an addendum"),
        (f"PSC No: 7\n{DUE}\nLeaf:\nRevision:\nSuperseding Revision:\n12\n3\n", "leaf number and revision"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_has_a_cause_and_no_guess(text, cause):
    assert cause in read(text).cause


@pytest.mark.parametrize(
    "stamp",
    [
        "Status: CANCELLED\nReceived: 01/15/2019 Effective Date: 03/01/2019\n",
        "Received: 01/15/2019 Stat\n\nStatus: Canceled Effective Date: 03/01/2019\n",
        "RECEIVED: 01/15/19 STATUS: Cancelled EFFECTIVE: 03/01/19\n",
        "Recieved:01/15/2019Status:CANCELLEDEffectiveDate:03/01/2019\n",
    ],
)
def test_stamp_layouts(stamp):
    page = read(stamp + HEADER + BODY)
    assert (page.stamp, page.body, page.warnings) == (STAMPED, BODY, ())


def test_a_date_in_the_header_or_body_is_not_the_stamps():
    page = read(f"Received: 01/15/2019 Status: PENDING\n{HEADER}Effective Date: 04/01/2019")
    assert page.stamp == Stamp(date(2019, 1, 15), "PENDING", None)
    assert read(f"{HEADER}Status: Residential").stamp == Stamp()


def test_a_stamp_that_disagrees_with_the_header_is_pointed_out():
    (warning,) = read(LEAF.replace("03/01/2019", "04/01/2019")).warnings
    assert warning == "The stamp says effective April 1, 2019, but the header says March 1, 2019."


NOTES = {
    "Cancelled by 4 Rev. Leaf No. 41.10 Effective 06/01/2019": ("cancelled", 6, None, None, 4),
    "Cancelled by Doc. Num. 13 effective 07/01/2019": ("cancelled", 7, None, None, 13),
    "Cancelled by supplement No. 9 effective 08/01/2019": ("cancelled", 8, 9, None, None),
    "Cancelled effective 09/01/2019.": ("cancelled", 9, None, None, None),
    "Suspended to 10/01/2019 by order in Case 19-E-0001. See Supplement No. 8. "
    "Th e supplement filing date was 2/10/2019": ("suspended", 10, 8, "19-E-0001", None),
    "Effectiv e date postponed to 04/01/2019. See Supplement No. 6.": ("postponed", 4, 6, None, None),
    "Effective date advanced to 02/01/2019. See Supplement No. 5.": ("advanced", 2, 5, None, None),
    "Effective 01/01/2019 under authority of PSC by Order made 12/20/2018 in Order Nu mber 18-E-0002": (
        ("advanced", 1, None, "18-E-0002", None)
    ),
}


@pytest.mark.parametrize("between", ["\n", " "])
def test_notes_are_read_on_their_own_lines_or_run_together(between):
    page = read(LEAF + between.join(NOTES))
    assert {n.text: (n.kind, n.day.month, n.supplement, n.case, n.cancelled_by) for n in page.notes} == NOTES
    assert page.notes[4].supplement_filed == date(2019, 2, 10)
    assert (page.cancelled, page.body) == (date(2019, 6, 1), BODY)


def test_a_clause_about_cancelling_is_not_a_note():
    body = "The rider is\ncancelled effective 06/01/2019. Billing is Suspended to July 1, 2019."
    page = read(HEADER + body)
    assert (page.notes, page.body) == ((), body)


def test_a_clause_that_cites_a_rule_is_not_an_order():
    page = read(HEADER + "Filed pursuant to Rule 5.")
    assert (page.order, page.body) == (None, "Filed pursuant to Rule 5.")


@pytest.mark.parametrize(
    "order",
    ["Case 19-E-0001, 19-G-0002", "Case 19-E-0001 et al", "Case 19E0001", "Case ", "Cases 28211 and 28212"],
)
@pytest.mark.parametrize("word", ["Supplement", "Suppl."])
def test_a_note_keeps_its_supplement_however_it_cites_its_case(order, word):
    page = read(f"{LEAF}Suspended to 05/01/2019 by order in {order}. See {word} No. 4.")
    assert ([note.supplement for note in page.notes], page.body, page.warnings) == ([4], BODY, ())


@pytest.mark.parametrize("before", [ISSUER.replace("\n", " "), "Service may be cancelled by either party.\n"])
def test_the_words_ahead_of_a_note_do_not_hide_it(before):
    assert read(f"{HEADER}{before}Cancelled effective 06/01/2019.").cancelled == date(2019, 6, 1)


def test_a_special_permission_moves_the_date_without_a_case_number():
    page = read(f"{LEAF}Effective 02/01/2019 under authority of PSC by Permission in Order Number EL-24")
    assert ([(note.kind, note.day.month) for note in page.notes], page.body) == ([("advanced", 2)], BODY)


def overprinted(note):
    under = "28.3 Where the Company builds more than the customer needs, the customer pays the rest."
    return "".join(map("".join, zip_longest(note, under, fillvalue="")))


@pytest.mark.parametrize(
    "line",
    [
        "Suspended to 1#/01/2019",
        "SUSPENDED by order in Case 19-E-0001.",
        "Suspension in Case 19-E-0001 VACATED",
        "Effective date changed to 02/01/2019.",
        "Withdrawn by supplement No. 4 effective 02/01/2019",
        "Cancelled effective January 1, 2020, the rider is closed to new customers.",
        overprinted("Cancelled by 4 Rev. Leaf No. 41.10 Effective 03/01/2019"),
        overprinted("Suspended to 07/15/2019 by order in Case 19-E-0001."),
    ],
)
def test_a_note_that_cannot_be_read_is_pointed_out_and_not_guessed(line):
    page = read(LEAF + line)
    assert page.notes == ()
    assert "looks like a note" in page.warnings[0]


def test_an_overprinted_move_is_read_where_the_stamp_bears_it_out():
    note = overprinted("Effective date postponed to 04/01/2019. See Supplement No. 6.")
    page = read(LEAF.replace("03/01/2019", "04/01/2019") + note)
    assert [(note.kind, note.day) for note in page.notes] == [("postponed", date(2019, 4, 1))]
    (warning,) = page.warnings
    assert "printed over other text" in warning


def test_a_name_that_runs_on_under_itself_is_read_whole():
    page = read(
        "P.S.C. No. 9 - Gas\nLakeshore Edison Company First Revised Leaf No. 2\n"
        f"of New York, Inc. Superseding Original Leaf No. 2\n{DUE}\n{BODY}"
    )
    assert (page.header.company, page.body) == ("Lakeshore Edison Company of New York, Inc.", BODY)


def test_a_statement_takes_in_as_many_pages_as_its_first_counts():
    pages = read_file(f"{STATEMENT}Page 1 of 2\fTwo\fA letter".encode(), "book.txt")
    assert [page.length for page in pages] == [2, 1]


def test_an_order_is_read_across_lines_with_every_case():
    order = (
        "STAMPS: Issued in Compliance with Orders issued May 2, 2018 in Case 18-M-0001and\nCase 17-E-\n0002."
    )
    page = read(f"{HEADER}{order}\nAs ordered in Case 15-G-0003.")
    assert (page.order.cases, page.order.dated) == (("18-M-0001", "17-E-0002"), date(2018, 5, 2))
    assert (page.cases[-1], page.body) == ("15-G-0003", "As ordered in Case 15-G-0003.")


@pytest.mark.parametrize("later", [STATEMENT, STAMP, "Page 2 of 2\n", ISSUER])
def test_a_statement_takes_in_its_later_pages(later):
    first, leaf = read_file(f"{STAMP}{STATEMENT}One\f{later}Two\f{LEAF}".encode(), "book.txt")
    assert (first.length, first.header.statement_number, leaf.number) == (2, 12, 3)
    assert first.body.startswith("One")
    assert first.body.endswith("Two")


@pytest.mark.parametrize("later", [STATEMENT.replace("12", "13"), "A letter\n", STAMP.replace("15", "16")])
def test_a_page_with_no_sign_of_belonging_stays_apart(later):
    assert len(read_file(f"{STAMP}{STATEMENT}One\f{later}Two".encode(), "book.txt")) == 2


def test_leaves_run_together_without_form_feeds_are_pointed_out():
    page = read(LEAF + LEAF.replace("41.10", "42"))
    assert page.header == read(LEAF).header
    assert "another header" in page.warnings[-1]


WORDS = [*f"{LEAF} {STATEMENT} {' '.join(NOTES)} Third Revised Original \n \f | 0 l O".split(" "), "\n"]
EDITS = st.lists(
    st.tuples(st.integers(0, 500), st.integers(0, 9), st.sampled_from(WORDS) | st.text(max_size=3))
)


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(st.sampled_from([LEAF + "\n".join(NOTES), STAMP + STATEMENT]), EDITS)
def test_any_text_gives_a_whole_header_or_a_cause(text, edits):
    for place, length, word in edits:
        text = text[:place] + word + text[place + length :]
    page = read(text)
    assert bool(page.cause) == bool(page.header.missing)
    assert "\0" not in repr(page).replace("\\x00", "\0") + editable_body(page.body)
