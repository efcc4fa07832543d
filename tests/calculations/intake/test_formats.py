"""Every format gives the same figures, and keeps what its cells show."""

import io
import shutil
import struct
import subprocess
import zipfile
from datetime import date
from decimal import Decimal
from email.message import EmailMessage

import pytest
import xlsxwriter

from calculations.intake import limits
from tests.calculations.intake.files import CLEAN, CLEAN_FIGURES, figures, read, refusal, values, workbook
from tests.calculations.intake.test_workbook import ROWS, edited

SHEET = "xl/worksheets/sheet1.xml"


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def troubled():
    """Rates with a percent format, a raised digit and a hidden row and column; bills with an error."""
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        day, percent = (book.add_format({"num_format": code}) for code in ("m/d/yy", "0.00%"))
        words = book.add_worksheet("Words")  # enough to carry the shared strings over several records
        words.write_column(0, 0, [f"word {number} \u2013 " * 20 for number in range(100)])
        rates = book.add_worksheet("Rates")
        rates.write_row(1, 1, ["effective", "percent"])
        rates.write_column(2, 1, [date(year, 1, 1) for year in (2012, 2013, 2014)], day)
        rates.write_column(2, 2, [0.035, 0.0221], percent)
        rates.write_rich_string(4, 2, "1.5", book.add_format({"font_script": 1}), "2")
        rates.set_row(3, options={"hidden": True})
        rates.set_column(2, 2, options={"hidden": True})
        bills = book.add_worksheet("Bills")
        bills.write_row(0, 0, ["class", "component", "Jan 2014", "Feb 2014"])
        bills.write_row(1, 0, ["SC1", "energy_charge", 5])
        bills.write_formula(1, 3, "=1/0", None, "#DIV/0!")
        book.add_worksheet("Old").hide()
    return saved.getvalue()


def assert_nothing_is_lost(data):
    rates = read(data, "interest")
    assert [(each.month.year, each.value, each.origin.row) for each in rates.entries()] == [
        (2012, Decimal("3.5"), 3),
        (2013, Decimal("2.21"), 4),
        (2014, Decimal("1.5"), 5),
    ]
    assert "rows were counted: 4." in rates.warnings[0]
    assert 'Hidden columns were read: C ("percent")' in rates.warnings[1]
    assert "cell D2 (amount) holds the spreadsheet error #DIV/0!" in refusal(data)


def test_an_xlsx_workbook_keeps_what_its_cells_show():
    assert_nothing_is_lost(troubled())


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_workbook_saved_in_another_format_keeps_what_its_cells_show(kind, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(troubled())
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", kind, "book.xlsx"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    assert_nothing_is_lost((tmp_path / f"book.{kind}").read_bytes())


def test_an_xml_spreadsheet_keeps_what_its_cells_show():
    def cell(value, kind="String", attributes=""):
        return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data></Cell>'

    def rate(year, last, attributes=""):
        day = cell(f"{year}-01-01T00:00:00.000", "DateTime", 'ss:Index="2"')
        return f"<Row {attributes}>{day}{last}</Row>"

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    assert_nothing_is_lost(
        f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">
        <Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>
        <Worksheet ss:Name="Rates"><Table><Column ss:Index="3" ss:Hidden="1"/>
        <Row ss:Index="2"><Cell/>{cell("effective")}{cell("percent")}</Row>
        {rate(2012, cell("3.5000000000000003E-2", "Number", 'ss:StyleID="p"'))}
        {rate(2013, cell("2.21", "Number"), 'ss:Hidden="1"')}
        {rate(2014, cell("1.5<Sup>2</Sup>"))}</Table></Worksheet>
        <Worksheet ss:Name="Bills"><Table>
        <Row>{"".join(map(cell, ["class", "component", "Jan 2014", "Feb 2014"]))}</Row>
        <Row>{"".join(map(cell, ["SC1", "energy_charge", 5]))}{cell("#DIV/0!", "Error")}</Row>
        </Table></Worksheet></Workbook>"""
    )


def record(kind, body=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128, number >> 7])

    return seven_bits(kind) + seven_bits(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(last):
    """Deposit rates whose last cell is the given record, with row 2 hidden and shown as a percent."""

    def row(number, *cells, flags=0):
        return record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, flags, 0, 0)) + b"".join(cells)

    def text(column, words):
        return record(6, struct.pack("<II", column, 0) + wide(words))

    rows = row(0, text(0, "effective"), text(1, "percent"))
    rows += row(1, text(0, "2013-01-01"), record(5, struct.pack("<IId", 1, 1, 0.035)), flags=0x10)
    rows += row(2, text(0, "2014-01-01"), last)
    styles = b"".join(record(47, struct.pack("<HH12x", 0, number)) for number in (0, 10))
    links = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    sheets = (
        record(143)
        + record(156, bytes(4) + struct.pack("<I", 1) + wide("rId1") + wide("Rates"))
        + record(144)
    )
    return zipped(
        **{
            "_rels/.rels": links.format(
                f'<Relationship Id="rId1" Type="{kinds}/officeDocument" Target="xl/workbook.bin"/>'
            ),
            "xl/workbook.bin": record(131) + sheets + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": links.format(
                f'<Relationship Id="rId1" Type="{kinds}/worksheet" Target="worksheets/sheet1.bin"/>'
            ),
            "xl/styles.bin": record(617, struct.pack("<I", 2)) + styles + record(618),
            "xl/worksheets/sheet1.bin": record(129)
            + record(148, struct.pack("<4I", 0, 2, 0, 1))
            + record(145)
            + rows
            + record(146)
            + record(130),
        }
    )


def test_a_binary_workbook_keeps_what_its_cells_show():
    table = read(xlsb(record(5, struct.pack("<IId", 1, 0, 2.21))), "interest")
    assert [each.value for each in table.entries()] == [Decimal("3.5"), Decimal("2.21")]
    assert "rows were counted: 2." in table.warnings[0]
    assert "damaged" in refusal(xlsb(b"\x05\x7f"), "interest")
    assert "last column" in refusal(xlsb(record(5, struct.pack("<IId", 8_000_000, 0, 1))), "interest")
    assert "error #REF!" in refusal(xlsb(record(3, struct.pack("<IIB", 1, 0, 23))), "interest")


PAGE = """<html><head><title>In millions</title><style>td {color: red}</style></head><body><h1>Revenue</h1>
<table><tr><th>month<th>class<th>component<th>amount
<tr><td>2014-01</td><td>SC1<sup>1</sup></td><td>Customer<br>Charge</td><td x:num="1234.5">$1,235</td></tr>
<tr><td>2014-02<td>SC&nbsp;2<td><b>energy_charge</b><td>(20.25)<sup>2</sup>
<tr><td colspan=3>Total<td>1,214.25</table></body></html>"""


def web_archive():
    message = EmailMessage()
    message.add_related(PAGE, subtype="html", cte="quoted-printable")
    return message.as_bytes()


@pytest.mark.parametrize(
    "content",
    [
        PAGE,
        PAGE.encode("utf-16"),
        web_archive(),
        zipped(**{"export/billed.csv": CLEAN, "__MACOSX/._billed.csv": "x", "readme.pdf": "x"}),
        zipped(**{"billed.xlsx": workbook(Data=ROWS)}),
        edited(workbook(Data=ROWS), SHEET, b'<c r="D2" t="n">', b"<c t='n'>"),
    ],
    ids=["html", "utf-16 html", "mhtml", "zipped csv", "zipped workbook", "a cell with no name"],
)
def test_a_format_is_told_from_its_content(content):
    assert figures(content) == CLEAN_FIGURES


def test_a_web_page_keeps_its_titles_and_its_merged_cells():
    assert "thousands" in refusal(PAGE.replace("Revenue", "Revenue ($000)"))
    page = (
        "<table><tr><td>month<td>class<td>target<tr><td rowspan=2>2014-01<td>SC1<td>1<tr><td>SC2<td>2</table>"
    )
    assert figures(page, "targets") == [("2014-01", "SC1", "", 1), ("2014-01", "SC2", "", 2)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.7", "this is a PDF"),
        (b"\x1f\x8b\x08", "gzip"),
        (zipped(**{"word/document.xml": "x"}), "a Word document"),
        (zipped(**{"a.csv": CLEAN, "b.csv": CLEAN}), 'holds "a.csv" and "b.csv"'),
        (zipped(**{"a.zip": zipped(**{"a.csv": CLEAN})}), "a zip inside a zip"),
        (zipped(**{"a.csv": " " * (20 << 20)}), "expands to 20 MB"),
        (zipped(**{"content.xml": "x", "META-INF/manifest.xml": "<encryption-data/>"}), "has a password"),
        (b'<?xml version="1.0"?><invoice/>', "XML of another kind"),
        (b"<html><frameset></frameset></html>", "in a folder beside it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_holds_no_table_is_refused_as_what_it_is(content, cause):
    assert cause in refusal(content)


def test_a_sheet_with_a_far_corner_is_refused_before_memory_is_set_aside_for_it(monkeypatch):
    assert "30,000,000 cells" in refusal(edited(workbook(Data=ROWS), SHEET, b'r="D3"', b'r="XFD1000000"'))
    cell = '<table-cell value-type="float" value="1" number-columns-repeated="999"/>'
    repeated = f'<table name="A"><table-row number-rows-repeated="999999">{cell}</table-row></table>'
    assert "30,000,000 cells" in refusal(zipped(**{"content.xml": repeated}))
    monkeypatch.setattr(limits, "MARKUP_BYTES", 100)
    assert "web page or XML file is limited" in refusal(PAGE)


def long_workbook(change):
    """Long enough that most of it is copied for calamine without being taken apart."""
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ROWS[0])
        for number in range(1, 6001):
            sheet.write_row(number, 0, ["2014-01", "SC1", "energy_charge", 0.1])
        change(book, sheet)
    return saved.getvalue()


def test_one_odd_cell_is_found_in_the_middle_of_a_long_sheet():
    plain = long_workbook(lambda book, sheet: None)
    assert values(plain) == [600]
    for change, cause in (
        (lambda book, sheet: sheet.write_formula("D3000", "=1+1"), "no stored value"),
        (lambda book, sheet: sheet.write_formula("D3000", "=NA()", None, "#N/A"), "error #N/A"),
        (lambda book, sheet: sheet.write("D3000", 0.1, book.add_format({"num_format": "0%"})), '"10%"'),
    ):
        assert cause in refusal(long_workbook(change))
    row_end = b'</row><row r="3001"'  # XlsxWriter would visit every cell between
    assert "30,000,000 cells" in refusal(
        edited(plain, SHEET, row_end, b'<c r="XFD3000"><v>1</v></c>' + row_end)
    )
    for change in (
        lambda book, sheet: sheet.set_row(2999, options={"hidden": True}),
        lambda book, sheet: sheet.set_row(2999, 0),
        lambda book, sheet: sheet.write("D3000", 0.1, book.add_format({"font_strikeout": True})),
    ):
        assert "were counted: 3000." in read(long_workbook(change)).warnings[0]
    raised = b'<c r="D3000" t="inlineStr"><is><r><t>5</t></r>'
    raised += b'<r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></is>'
    assert values(edited(plain, SHEET, b'<c r="D3000"><v>0.1</v>', raised)) == [Decimal("604.9")]
