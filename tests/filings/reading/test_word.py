import pytest

from filings.reading._drafting import without_escapes
from filings.reading.word import read_word
from tests.filings.reading.samples import zipped
from tests.filings.reading.test_markdown import NAMESPACE, docx, paragraph
from tests.shared import SHARED, needs_shared


def run(text, *formats):
    return f"<w:r><w:rPr>{''.join(f'<w:{each}/>' for each in formats)}</w:rPr><w:t>{text}</w:t></w:r>"


def p(*runs, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{''.join(r if r[:1] == '<' else run(r) for r in runs)}</w:p>"


def tabbed(line, *stops):
    tabs = "".join(f'<w:tab w:val="left" w:pos="{stop}"/>' for stop in stops)
    return p("<w:r><w:tab/></w:r>".join(map(run, line.split("\t"))), properties=f"<w:tabs>{tabs}</w:tabs>")


def table(*rows):
    cells = (
        "".join(f"<w:tc>{c if c[:1] == '<' else ''.join(map(p, c.split('/')))}</w:tc>" for c in r)
        for r in rows
    )
    return f"<w:tbl>{''.join(f'<w:tr>{row}</w:tr>' for row in cells)}</w:tbl>"


def field(kind):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def shown(data):
    body = read_word(data, "leaf.docx")
    lines = without_escapes(body.markdown).split("\n")
    return [line for line in lines if line.strip("|-: ")], " ".join(body.warnings)


CODE = "<w:r><w:instrText>LISTNUM</w:instrText></w:r>"
BOX = f"<w:r><w:pict><w:txbxContent>{p('Fee: $5')}</w:txbxContent></w:pict></w:r>"
GONE = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr><w:rPr><w:del/></w:rPr>'


@pytest.mark.parametrize(
    ("body", "expected", "warning"),
    [
        (p(run("³", 'rFonts w:ascii="Symbol"'), "25 kW", run("9", "vanish")), ["≥25 kW"], "Hidden"),
        (p("$22", run("9", 'color w:val="FFFFFF"')), ["$229"], '"9" is in white'),
        (table(["A", table(["On", "$1"])]), ["A", "| On | $1 |"], "holds another table"),
        (p(run("3", "strike"), "60 days"), ["60 days"], 'struck through was left out: "3"'),
        (p(run("3", "dstrike"), run("6", 'strike w:val="0"')), ["6"], "struck through"),
        (p("$22", run(" or $21", "vanish")), ["$22"], "Hidden text"),
        (p(run("Rates:", "b"), run(" due", "caps")), ["**Rates:** DUE"], ""),
        (p("$22", run("1", 'position w:val="6"')), ["$22¹"], ""),
        (p("R", run("Q", 'vertAlign w:val="subscript"')), ["R_(Q)"], "cannot be lowered"),
        (p("<w:r><w:noBreakHyphen/><w:t>$5</w:t></w:r>"), ["-$5"], ""),
        (p("2", '<w:r><w:sym w:font="Symbol" w:char="F0B8"/></w:r>', "3"), ["2÷3"], ""),
        (p(field("begin"), CODE, "1", field("separate"), "$22", field("end")), ["$22"], ""),
        (p(field("begin"), CODE, field("end"), "Text"), ["Text"], "A field has no result"),
        (p("Text", BOX), ["Text", "Fee: $5"], "text box"),
        (
            p("One", properties=GONE) + paragraph(".", 0) + paragraph("Two", 0),
            ["14. One.", "15. Two"],
            "Tracked",
        ),
        (tabbed("(a)\tOne") + tabbed("(b)\tTwo"), ["(a)  One", "(b)  Two"], ""),
        (
            tabbed("\t\tLow\tHigh") + tabbed("Energy:") + tabbed("A long label\t$1.00\t\t$2.00"),
            ["|  | Low | High |", "| Energy: |  |  |", "| A long label | $1.00 | $2.00 |"],
            "",
        ),
        (
            tabbed("Use\tLow\tHigh", 3000, 6000) + tabbed("Heat\t$2.00", 6100),
            ["| Use | Low | High |", "| Heat |  | $2.00 |"],
            "",
        ),
        (p("Use       Low       High") + p("Heat        $2.00"), None, "uneven tabs or spaces"),
        (tabbed("Use\tLow\tHigh") + tabbed("Heat\t\t\t$2.00"), None, "uneven tabs or spaces"),
        (
            table(["Energy:/First/Next", "/$1.00/$2.00"]),
            ["| Energy: |  |", "| First | $1.00 |", "| Next | $2.00 |"],
            "",
        ),
        (table(["First/Next/Last", "$1.00/$2.00"]), None, "different numbers of lines"),
        (table([p("Text") + table(["Fee", "$5"])]), ["Text", "| Fee | $5 |"], ""),
        (
            table(["PSC No: 7 - Gas", "Leaf No. 3"], ["Lake Gas Corporation", "Revision: 1"])
            + p("Text")
            + p("Issued by: Vice President, Lakeshore, NY"),
            ["Text"],
            "The header of Leaf 3 was left out",
        ),
    ],
    ids=range(24),
)
def test_a_draft_has_what_word_shows_or_a_warning(body, expected, warning):
    lines, warnings = shown(docx(body))
    assert lines == (expected or lines)
    assert warning in warnings if warning else not warnings


def test_parts_are_found_by_their_relations_and_a_footnote_follows_the_text():
    def related(kind, target):
        return f'<Relationships><Relationship Type="x/{kind}" Target="{target}"/></Relationships>'

    cited = p("$22", '<w:r><w:footnoteReference w:id="7"/></w:r>')
    note = f'<w:footnote w:id="7">{p("Monthly.")}</w:footnote>'
    files = {
        "_rels/.rels": related("officeDocument", "/word/document2.xml"),
        "word/_rels/document2.xml.rels": related("footnotes", "notes.xml"),
        "word/document2.xml": f"<w:document {NAMESPACE}><w:body>{cited}</w:body></w:document>",
        "word/notes.xml": f"<w:footnotes {NAMESPACE}>{note}</w:footnotes>",
    }
    assert shown(zipped(files)) == (["$22¹", "¹ Monthly."], "")


LEAF = [
    *("# SERVICE CLASSIFICATION NO. 1", "1.  DELIVERY RATES", "  a.  The customer charge is $22.00 a month."),
    *("  b.  Energy is billed as follows.", "    (i)  Summer is June to September."),
    *("    (ii)  Winter is the rest.", "| Charge | Per kWh | < |", "| ^ | Summer | Winter |"),
    *("| On-peak | $0.05321 | $0.04100 |", "| Off-peak | $0.02000 | < |", "2.  MINIMUM CHARGE"),
    "  a.  It is the customer charge.",
]
CLAUSES = ["1.  Delivery rates.", "2.  Minimum charge.", "3.  Late payment."]
SEASONS = ["|  | Summer | Winter |", "| On-peak | $0.05321 | $0.04100 |"]
FILES = {
    "all-caps": (["SERVICE CLASSIFICATION NO. 1", "Text."], ""),
    "clause-backspaced": (CLAUSES, "Tracked"),
    "content-control": (["The charge is $22.00."], ""),
    "deleted-then-plain": ([CLAUSES[0], "A plain paragraph.", CLAUSES[1]], "Tracked"),
    "framed-leaf": (
        [
            "1.  DELIVERY RATES",
            "  a.  Energy is billed as follows.",
            "| Block | Rate |",
            "| First 3 | $16.30 |",
        ],
        "",
    ),
    "grid-before": (SEASONS, ""),
    "hidden-text": (["The customer charge is $22.00 a month."], "Hidden"),
    "leaf": (LEAF, "Tracked"),
    "leaf-word-online": (LEAF, "Tracked"),
    "moved-clause": (CLAUSES, "Tracked"),
    "moved-words": (
        ["Bills are due in 20 days.", "A late charge of 1.5% applies, except for State agencies."],
        "Tracked",
    ),
    "raised-by-style": (["The charge is $22¹ a month."], ""),
    "simple-field": ([CLAUSES[0], "See Rule 1. The charge is $22.00 a month."], ""),
    "stacked-cell": (
        [
            *("| Block | Per therm |", "| First 3 therms | $16.30 |"),
            *("| Next 97 therms | $0.23097 |", "| Over 100 therms | $0.21538 |"),
        ],
        "",
    ),
    "struck-by-hand": (["The customer charge is $22.00 a month.", "Notice is 60 days."], "struck"),
    "sub-and-superscript": (["RDMₜ = R₁ x (1 + i)ⁿ", "$0.0532¹ and $0.0410⁽²⁾"], ""),
    "tabbed-rates": ([*SEASONS, "| Heating |  | $0.02000 |", "| Cooling | $0.03000 |  |"], ""),
    "typed-header": (["Text."], "header"),
}


@needs_shared
@pytest.mark.parametrize("name", FILES)
def test_files_as_people_have_them(name):
    lines, warnings = shown((SHARED / "real-files" / "word" / f"{name}.docx").read_bytes())
    expected, warning = FILES[name]
    assert lines == expected
    assert warning in warnings if warning else not warnings
