from datetime import date
from io import BytesIO

import pypdfium2
import pytest

from filings.archives import zipped
from filings.audit.verification import verify
from filings.desk import notifications
from filings.desk.models import Notification
from filings.pdfium import LOCK
from filings.printing.pdf import render_pdf
from filings.printing.statement import statement_pdf
from filings.refusal import Refusal
from filings.workflow import package, stamped
from tests.filings.commission import imported
from tests.filings.workflow.drafts import SEPTEMBER_16, leaf_filing
from tests.helpers import filed, fresh
from tests.shared import SHARED, needs_shared


def overlaid(pdf, mark):
    copy = BytesIO()
    with LOCK, pypdfium2.PdfDocument(pdf) as document, pypdfium2.PdfDocument(mark) as stamp:
        page = document[0]
        page.insert_obj(stamp.page_as_xobject(0, document).as_pageobject())
        page.gen_content()
        document.save(copy)
    return copy.getvalue()


@pytest.fixture
def with_stamp(settings, tmp_path):
    """As the Commission does: a line drawn at the top of the page, and a note at its foot."""
    (tmp_path / "stamp.html").write_text(
        "<style>@page { size: letter; margin: 0.3in }</style>"
        "<p>Received: {{ received }} &nbsp; Status: PENDING &nbsp; Effective Date: 03/01/2015</p>"
        '<p style="position: fixed; bottom: 0">Suspended to 03/01/2015 by order in Case 14-E-0001. '
        "See Supplement No. 4.</p>"
    )
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [*settings.TEMPLATES[0]["DIRS"], tmp_path]}]
    return lambda pdf, received="09/16/2014": overlaid(pdf, render_pdf("stamp.html", {"received": received}))


def real_stamp(name):
    """A real page less all that the company put on it. The Commission writes in the margins."""
    mark = BytesIO()
    with LOCK, pypdfium2.PdfDocument(SHARED / "commission-files/pdf" / name) as document:
        page = document[0]
        for each in list(page.get_objects(max_depth=1)):
            left, bottom, _, _ = each.get_bounds()
            if left > 20 and bottom < 760:
                page.remove_obj(each)
                each.close()
        page.gen_content()
        document.save(mark)
    return mark.getvalue()


def approved_pdf(filing):
    return filing.documents.get().pdf.read()


def altered_pdf(filing):
    statement = filing.documents.get()
    statement.body = "Customers pay twice."
    return statement_pdf(statement.as_sheet())


@pytest.fixture
def leaf(schedule, analyst, manager, clock):
    clock("2014-09-15")
    return filed(leaf_filing(schedule, analyst, source="leaf", body="The charge is $5.00."), analyst, manager)


def compare(filing, by, content, name="stamped.pdf"):
    (copy,) = stamped.compare_stamped_copy(by=by, filing=filing, name=name, content=content)
    return copy


@pytest.mark.parametrize("in_zip", [False, True])
def test_a_stamp_and_foot_notes_are_no_difference(submitted, analyst, with_stamp, in_zip):
    content = with_stamp(approved_pdf(submitted))
    copy = compare(submitted, analyst, zipped({"a.pdf": content}) if in_zip else content)
    assert (copy.differences, copy.is_stamped, copy.received) == ([], True, SEPTEMBER_16)


def test_one_changed_digit_in_a_stamped_copy_is_named(submitted, analyst, with_stamp):
    statement = submitted.documents.get()
    statement.rates.update(rate="0.001284")
    copy = compare(submitted, analyst, with_stamp(statement_pdf(statement.as_sheet())))
    (difference,) = copy.differences
    assert [piece for piece in difference["pieces"] if piece[0] != "same"] == [
        ("removed", "$0.001234"),
        ("added", "$0.001284"),
    ]


def test_a_changed_header_is_named(submitted, analyst):
    statement = submitted.documents.get()
    statement.number, statement.effective = 7, date(2014, 11, 2)
    copy = compare(submitted, analyst, statement_pdf(statement.as_sheet()))
    assert {"Statement number", "Initial effective"} <= {each["label"] for each in copy.differences}
    assert not copy.is_stamped


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7 broken", b"Minutes of a meeting."])
def test_a_file_that_is_no_copy_of_the_filing_is_refused(submitted, analyst, content):
    with pytest.raises(Refusal, match=r"stamped\.pdf"):
        compare(submitted, analyst, content)
    assert not fresh(submitted).stamped_copies.exists()


@needs_shared
@pytest.mark.parametrize(
    ("name", "received"), [("stmt-rdm-01.pdf", date(2011, 7, 19)), ("leaf359-rev20.pdf", date(2017, 4, 28))]
)
def test_a_real_stamp_is_no_difference_on_a_statement_or_a_leaf(leaf, submitted, analyst, name, received):
    for filing in (submitted, leaf):
        copy = compare(filing, analyst, overlaid(approved_pdf(filing), real_stamp(name)))
        assert (copy.differences, copy.received) == ([], received)
    assert compare(submitted, analyst, overlaid(altered_pdf(submitted), real_stamp(name))).differences


def test_a_redline_that_comes_back_with_its_leaf_is_no_difference(leaf, analyst, with_stamp):
    files = {each.name: with_stamp(each.content) for each in package.frozen(leaf.submission.review)}
    assert len(files) == 3
    assert compare(leaf, analyst, zipped(files), "all.zip").differences == []


def test_a_copy_that_differs_is_flagged_until_a_stamped_one_agrees(submitted, analyst, with_stamp):
    both = {"a.pdf": with_stamp(altered_pdf(submitted)), "b.pdf": with_stamp(approved_pdf(submitted))}
    stamped.compare_stamped_copy(by=analyst, filing=submitted, name="both.zip", content=zipped(both))
    compare(submitted, analyst, approved_pdf(submitted))
    assert fresh(submitted).flags == ["Stamped copy differs"]
    compare(submitted, analyst, both["b.pdf"])
    assert fresh(submitted).flags == []


def test_an_imported_copy_is_compared_and_its_faults_told_once(submitted, analyst, with_stamp):
    content = with_stamp(altered_pdf(submitted), received="10/03/2014")
    for _ in range(2):
        imported(analyst, content)
        notifications.remind()
    assert fresh(submitted).stamped_copies.count() == 1
    told = Notification.objects.filter(topic__startswith="flag").values_list("user__username", "stage")
    assert sorted(told) == [
        (who, flag) for who in ("analyst", "manager") for flag in ("Short notice", "Stamped copy differs")
    ]
    assert not verify().problems


def test_a_stamp_dated_too_late_flags_the_filing(submitted, analyst, with_stamp, client):
    compare(submitted, analyst, with_stamp(approved_pdf(submitted), received="10/03/2014"))
    client.force_login(analyst)
    assert "Short notice" in client.get("/filings/").text
