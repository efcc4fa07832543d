from datetime import date

import pypdfium2
import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from filings.audit.log import change
from filings.jobs.models import Job
from filings.jobs.queue import finish
from filings.refusal import Refusal
from filings.tariff import book, fulltext, notes, register
from filings.tariff._unconfirmed import unconfirmed_of
from filings.tariff.models import Document, Doubt
from filings.tariff.search import search
from filings.tariff.signals import register_changed
from tests.filings.commission import as_pdf, imported, leaf, statement, stored
from tests.helpers import pdf_text

NEVER = (
    "Suspended to 05/01/2016 by order in Case 15-E-0002. See Supplement No. 3.",
    "Cancelled by supplement No. 4 effective 04/01/2016",
)


@pytest.fixture
def history(analyst, schedule, clock):
    """Leaf 12 branches round a suspended revision. Leaf 9 has a conflict, and 9.10 has a gap."""
    clock("2020-01-01")
    imported(
        analyst,
        as_pdf(leaf("12", 0, body="1. Late payment charges are 1.5% a month <b>net</b>.")),
        leaf("12", 1, 0, "01/01/2016", "1. Late payment charges are 2% a month.", notes=NEVER),
        leaf("12", 2, 0, "04/01/2016", "1. The payment is late after\ntwenty days.", case="15-E-0002"),
        leaf("9", 0),
        leaf("9", 1, 0, "01/01/2017"),
        leaf("9", 2, 0, "03/01/2017"),
        leaf("9.10", 4, 3, status="CANCELLED"),
        leaf("9.2", 0, effective="06/01/2020"),
        statement("RDM", 1),
        statement("RDM", 2, "01/01/2018"),
    )


@pytest.fixture
def get(client, analyst):
    client.force_login(analyst)
    return lambda name, *args, **query: client.get(reverse(name, args=args), query)


def names(documents):
    return [f"{each.series}/{each.number}" for each in documents]


def in_force(schedule, day):
    return names(book.contents(schedule, date.fromisoformat(day)))


def test_the_book_is_in_dotted_order_with_statements_last(history, schedule):
    assert in_force(schedule, "2014-12-31") == []
    assert in_force(schedule, "2016-03-31") == ["9/0", "9.10/4", "12/0", "RDM/1"]
    assert in_force(schedule, "2020-06-01") == ["9/1", "9/2", "9.2/0", "9.10/4", "12/2", "RDM/2"]


def test_a_ruling_settles_only_the_days_of_the_conflict_and_can_be_changed(
    history, schedule, manager, auditor
):
    day = date(2017, 3, 1)
    with pytest.raises(PermissionDenied):
        notes.settle_conflict(by=auditor, document=stored("9", 2), day=day, reason="Later order")
    with pytest.raises(Refusal, match="no conflict"):
        notes.settle_conflict(by=manager, document=stored("9", 1), day=date(2017, 2, 1), reason="Why not")
    assert Doubt.objects.filter(kind="conflict").count() == 1
    for number in (2, 1, 2):
        notes.settle_conflict(by=manager, document=stored("9", number), day=day, reason="Later order")
        assert in_force(schedule, "2017-03-01")[:2] == [f"9/{number}", "9.10/4"]
        assert register.history_of(schedule, "revision", "9").in_force_on(day) == (number,)
    assert in_force(schedule, "2017-02-28")[0] == "9/1"
    assert not Doubt.objects.filter(kind="conflict").exists()
    assert [each.event.actor for each in unconfirmed_of(stored("9", 1))] == [manager] * 3


def test_notes_that_staff_enter_count_in_the_order_entered(history, analyst):
    def move(kind, day, supplement=None):
        notes.record_note(by=analyst, document=stored("9.2", 0), kind=kind, day=day, supplement=supplement)
        assert stored("9.2", 0).starts == day

    move("postponed", date(2020, 9, 1), 7)
    move("advanced", date(2020, 8, 1))
    move("postponed", date(2020, 8, 15))
    move("suspended", date(2020, 10, 1), 8)
    notes.remove_note(by=analyst, note=stored("9.2", 0).notes.last(), reason="Wrong leaf")
    assert stored("9.2", 0).starts == date(2020, 8, 15)
    with pytest.raises(Refusal, match="Commission's copy"):
        notes.remove_note(by=analyst, note=stored("12", 1).notes.last(), reason="No")


def test_a_suspension_beyond_the_law_is_only_a_warning(history, analyst):
    def suspend(day):
        return notes.record_note(by=analyst, document=stored("9.2", 0), kind="suspended", day=day)

    assert suspend(date(2020, 9, 29)) == []  # June 1 and 120 days
    assert suspend(date(2021, 3, 29)) == []
    assert "March 29, 2021" in suspend(date(2021, 3, 30))[0]
    assert stored("9.2", 0).starts == date(2021, 3, 30)
    with pytest.raises(Refusal, match="later date"):
        suspend(date(2020, 5, 1))


def test_a_rejected_revision_is_never_in_force_and_stays_on_the_timeline(history, schedule, get):
    with change(None):
        Document.objects.filter(pk=stored("12", 2).pk).update(state="rejected")
        register_changed.send(Document, schedule=schedule, by=None)
    assert "12/0" in in_force(schedule, "2020-01-01")
    assert "Rejected" in get("timeline", schedule.pk, "revision", "12").text


def test_the_timeline_shows_branches_suspensions_gaps_and_conflicts(history, schedule, get):
    def timeline(number):
        return get("timeline", schedule.pk, "revision", number).text

    assert all(
        each in timeline("12") for each in ("Out of sequence", "Suspended to 05/01/2016", "Never in force")
    )
    assert "Nos. 1 and 2 are in force together from March 1, 2017 onward." in timeline("9")
    assert all(each in timeline("9.10") for each in ("Nos. 0 to 3 are not", "nothing says when"))


@pytest.mark.parametrize(("few", "sample"), [(500, 12), (1, 99), (1, -1)], ids=["rare", "common", "on all"])
def test_search_finds_words_and_phrases_by_date_case_and_status(history, monkeypatch, few, sample):
    monkeypatch.setattr(fulltext, "_SAMPLE", sample)
    monkeypatch.setattr(fulltext, "_FEW", few)
    assert names(search(words="late payments")) == ["12/0", "12/1", "12/2"]
    assert names(search(words='"late payment"')) == ["12/0", "12/1"]
    assert names(search(words='"after twenty days"')) == ["12/2"]
    assert names(search(words="late", on=date(2016, 2, 1))) == ["12/0"]
    assert names(search(words="late", status="never")) == ["12/1"]
    assert names(search(words="late", status="ended")) == ["12/0"]
    assert names(search(status="pending")) == ["9.2/0"]
    assert names(search(words="late", case="15-E-0002")) == ["12/1", "12/2"]
    assert names(search(words="decoupling")) == ["RDM/1", "RDM/2"]


def test_hits_are_highlighted_and_text_stays_text(history, get):
    page = get("tariff_search", words="late", on="2015-06-01").text
    assert "<mark>Late</mark> payment" in page
    assert "<b>" not in page
    for odd in ['"', "a AND (", "NEAR(x*", "'; --", "\\", "$1.5%", "x:y & !z"]:
        assert get("tariff_search", words=odd).status_code == 200


def test_a_case_lists_what_was_issued_and_suspended_under_it(history, get):
    rows = get("tariff_case", "15-E-0002").context["page"].rows
    assert [(each.document.number, each.place) for each in rows] == [(2, "order"), (1, "note")]


def test_changes_between_two_dates_leave_out_what_never_took_effect(history, schedule, get):
    changes = get("schedule_changes", schedule.pk, first="2015-01-01", last="2017-01-01").context["changes"]
    assert [(names(each.before), names(each.between), names(each.after)) for each in changes] == [
        (["9/0"], [], ["9/1"]),
        (["12/0"], [], ["12/2"]),
    ]
    changes = get("schedule_changes", schedule.pk, first="2014-01-01", last="2019-01-01").context["changes"]
    assert (changes[-1].before, names(changes[-1].between), names(changes[-1].after)) == (
        [],
        ["RDM/1"],
        ["RDM/2"],
    )


def test_the_book_is_joined_from_stored_pages_with_a_bookmark_for_each(
    history, schedule, get, client, monkeypatch
):
    client.post(reverse("book", args=[schedule.pk], query={"on": "2015-06-01"}))
    finish(Job.objects.first())
    monkeypatch.setattr(book, "transcript_pdf", None)
    content = b"".join(get("book", schedule.pk, on="2015-06-01"))
    with pypdfium2.PdfDocument(content) as pdf:
        assert [(mark.level, mark.get_title(), mark.get_dest().get_index()) for mark in pdf.get_toc()] == [
            (0, "Leaves", 0),
            (1, "Leaf 9, Revision 0", 0),
            (1, "Leaf 9.10, Revision 4", 1),
            (1, "Leaf 12, Revision 0", 2),
            (0, "Statements", 3),
            (1, "RDM Statement No. 1", 3),
        ]
    assert pdf_text(stored("12", 0).original.read()) in pdf_text(content)
    assert "Nothing in PSC No. 19" in get("book", schedule.pk, on="2001-01-01").text


def test_a_redline_is_shown_and_printed(history, get):
    pair = stored("12", 0).pk, stored("12", 1).pk
    assert "<del>1.5%</del> <ins>2%</ins> " in get("redline", *pair).text
    assert "are 1.5% 2% a month" in pdf_text(b"".join(get("redline_pdf", *pair)))


def test_pages_make_no_more_queries_as_the_register_grows(history, schedule, analyst, get):
    def counts():
        pages = [(name, [schedule.pk], {}) for name in ("schedule", "schedule_statements", "schedule_doubts")]
        pages += [
            ("schedule_changes", [schedule.pk], {"first": "2014-01-01", "last": "2020-01-01"}),
            ("timeline", [schedule.pk, "revision", "12"], {}),
            ("document", [stored("12", 1).pk], {}),
            ("tariff_search", [], {"words": "charge"}),
            ("tariff_case", ["15-E-0002"], {}),
            ("tariff_cases", [], {}),
            ("imports", [], {}),
        ]
        for name, args, query in pages:
            with CaptureQueriesContext(connection) as queries:
                assert get(name, *args, **query).status_code == 200
            yield name, len(queries)

    before = list(counts())
    more = [leaf(str(n), case="15-E-0002") for n in range(100, 160)]
    imported(analyst, "\f".join([*more, *(leaf("12", n, n - 1, f"01/01/20{n + 14}") for n in range(3, 6))]))
    assert list(counts()) == before
    assert names(get("schedule", schedule.pk, page=2).context["page"].rows)[-1] == "159/0"
    assert names(get("schedule", schedule.pk, leaf="158").context["page"].rows) == ["158/0", "159/0"]


def test_cases_are_listed_newest_first_across_the_century(analyst, client):
    cases = ["98-G-0100", "14-E-0001", "14-E-0001", "09-E-0717", "28211"]
    imported(analyst, *(leaf(str(number), case=case) for number, case in enumerate(cases, 1)))
    client.force_login(analyst)
    rows = client.get("/tariffs/cases/").context["rows"]
    assert [(row["case"], row["count"]) for row in rows] == [
        ("14-E-0001", 2),
        ("09-E-0717", 1),
        ("98-G-0100", 1),
        ("28211", 1),
    ]
