import json
from datetime import date
from io import BytesIO

import pypdfium2
import pytest
from django.urls import reverse

from filings.importing.forms import initial_of
from filings.importing.services import confirm_import
from filings.jobs.queue import finish
from filings.reading._scans import can_recognize
from filings.reading.files import read_file
from filings.reading.parse import read_page
from filings.tariff.models import Document
from tests.commands import rdm
from tests.filings.commission import imported
from tests.filings.reading.samples import BODY, HEADER, ISSUER, LEAF, STAMP, lines, pdf
from tests.shared import SHARED, needs_shared

NOTE = "Cancelled by 4 Rev. Leaf No. 41.10 Effective 01/01/2020\n"
PAPER = "Lakeshore Power Corporation\nP.S.C. No. 7 Gas First Revised Leaf No. 41.10\n"
PAPER += "Superseding Original Leaf No. 41.10\n"
needs_tesseract = pytest.mark.skipif(not can_recognize(), reason="Tesseract is not installed")


@pytest.mark.parametrize("between", ["", "\n", "\n\n\n"])
@pytest.mark.parametrize(
    "page",
    [
        f"{STAMP}{HEADER}{BODY}\n{ISSUER}{NOTE}",
        f"{HEADER}{BODY}\n{ISSUER}{NOTE}{STAMP}",
        f"{STAMP}{ISSUER}{HEADER}{BODY}\n",
        f"{STAMP}Attachment 1\n{HEADER}{BODY}\n{ISSUER.strip()}",
        f"{HEADER}{BODY}\nPer kWh\n0.05\n",
        f"{PAPER}{BODY}\nDate Effective: March 1, 2019\n{ISSUER}",
    ],
    ids=range(6),
)
def test_leaves_with_no_form_feeds_read_as_they_would_with_them(page, between):
    pages = [page.replace("41.10", f"4{n}").replace("01/15", f"01/1{n}") for n in range(3)]
    expected = read_file("\f".join(pages).encode(), "book.txt")
    assert [each.header.leaf for each in expected] == ["40", "41", "42"]
    assert read_file(between.join(pages).encode(), "book.txt") == expected


def test_a_body_that_speaks_of_a_header_is_not_parted():
    body = "Each leaf shows its\nInitial Effective Date: the day on which it starts."
    assert len(read_file(f"{HEADER}{body}".encode(), "leaf.txt")) == 1


OPENING = "PSC No: 7 Gas Lakeshore Power Corporation Initial Effective Date: 03/01/2019"
LABELS = "Leaf: Revision: Superseding Revision:"


@pytest.mark.parametrize(
    ("text", "numbers", "warning"),
    [
        (f"{OPENING} {LABELS} 2 1 0 Text.", ("2", 1, 0), None),
        (f"{OPENING} {LABELS} Text. Issued by A. Officer, Lakeshore, NY 1 0", ("1", 0, None), "at the foot"),
        (f"{OPENING} Original Page: 12 Revision: 0\nText.", ("12", 0, None), None),
        (
            f"{OPENING} Lake Division Original Leaf No. 1 Superseding ___ Revised Leaf No.\nText.",
            ("1", 0, None),
            None,
        ),
        (f"{HEADER}STAMPE: Issued in compliance with Order in Case 19-E-0001.\nText.", ("41.10", 3, 2), None),
        (f"{HEADER}Text.\nDate of Issue: January 5, 2019", ("41.10", 3, 2), None),
    ],
    ids=range(6),
)
def test_stray_header_text_stays_out_of_the_body(text, numbers, warning):
    page = read_page(text, "leaf.txt", 1)
    assert (page.header.leaf, page.header.revision, page.header.superseding_revision) == numbers
    assert page.body == "Text."
    assert [warning in each for each in page.warnings] == ([True] if warning else [])


def test_numbers_that_do_not_fit_their_labels_are_not_run_together():
    page = read_page(f"{OPENING} {LABELS} 21 4 Text.", "leaf.txt", 1)
    assert page.cause
    assert page.header.superseding_revision is None


def test_the_issuer_ends_at_its_address_on_a_page_of_one_line():
    body = "The charge applies to every customer in the territory."
    page = read_page(f"{HEADER.strip()} Issued by: A. Officer, President, New York, NY {body}", "leaf.txt", 1)
    assert (page.issuer, page.body) == ("A. Officer, President, New York, NY", body)


def test_a_stamp_and_a_note_that_the_pages_edge_clipped_are_read():
    foot = "ceived: 01/15/2019 Status: EFFEEffective Date: 04/01\nfective date postponed to 04/01/2019."
    page = read_page(f"{HEADER}Text.\n{ISSUER}{foot}", "leaf.txt", 1)
    assert (page.body, page.stamp.received, page.stamp.status) == ("Text.", date(2019, 1, 15), "EFFECTIVE")
    assert [(note.kind, note.day) for note in page.notes] == [("postponed", date(2019, 4, 1))]


def scan(turns=0):
    cells = [(76, 600, "Charge"), (206, 600, "Summer"), (266, 600, "Winter")]
    cells += [(76, 584, "Energy"), (210, 584, "$0.06126"), (270, 584, "$0.07101")]
    rules = [*((72, y, 310, y) for y in (612, 596, 580)), *((x, 580, x, 612) for x in (72, 200, 250, 310))]
    drawn = pypdfium2.PdfDocument(pdf(lines(LEAF) + cells, rules=rules, turns=turns))
    saved = BytesIO()
    drawn[0].render(300 / 72, grayscale=True).to_pil().save(saved, "PDF", resolution=300)
    return saved.getvalue()


@needs_tesseract
def test_a_scan_on_its_side_is_recognized_with_its_rates():
    (page,) = read_file(scan(turns=1), "scan.pdf", rates=True)
    assert (page.recognized, page.header.leaf, page.header.revision) == (True, "41.10", 3)
    assert [(rate.column, rate.printed) for rate in page.rates] == [
        ("Summer", "$0.06126"),
        ("Winter", "$0.07101"),
    ]


@needs_tesseract
def test_a_recognized_page_is_held_until_a_person_confirms_it(analyst, client):
    batch = imported(analyst, scan())
    copy = batch.copies.get()
    assert (copy.outcome, Document.objects.count()) == ("held", 0)
    client.force_login(analyst)
    assert "Confirm it" in client.get(copy.get_absolute_url()).text
    shown = {name: value for name, value in initial_of(copy.page).items() if value is not None}
    notes = {"form-TOTAL_FORMS": 0, "form-INITIAL_FORMS": 0}
    client.post(reverse("correct_copy", args=[copy.pk]), shown | notes | {"edition": copy.edition})
    finish(confirm_import(by=analyst, batch=batch))
    assert "$0.07101" in Document.objects.get(series="41.10", number=3).body
    assert batch.copies.get().page.recognized


def test_without_tesseract_a_scan_says_what_would_read_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    (page,) = read_file(scan(), "scan.pdf")
    assert "no text layer" in page.cause
    assert (page.recognized, page.warnings) == (False, ("Scans are read where Tesseract is installed.",))


@needs_shared
def test_other_companies_layouts_give_their_answers():
    folder = SHARED / "real-files" / "leaves"
    answers = json.loads((folder / "answers.json").read_text())
    read = json.loads(rdm("read", *(folder / name for name in answers), "--json").stdout)
    expected = [row for rows in answers.values() for row in rows]
    assert [{key: got[key] for key in row} for got, row in zip(read, expected, strict=True)] == expected


@needs_shared
@pytest.mark.parametrize("name", ["book-first-half.txt", "book-rules.txt"])
def test_the_commissions_books_read_the_same_without_their_form_feeds(name):
    data = (SHARED / "commission-files" / name).read_bytes()
    assert read_file(data.replace(b"\f", b""), name) == read_file(data, name)
