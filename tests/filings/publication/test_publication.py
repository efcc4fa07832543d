from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.publication import services
from filings.publication.duties import duties
from filings.publication.models import CountyNotice
from filings.refusal import Refusal
from filings.tariff.notes import record_note
from filings.workflow import aftermath
from tests.filings.workflow.drafts import amend, leaf_filing, state_increase
from tests.helpers import draft_filing, filed, fresh, table


@pytest.fixture
def filing(schedule, analyst, manager, clock):
    clock("2014-09-15")
    return filed(state_increase(leaf_filing(schedule, analyst), analyst, "2500"), analyst, manager)


def publish(filing, by, *days):
    dates = dict(zip(services.COLUMNS[2:], (date(2014, 10, day) for day in days), strict=False))
    services.set_notices(
        by=by, filing=filing, notices=[CountyNotice(county="North", newspaper="Ledger", **dates)]
    )


def prove(filing, by, **facts):
    return services.record_proof(by=by, filing=filing, filed_on=today(), name="a.pdf", content=b"x", **facts)


def due():
    return [(duty.title.partition(": ")[2], duty.due) for duty in duties(today())]


def test_duties_run_from_the_first_notice_to_the_proof(filing, analyst, clock):
    proof = ("file the proof of publication", date(2014, 11, 17))
    assert due() == [("start the newspaper notices", date(2014, 10, 10)), proof]
    publish(filing, analyst, 3, 10)
    assert due() == [("finish the newspaper notices", date(2014, 10, 18)), proof]
    publish(filing, analyst, 3, 10, 17, 24)
    assert due() == [proof]
    clock("2014-11-17")
    assert not prove(filing, analyst).shortfalls
    assert (due(), verify().problems) == ([], [])
    with pytest.raises(Refusal, match="Proof of publication filed"):
        publish(filing, analyst)


@pytest.mark.parametrize(
    ("days", "day", "cause"),
    [
        ((3, 10, 17), "2014-11-03", "Only 3"),
        ((3, 10, 17, 24), "2014-10-23", "dated after the proof"),
        ((3, 10, 17, 24), "2014-11-18", "was due on November 17"),
    ],
)
def test_a_shortfall_is_recorded_only_with_a_reason_and_stays_flagged(
    filing, analyst, clock, days, day, cause
):
    publish(filing, analyst, *days)
    clock(day)
    with pytest.raises(Refusal, match=cause):
        prove(filing, analyst)
    assert cause in prove(filing, analyst, reason="The paper erred.").shortfalls


def test_a_waiver_ends_the_duties(filing, analyst):
    with pytest.raises(Refusal, match="in the future"):
        services.record_waiver(by=analyst, filing=filing, case="14-E-0001", order_date=date(2014, 9, 16))
    services.record_waiver(by=analyst, filing=filing, case="14-E-0001", order_date=today())
    assert due() == []


@pytest.mark.parametrize("what", ["waiver", "proof"])
def test_a_waiver_or_proof_entered_by_mistake_is_removed(filing, analyst, client, what):
    before = due()
    for _ in range(2):
        if what == "waiver":
            services.record_waiver(by=analyst, filing=filing, case="14-E-0001", order_date=today())
        else:
            prove(filing, analyst, reason="Early.")
        client.force_login(analyst)
        client.post(reverse("remove_settlement", args=[filing.pk]), {"reason": "The wrong filing."})
        assert (due(), verify().problems) == (before, [])
    assert "as a mistake: The wrong filing." in client.get(filing.get_absolute_url()).text


def test_the_deadlines_follow_a_suspension(filing, analyst):
    record_note(by=analyst, document=filing.documents.get(), kind="suspended", day=date(2015, 3, 1))
    assert [day for _, day in due()] == [date(2015, 2, 7), date(2015, 3, 16)]
    publish(filing, analyst, 10, 17, 24, 31)
    assert [day for _, day in due()] == [date(2015, 3, 16)]
    assert "effective on March 1, 2015" in services.draft_notice(fresh(filing))


def test_notices_that_fell_short_are_still_overdue_after_the_effective_date(filing, analyst, clock):
    publish(filing, analyst, 10, 17, 24)
    clock("2014-11-01")
    assert due()[0] == ("finish the newspaper notices", date(2014, 10, 31))


def test_on_short_notice_the_first_notice_is_due_before_filing(schedule, analyst, clock):
    clock("2014-09-15")
    draft = leaf_filing(schedule, analyst)
    assert due() == []
    amend(draft, analyst, order_case="14-E-0001", order_date=today(), order_notice_days=1)
    assert due() == [("start the newspaper notices", date(2014, 10, 10))]


def test_statements_and_withdrawn_leaves_need_no_notice(filing, schedule, analyst, manager):
    aftermath.record_disposition(
        by=analyst, filing=filing, kind="withdrawn", day=today(), reason="Not needed."
    )
    statement = filed(draft_filing(schedule, analyst), analyst, manager)
    assert due() == []
    with pytest.raises(Refusal, match="Only leaves"):
        publish(statement, analyst)


def test_the_draft_says_what_changes_and_when(filing):
    text = services.draft_notice(filing)
    assert "effective on November 1, 2014: Leaf 81, Revision 0.\n\nRaises the customer charge.\n" in text
    assert "increase annual revenue by $2,500.00" in text


def test_the_pages_offer_the_last_papers_and_refuse_a_stale_form(filing, schedule, analyst, client, clock):
    client.force_login(analyst)
    url = reverse("edit_notices", args=[filing.pk])
    typed = {"replacing": 0} | table(
        "form", {"county": "North", "newspaper": "Ledger", "first": "2014-10-03"}
    )
    assert "Only 1 of the 4" in client.post(url, typed, follow=True).text
    assert "Someone else changed this" in client.post(url, typed).text
    other = leaf_filing(schedule, analyst, leaf="82")
    assert 'value="Ledger"' in client.get(reverse("edit_notices", args=[other.pk])).text
    proof = {"filed_on": today(), "file": SimpleUploadedFile("proof.pdf", b"sworn"), "reason": "Early."}
    client.post(reverse("record_proof", args=[filing.pk]), proof)
    assert client.get(reverse("download_proof", args=[filing.pk])).getvalue() == b"sworn"
