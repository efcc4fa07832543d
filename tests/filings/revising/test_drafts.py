from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from filings.audit.log import change
from filings.audit.verification import verify
from filings.refusal import Refusal
from filings.revising import drafts, supplements
from filings.revising._unrecording import unrecord_supplement
from filings.revising.models import Author
from filings.tariff import wording
from filings.tariff.models import Document
from filings.tariff.signals import register_changed
from filings.workflow import aftermath, checks, package, transitions
from filings.workflow.models import Filing
from tests.filings.commission import imported, leaf, stored
from tests.filings.reading import samples
from tests.helpers import approved, filed, fresh, pdf_text

MARCH = date(2020, 3, 1)
NEVER = ["Cancelled by supplement No. 4 effective 01/01/2016"]


@pytest.fixture
def draft(analyst, schedule, clock):
    clock("2020-01-06")
    imported(analyst, leaf(), leaf("12", 1, 0, "01/01/2016", "Dropped.", notes=NEVER))
    return drafts.start_revision(by=analyst, base=drafts.base_of(schedule, "12"))


def edited(draft, by, **changes):
    document = Document.objects.get(pk=draft.pk)
    for name, value in changes.items():
        setattr(document, name, value)
    return drafts.save_draft(by=by, document=document)


def in_filing(document, by):
    order = {"order_case": "19-E-0001", "order_date": date(2019, 12, 1)}
    filing = Filing(schedule=document.schedule, title="Charges", effective=MARCH, **order)
    return fresh(drafts.put_in_filing(by=by, filing=filing, documents=[document]))


def codes(filing):
    return {each.code: each.severity for each in checks.findings(fresh(filing))}


def test_a_revision_starts_from_the_one_in_force_and_never_reuses_a_filed_number(draft, analyst):
    assert (draft.number, draft.supersedes, draft.effective) == (2, 0, MARCH)
    assert draft.body == "1. The charge is $5.00."
    with pytest.raises(Refusal, match="already used"):
        edited(draft, analyst, number=1)
    drafts.discard_draft(by=analyst, document=draft)
    again = drafts.start_revision(by=analyst, base=stored("12", 1))
    assert (again.number, again.supersedes, again.body) == (2, 0, "Dropped.")


def test_a_new_leaf_is_an_original_with_an_unused_number(draft, analyst, auditor, schedule):
    new = drafts.insert_leaf(by=analyst, schedule=schedule, leaf="12.1")
    assert (new.number, new.supersedes) == (0, None)
    assert codes(in_filing(new, analyst))["leaf.empty"] == "error"
    for number, cause in (("12", "exists"), ("twelve", "looks like")):
        with pytest.raises(Refusal, match=cause):
            drafts.insert_leaf(by=analyst, schedule=schedule, leaf=number)
    with pytest.raises(PermissionDenied):
        drafts.insert_leaf(by=auditor, schedule=schedule, leaf="13")


def test_a_draft_from_a_pdf_keeps_its_clause_numbers_and_columns(analyst, schedule):
    cells = [(72, 600, "Customer charge"), (300, 600, "$17.00"), (400, 600, "$18.00")]
    cells += [(72, 586, "Energy charge"), (400, 586, "$0.05")]
    *top, issuer = samples.lines(leaf(body="4. RATES\nB. Delivery"))
    imported(analyst, samples.pdf([*top, *cells, (72, 60, issuer[2])]))
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    assert draft.body.startswith("4. RATES\n\nB. Delivery")
    assert "| Customer charge | $17.00 | $18.00 |\n| Energy charge |  | $0.05 |" in draft.body


def test_two_people_cannot_overwrite_each_other(draft, analyst, person, client):
    typed = {"edition": draft.edition, "number": 2, "supersedes": 0, "effective": MARCH, "body": "Mine."}
    edited(draft, person("second", "analyst"), body="Theirs.")
    client.force_login(analyst)
    page = client.post(reverse("edit_draft", args=[draft.pk]), typed).text
    assert "<del>Theirs.</del> <ins>Mine.</ins>" in page
    assert "Mine.</textarea>" in page
    assert stored("12", 2).body == "Theirs."
    draft.body = "Mine."
    with pytest.raises(Refusal, match="Someone else"):
        drafts.save_draft(by=analyst, document=draft)


def test_a_file_that_is_not_word_leaves_what_was_typed(draft, analyst, client):
    client.force_login(analyst)
    typed = {"edition": draft.edition, "number": 2, "effective": MARCH, "body": "Mine."}
    page = client.post(
        reverse("edit_draft", args=[draft.pk]), typed | {"word": SimpleUploadedFile("a.docx", b"x")}
    )
    assert "not a Word document" in page.text
    assert "Mine.</textarea>" in page.text


def test_a_draft_says_when_its_base_has_been_superseded(draft, analyst):
    assert wording.stale_base(draft) is None
    imported(analyst, leaf("12", 3, 0, "01/01/2020"))
    assert "which has since been superseded by Revision 3" in wording.stale_base(draft)
    assert "leaf.stale_base" in codes(in_filing(draft, analyst))
    assert wording.stale_base(edited(draft, analyst, number=4, supersedes=3)) is None


def test_a_pending_revision_that_overtakes_the_base_is_one_warning(draft, analyst):
    imported(analyst, leaf("12", 3, 0, "01/01/2090"))
    found = codes(in_filing(edited(draft, analyst, number=4), analyst))
    assert "leaf.stale_base" in found
    assert "filing.clash" not in found


def test_loading_with_no_file_chosen_saves_nothing(draft, analyst, client):
    client.force_login(analyst)
    typed = {"edition": draft.edition, "number": 2, "effective": MARCH, "body": "Mine.", "load": ""}
    assert "Choose a Word file first" in client.post(reverse("edit_draft", args=[draft.pk]), typed).text
    assert stored("12", 2).body == draft.body


def test_a_leaf_that_overflows_cannot_be_sent(draft, analyst):
    filing = in_filing(edited(draft, analyst, body="A line.\n\n" * 70), analyst)
    with pytest.raises(Refusal, match="overflows its page"):
        transitions.send_for_review(by=analyst, filing=filing)


def test_a_leaf_is_filed_clean_and_redlined_and_then_takes_effect(draft, analyst, manager):
    filing = filed(
        in_filing(edited(draft, analyst, body="1. The charge is $6.00."), analyst), analyst, manager
    )
    clean, redline, _ = (pdf_text(each.content) for each in package.frozen(filing.latest_review))
    assert "1. The charge is $6.00." in clean
    assert "Case 19-E-0001" in clean
    assert "$5.00. $6.00." in redline
    assert (stored("12", 0).ends, stored("12", 2).starts) == (MARCH, MARCH)
    with pytest.raises(Refusal, match="no longer a draft"):
        edited(draft, analyst, body="Later.")


def test_editing_or_taking_out_a_leaf_voids_the_approval(draft, analyst, manager):
    filing = approved(in_filing(draft, analyst), analyst, manager)
    edited(draft, analyst)
    assert fresh(filing).status == "approved"
    edited(draft, analyst, body="Changed.")
    assert fresh(filing).status == "draft"
    approved(filing, analyst, manager)
    drafts.take_out(by=analyst, document=draft)
    assert fresh(filing).status == "draft"
    assert (stored("12", 2).order_citation, stored("12", 2).filings.count()) == ("", 0)


def test_whoever_wrote_a_draft_cannot_approve_it(draft, analyst, manager, person):
    both = person("both", "analyst", "manager")
    filing = in_filing(edited(draft, both, body="Changed."), analyst)
    with pytest.raises(Refusal, match="another manager"):
        approved(filing, analyst, both)


def test_a_supplement_acts_only_while_it_stands_filed(draft, analyst, manager, schedule):
    imported(analyst, leaf("30", effective="04/01/2020"))
    act = {"targets": [stored("30", 0)], "kind": "postponed", "day": date(2020, 7, 1), "effective": MARCH}
    supplement = supplements.draft_supplement(by=analyst, schedule=schedule, **act)
    assert supplement.number == 5  # A note on Leaf 12 cites No. 4.
    filing = in_filing(supplement, analyst)
    assert stored("30", 0).starts == date(2020, 4, 1)
    filed(filing, analyst, manager)
    assert str(stored("30", 0).notes.get()) == "Postponed to July 1, 2020. See Supplement No. 5."
    assert stored("30", 0).starts == date(2020, 7, 1)
    assert "postponed to July 1, 2020: Leaf 30, Revision 0" in pdf_text(stored("", 5).pdf.read())
    with change(None):
        filing.documents.update(state="rejected")
        register_changed.send(Filing, schedule=schedule, by=analyst)
    assert stored("30", 0).starts == date(2020, 4, 1)


def test_a_supplement_filed_elsewhere_is_recorded_once(draft, analyst, schedule):
    act = {"by": analyst, "schedule": schedule, "kind": "cancelled", "day": MARCH, "effective": MARCH}
    for _ in range(2):
        supplements.record_supplement(number=9, targets=[stored("12", 0)], **act)
    assert (stored("12", 0).ends, stored("12", 0).notes.count()) == (MARCH, 1)
    with pytest.raises(Refusal, match="does not stand filed"):
        supplements.record_supplement(number=10, targets=[draft], **act)


def test_undoing_a_supplement_gives_back_the_note_that_the_page_itself_prints(draft, analyst, schedule):
    day, target = date(2016, 1, 1), stored("12", 1)
    supplement, _ = supplements.record_supplement(
        by=analyst, schedule=schedule, number=40, targets=[target], kind="cancelled", day=day, effective=day
    )
    assert target.notes.get().supplement == 40
    unrecord_supplement(by=analyst, supplement=supplement, reason="It was No. 4.")
    assert (target.notes.get().supplement, target.notes.get().imported) == (4, True)
    assert verify().problems == []


def test_a_number_known_only_from_a_foot_note_is_not_reused(analyst, client):
    imported(analyst, leaf(notes=["Cancelled by 2 Rev. Leaf No. 12 Effective 01/01/2016"]))
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    assert (draft.number, draft.issued_by) == (3, "Vice President, Rates, Example, NY")
    assert "cancelled effective January 1, 2016" in wording.stale_base(draft)
    with pytest.raises(Refusal, match="never reused"):
        edited(draft, analyst, number=2)
    client.force_login(analyst)
    assert "a foot note tells of No. 2" in client.get(draft.timeline_url).text


def test_a_leaf_number_typed_another_way_is_the_same_leaf(draft, analyst):
    with pytest.raises(Refusal, match="Leaf 12 exists"):
        drafts.insert_leaf(by=analyst, schedule=draft.schedule, leaf="leaf no. 012")


def test_a_slip_of_the_keyboard_cannot_use_up_every_number(draft, analyst):
    with pytest.raises(Refusal, match="up to 99,999"):
        edited(draft, analyst, number=20270301)


def test_a_leaf_that_says_the_same_as_its_base_warns(draft, analyst):
    assert codes(in_filing(draft, analyst))["leaf.unchanged"] == "warning"


@pytest.mark.parametrize(
    ("figure", "warns"),
    [("$1,1455.10", True), ("$12.50.1", True), ("$1,455.10,", False), ("$0.00123.", False), ("$1455", False)],
)
def test_a_figure_with_its_commas_out_of_place_warns(draft, analyst, figure, warns):
    found = codes(in_filing(edited(draft, analyst, body=f"The charge is {figure} a month."), analyst))
    assert ("leaf.figure" in found, "leaf.unchanged" in found) == (warns, False)


def test_a_revision_filed_over_a_waiting_draft_warns(draft, analyst, schedule):
    later = drafts.start_revision(by=analyst, base=drafts.base_of(schedule, "12"))
    assert codes(in_filing(edited(later, analyst, body="New."), analyst))["leaf.draft_waiting"] == "warning"


def test_a_refiled_leaf_keeps_its_authors(draft, analyst, manager, person):
    writer = person("writer", "analyst", "manager")
    filing = filed(in_filing(edited(draft, writer, body="$60.00 a month."), analyst), analyst, manager)
    aftermath.record_disposition(
        by=analyst, filing=filing, kind="rejected", day=date(2020, 1, 6), reason="Form."
    )
    copy = aftermath.refile(by=analyst, filing=filing).documents.get()
    assert Author.objects.filter(document=copy, user=writer).exists()


def test_two_revisions_of_a_leaf_on_one_date_are_an_error(draft, analyst):
    second = drafts.start_revision(by=analyst, base=stored("12", 0), effective=date(2021, 3, 1))
    filing = in_filing(draft, analyst)
    drafts.put_in_filing(by=analyst, filing=filing, documents=[second])
    assert codes(filing)["revision.same_date"] == "error"
    drafts.take_out(by=analyst, document=second)
    assert codes(in_filing(second, analyst))["revision.same_date"] == "error"
    assert "revision.same_date" not in codes(filing)


def test_a_filed_revision_is_replaced_on_its_own_date_only_by_superseding_it(draft, analyst, manager):
    filed(in_filing(edited(draft, analyst, body="New."), analyst), analyst, manager)
    again = drafts.start_revision(by=analyst, base=stored("12", 0))
    filing = in_filing(edited(again, analyst, supersedes=0), analyst)
    assert codes(filing)["revision.same_date"] == "error"
    edited(again, analyst, supersedes=2)
    assert "revision.same_date" not in codes(filing)


def test_starting_a_revision_mentions_a_draft_that_exists(draft, analyst, schedule, client):
    client.force_login(analyst)
    page = client.post(reverse("revise_leaf", args=[schedule.pk, "12"]), follow=True).text
    assert f'another draft of this leaf: <a href="{draft.get_absolute_url()}">Revision 2</a>' in page
