import pytest
from markdown_it import MarkdownIt

from filings.reading.layout import Glyph, lay_out
from filings.reading.markdown import editable_body
from filings.reading.word import read_word
from filings.refusal import Refusal
from tests.filings.reading.samples import HEADER, lines, pdf, zipped

render = MarkdownIt("commonmark").enable("table").render
NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def test_clause_numbers_stay_as_typed_and_wrapped_lines_join():
    long = "7.    The Company will bill each customer every month at the rates that are set out in Rule"
    markdown = editable_body(f"{long}\n46.1 of this schedule.\n3) Second\n(a) *Third* <b>\n# 4")
    assert render(markdown).splitlines() == [
        f"<p>{' '.join(long.split())} 46.1 of this schedule.</p>",
        "<p>3) Second</p>",
        "<p>(a) *Third* &lt;b&gt;</p>",
        "<p># 4</p>",
    ]


def test_text_that_is_already_markdown_loses_only_its_extra_bullets():
    markdown = editable_body("## RATES\n- a. One \\$5\n  - 4. Two\n| A | B |\n|---|---|\n| 1 | 2 |")
    assert markdown == "## RATES\n\na. One \\$5\n\n4\\. Two\n\n| A | B |\n|---|---|\n| 1 | 2 |"


def test_a_pdfs_table_keeps_its_columns_and_its_empty_cells():
    cells = [
        *((250, 600, "Summer"), (350, 600, "Winter")),
        *((72, 586, "Per kWh"), (250, 586, "$0.05"), (350, 586, "$0.04")),
        *((72, 572, "Heating credit"), (347, 572, "($0.01)")),
    ]
    assert editable_body("", pdf(lines(HEADER) + cells)).splitlines() == [
        "|  | Summer | Winter |",
        "| --- | --: | --: |",
        "| Per kWh | $0.05 | $0.04 |",
        "| Heating credit |  | ($0.01) |",
    ]


def test_a_pdfs_clauses_keep_their_indents_and_its_titles_are_headings():
    clauses = [(250, 640, "RATES"), (230, 626, "LARGE USERS (Continued)"), (72, 598, "A. Charges")]
    clauses += [(108, 584, "(a) One that"), (126, 570, "runs on."), (144, 556, "(i) Deeper")]
    assert editable_body("", pdf(lines(HEADER) + clauses)).split("\n\n") == [
        "# RATES",
        "# LARGE USERS (Continued)",
        "A. Charges",
        "    (a) One that runs on.",
        "        (i) Deeper",
    ]


def test_text_that_staff_corrected_stands_over_the_pdfs():
    assert editable_body("It is $5.00.", pdf(lines(f"{HEADER}It is $S.OO."))) == "It is $5.00."


def test_a_footnotes_number_does_not_join_the_rate_before_it():
    mark = '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>1</w:t></w:r>'
    assert read_word(docx(f"<w:p><w:r><w:t>$5</w:t></w:r>{mark}</w:p>"), "leaf.docx").markdown == "$5¹"
    assert lay_out([Glyph("$", 0, 0, 5, 11), Glyph("5", 5, 0, 10, 11), Glyph("1", 10, 4, 13, 11)]) == "$5¹"


def test_a_word_paragraph_keeps_its_indent():
    body = paragraph("X").replace("<w:pPr>", '<w:pPr><w:ind w:left="1080" w:hanging="360"/>')
    assert read_word(docx(body), "leaf.docx").markdown == "    X"


def paragraph(text, depth=None):
    numbered = f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="1"/></w:numPr>'
    return f"<w:p><w:pPr>{'' if depth is None else numbered}</w:pPr><w:r><w:t>{text}</w:t></w:r></w:p>"


def docx(body, prologue=""):
    styles = [(14, "decimal", "%1."), (1, "lowerLetter", "%1.%2"), (4, "lowerRoman", "(%3)")]
    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="{start}"/><w:numFmt w:val="{style}"/>'
        f'<w:lvlText w:val="{pattern}"/></w:lvl>'
        for depth, (start, style, pattern) in enumerate(styles)
    )
    lists = (
        f'<w:abstractNum w:abstractNumId="0">{levels}</w:abstractNum>'
        '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    )
    return zipped(
        {
            "word/document.xml": f"{prologue}<w:document {NAMESPACE}><w:body>{body}</w:body></w:document>",
            "word/numbering.xml": f"<w:numbering {NAMESPACE}>{lists}</w:numbering>",
        }
    )


def test_words_automatic_numbers_become_text():
    body = "".join(paragraph("X", depth) for depth in (0, 1, 2, 2, None, 1, 0, 1))
    expected = ["14\\. X", "  14.a X", "    (iv) X", "    (v) X", "X", "  14.b X", "15\\. X", "  15.a X"]
    assert read_word(docx(body), "leaf.docx").markdown.split("\n\n") == expected


def test_a_word_table_keeps_its_columns_under_a_merged_cell():
    merged = f'<w:tc><w:tcPr><w:gridSpan w:val="2"/></w:tcPr>{paragraph("Class")}</w:tc>'
    rate, *cells = (f"<w:tc>{paragraph(text)}</w:tc>" for text in ("Rate", "SC 1", "A|B", "$1.50"))
    body = f"<w:tbl><w:tr>{merged}{rate}</w:tr><w:tr>{''.join(cells)}</w:tr></w:tbl>"
    markdown = read_word(docx(body), "leaf.docx").markdown
    assert markdown == "| Class | < | Rate |\n| --- | --- | --: |\n| SC 1 | A\\|B | $1.50 |"


def test_tracked_changes_are_accepted_with_a_warning():
    changed = "<w:del><w:r><w:delText>$1</w:delText></w:r></w:del><w:ins><w:r><w:t>$2</w:t></w:r></w:ins>"
    body = read_word(docx(f"<w:p>{changed}</w:p>"), "leaf.docx")
    assert (body.markdown, body.warnings) == ("$2", ("Tracked changes were accepted.",))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"plain text", "not a Word document"),
        (zipped({"xl/workbook.xml": "<a/>"}), "not a Word document"),
        (docx(paragraph("X"), "<!DOCTYPE x>"), "not a Word document"),
        (b"\xd0\xcf\x11\xe0", "old .doc"),
        (docx(""), "has no text"),
    ],
    ids=range(5),
)
def test_an_unusable_word_file_is_refused(data, cause):
    with pytest.raises(Refusal, match=cause):
        read_word(data, "leaf.docx")


def test_a_sentence_across_the_columns_parts_two_tables():
    body = "Low     High\n$1.00   $2.00\nOver 40 kW:\nLow     High\n$3.00   $4.00"
    assert "| $1.00 | $2.00 |\n\nOver 40 kW:\n\n| Low | High |" in editable_body(body)


def test_a_full_line_runs_on_unless_a_clause_or_a_heading_follows():
    full = "a. The Company will bill each customer every month at the rates that are set out below"
    assert editable_body(f"{full}; and\nb. Second").count("\n\n") == 1
    assert editable_body(f"{full}.\nTERMS OF PAYMENT:\nBills are due.").count("\n\n") == 2
    assert editable_body(f"{full}.\nBills are due.").count("\n\n") == 0
