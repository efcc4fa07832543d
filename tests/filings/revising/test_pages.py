from datetime import date

import pytest
from django.urls import reverse

from filings.audit.models import Event
from filings.revising import drafts
from filings.tariff.models import Document
from tests.filings.commission import imported, leaf, stored


@pytest.fixture
def post(client, analyst, schedule, clock):
    clock("2020-01-06")
    rivals = (leaf("9", 1, 0, "01/01/2017"), leaf("9", 2, 0, "03/01/2017"))
    imported(analyst, leaf("30", effective="04/01/2020"), *rivals)
    client.force_login(analyst)
    return lambda name, *args, **typed: client.post(reverse(name, args=args), typed, follow=True)


def test_a_conflict_is_settled_before_a_revision_starts_from_it(post, schedule):
    assert "both in force" in post("revise_leaf", schedule.pk, "9").text
    page = post("settle_conflict", stored("9", 1).pk, "2017-03-01", governs=1, reason="Earlier order")
    assert "No. 1 governs: Earlier order" in page.text
    assert "Edit Leaf 9, Revision 3" in post("revise_leaf", schedule.pk, "9").text
    assert stored("9", 3).supersedes == 1


def test_a_note_is_added_with_its_warning_and_removed(post):
    page = post("add_note", stored("30", 0).pk, kind="suspended", day="2020-12-01", case="19-e-0001")
    assert "Suspended to December 1, 2020 by order in Case 19-E-0001." in page.text
    assert "up to 120 days" in page.text
    post("remove_note", stored("30", 0).notes.get().pk, reason="Wrong leaf")
    assert stored("30", 0).starts == date(2020, 4, 1)


def test_supplements_are_drafted_put_in_a_filing_taken_out_and_recorded(post, client, schedule):
    act = {"targets": stored("30", 0).pk, "kind": "postponed", "day": "2020-05-01", "effective": "2020-02-01"}
    assert (
        "Leaf 30, Revision 0: postponed to May 1"
        in post("draft_supplement", schedule.pk, notice_days=1, **act).text
    )
    draft = stored("", 1)
    assert "<img" in post("preview_draft", draft.pk, number=1, effective="2020-02-01", body=draft.body).text
    assert "Once filed: Leaf 30" in post("drafts", schedule.pk, documents=draft.pk).text
    assert "out of the filing" in post("discard_draft", draft.pk).text
    post("take_out_draft", draft.pk)
    post("discard_draft", draft.pk)
    post("record_supplement", schedule.pk, number=1, **act)
    assert stored("30", 0).starts == date(2020, 5, 1)
    for each in Document.objects.filter(kind="supplement"):
        for name in ("document", "document_pictures", "document_text", "document_pdf"):
            assert client.get(reverse(name, args=[each.pk])).status_code == 200
    assert "postponed to May 1, 2020" in client.get(reverse("supplements", args=[schedule.pk])).text


def test_an_auditor_changes_nothing(post, client, auditor, schedule):
    post("insert_leaf", schedule.pk, leaf="31", effective="2020-03-01")
    draft, filed = stored("31", 0).pk, stored("30", 0)
    copy = filed.copies.get()
    client.force_login(auditor)
    events = Event.objects.count()
    attempts = [("start_import",), ("revise_leaf", schedule.pk, "30")]
    attempts += [
        (name, schedule.pk) for name in ("drafts", "insert_leaf", "draft_supplement", "record_supplement")
    ]
    attempts += [(name, draft) for name in ("edit_draft", "preview_draft", "discard_draft", "take_out_draft")]
    attempts += [("revise_from", filed.pk), ("add_note", filed.pk), ("confirm_import", copy.batch_id)]
    attempts += [("correct_copy", copy.pk), ("leave_out_copy", copy.pk)]
    assert {post(*attempt).status_code for attempt in attempts} == {403}
    assert Event.objects.count() == events


def test_the_preview_is_marked_draft(post, schedule, analyst):
    draft = drafts.insert_leaf(by=analyst, schedule=schedule, leaf="77")
    typed = {"number": 0, "effective": draft.effective, "issued_by": draft.issued_by}
    (picture,) = post("preview_draft", draft.pk, **typed).context["pictures"]
    assert picture in post("document_pictures", draft.pk).text
