from datetime import date
from io import BytesIO

import pypdfium2
import pytest

from filings.archives import zipped
from filings.audit.verification import verify
from filings.pdfium import LOCK
from filings.printing.pdf import render_pdf
from filings.printing.statement import statement_pdf
from filings.refusal import Refusal
from filings.tariff.register import history_of
from filings.tariff.signals import register_changed
from filings.workflow import aftermath, drafting, package, stamped
from filings.workflow.models import Status
from tests.filings.workflow.drafts import NOVEMBER_1, draft_leaf
from tests.helpers import filed, fresh

SEPTEMBER_16, MARCH_1 = date(2014, 9, 16), date(2015, 3, 1)


@pytest.fixture
def submitted(filing, analyst, manager, clock):
    done = filed(filing, analyst, manager)
    clock("2014-09-20")
    return done


@pytest.fixture
def dispose(submitted, analyst):
    def record(kind, day=SEPTEMBER_16, **facts):
        facts.setdefault("reason", "The form was wrong.")
        return aftermath.record_disposition(by=analyst, filing=submitted, kind=kind, day=day, **facts)

    return record


def in_force(filing, day):
    return history_of(filing.schedule, "statement", "SBC").in_force_on(day)


@pytest.mark.parametrize(
    ("kind", "day", "november", "march"),
    [
        ("accepted", SEPTEMBER_16, (1,), (1,)),
        ("rejected", SEPTEMBER_16, (), ()),
        ("withdrawn", SEPTEMBER_16, (), ()),
        ("suspended", MARCH_1, (), (1,)),
        ("postponed", MARCH_1, (), (1,)),
        ("cancelled", MARCH_1, (1,), ()),
    ],
)
def test_the_register_follows(submitted, dispose, kind, day, november, march):
    told = []

    def listen(**_):
        told.append(True)

    register_changed.connect(listen)
    dispose(kind, day)
    assert (fresh(submitted).status, bool(told)) == (kind, kind != "accepted")
    assert (in_force(submitted, NOVEMBER_1), in_force(submitted, MARCH_1)) == (november, march)
    assert package.released(fresh(submitted))
    assert not verify().problems


def test_the_date_received_is_kept_apart_and_flagged_if_too_late(submitted, dispose, clock):
    clock("2014-10-03")
    assert "notice is short" in dispose("accepted", date(2014, 10, 3)).warning
    statement = submitted.documents.get()
    assert (statement.filed_on, statement.received) == (date(2014, 9, 15), date(2014, 10, 3))
    assert fresh(submitted).was_received_late


def test_a_long_suspension_is_recorded_with_a_warning_and_outlasts_an_acceptance(submitted, dispose):
    assert "120 days" in dispose("suspended", date(2015, 3, 2)).warning
    dispose("accepted")
    assert fresh(submitted).status == Status.SUSPENDED


@pytest.mark.parametrize(
    ("kind", "facts", "cause"),
    [
        ("accepted", {"day": date(2014, 9, 14)}, "the day of filing"),
        ("rejected", {"day": date(2014, 9, 21)}, "to today"),
        ("rejected", {"reason": ""}, "Say why"),
        ("suspended", {"day": NOVEMBER_1}, "later date"),
        ("suspended", {"day": MARCH_1, "case": "61"}, "looks like"),
        ("lost", {}, "not a valid choice"),
    ],
)
def test_an_impossible_outcome_is_refused(submitted, dispose, kind, facts, cause):
    with pytest.raises(Refusal, match=cause):
        dispose(kind, **facts)
    assert fresh(submitted).status == Status.FILED


def test_what_has_taken_effect_cannot_be_withdrawn(dispose, clock):
    clock("2014-11-02")
    with pytest.raises(Refusal, match="only be cancelled"):
        dispose("withdrawn", date(2014, 11, 2))


def test_a_filing_is_cancelled_once_all_its_documents_are(filing, schedule, analyst, manager):
    drafting.add_document(by=analyst, filing=filing, document=draft_leaf(schedule, analyst))
    statuses = []
    for document in filed(filing, analyst, manager).documents.all():
        aftermath.record_disposition(
            by=analyst, filing=filing, kind="cancelled", day=MARCH_1, documents=[document]
        )
        statuses.append(fresh(filing).status)
    assert statuses == [Status.FILED, Status.CANCELLED]


def test_refiling_copies_under_the_next_number_and_needs_approval(submitted, dispose, analyst):
    with pytest.raises(Refusal, match="cannot be refiled"):
        aftermath.refile(by=analyst, filing=submitted)
    dispose("rejected")
    again = fresh(aftermath.refile(by=analyst, filing=submitted))
    copy, original = again.documents.get(), submitted.documents.get()
    assert (again.title, again.status, copy.number) == ("SBC Statement No. 2", Status.DRAFT, 2)
    assert copy.as_sheet().rates == original.as_sheet().rates
    with pytest.raises(Refusal, match="refiled already"):
        aftermath.refile(by=analyst, filing=submitted)


def with_stamp(pdf, settings, tmp_path):
    """As the Commission does: a line drawn at the top of the page, and a note at its foot."""
    (tmp_path / "stamp.html").write_text(
        "<style>@page { size: letter; margin: 0.3in }</style>"
        "<p>Received: 09/16/2014 &nbsp; Status: PENDING &nbsp; Effective Date: 03/01/2015</p>"
        '<p style="position: fixed; bottom: 0">Suspended to 03/01/2015 by order in Case 14-E-0001. '
        "See Supplement No. 4.</p>"
    )
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [*settings.TEMPLATES[0]["DIRS"], tmp_path]}]
    mark, copy = render_pdf("stamp.html", {}), BytesIO()
    with LOCK, pypdfium2.PdfDocument(pdf) as document, pypdfium2.PdfDocument(mark) as stamp:
        page = document[0]
        page.insert_obj(stamp.page_as_xobject(0, document).as_pageobject())
        page.gen_content()
        document.save(copy)
    return copy.getvalue()


def compare(filing, by, content, name="stamped.pdf"):
    (copy,) = stamped.compare_stamped_copy(by=by, filing=filing, name=name, content=content)
    return copy


@pytest.mark.parametrize("in_zip", [False, True])
def test_a_stamp_and_foot_notes_are_no_difference(submitted, analyst, settings, tmp_path, in_zip):
    content = with_stamp(submitted.documents.get().pdf.read(), settings, tmp_path)
    copy = compare(submitted, analyst, zipped({"a.pdf": content}) if in_zip else content)
    assert (copy.differences, copy.is_stamped, copy.received) == ([], True, SEPTEMBER_16)


def test_one_changed_digit_in_a_stamped_copy_is_named(submitted, analyst, settings, tmp_path):
    statement = submitted.documents.get()
    statement.rates.update(rate="0.001284")
    copy = compare(submitted, analyst, with_stamp(statement_pdf(statement.as_sheet()), settings, tmp_path))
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
    assert not submitted.stamped_copies.exists()
