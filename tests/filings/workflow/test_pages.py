from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from filings.workflow import remarks, transitions
from filings.workflow.models import ApprovalStep, ClosedDay, StandIn, Status, commission_calendar
from tests.filings.workflow.drafts import leaf_filing, retitle
from tests.helpers import draft_filing, filed, fresh, table


def queries(client, url):
    client.get(url)
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)


def test_pages_keep_their_number_of_queries(filing, schedule, analyst, manager, client):
    def grow(title):
        transitions.send_for_review(by=analyst, filing=retitle(filing, analyst, title))
        remarks.resolve_comment(
            by=analyst, comment=remarks.add_comment(by=manager, filing=filing, text=title)
        )
        draft_filing(schedule, analyst)

    client.force_login(manager)
    urls = [
        filing.get_absolute_url(),
        *map(reverse, ["home", "filings", "audit_log", "approvals", "calendar"]),
    ]
    grow("First")
    client.get(urls[0])
    grow("Second")
    before = [queries(client, url) for url in urls]
    grow("Third")
    assert [queries(client, url) for url in urls] == before


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({"status": "filed"}, ["SBC Statement No. 1"]),
        ({"status": "draft"}, ["Leaf 81, Revision 0"]),
        ({"status": "unfiled"}, ["Leaf 81, Revision 0"]),
        ({"q": "1234567"}, ["SBC Statement No. 1"]),
        ({"q": "81"}, ["Leaf 81, Revision 0"]),
        ({"start": "2014-11-02"}, ["Leaf 81, Revision 0"]),
        ({"end": "never"}, []),
    ],
)
def test_the_list_is_filtered(filing, schedule, analyst, manager, client, asked, expected):
    filed(filing, analyst, manager)
    leaf_filing(schedule, analyst, effective=date(2014, 12, 1))
    client.force_login(analyst)
    assert [str(each) for each in client.get(reverse("filings"), asked).context["page"]] == expected


def test_effects_are_typed_in_as_rows(filing, analyst, client):
    client.force_login(analyst)
    url = reverse("filing_effects", args=[filing.pk])
    bills = {"bills_increased": 9, "bills_decreased": 0, "bills_unaffected": 1, "revenue_decrease": "0"}
    effect = {"service_class": "SC 1", "revenue_increase": "$1,200.50", **bills}
    kept, dropped = {"what": "A", "reason": "B"}, {"what": "C", "reason": "D", "DELETE": "on"}
    typed = {"edition": filing.edition} | table("changes", kept, dropped, {})
    assert "Fill this in." in client.post(url, typed | table("effects", bills)).text
    assert client.post(url, typed | table("effects", effect)).status_code == 302
    assert (str(filing.changes.get()), str(fresh(filing).revenue_change)) == ("A Reason: B", "1200.50")
    assert 'value="1200.50"' in client.get(url).text
    assert "Someone else changed this" in client.post(url, typed | table("effects", effect)).text


def test_a_rejection_is_recorded_and_refiled_from_the_page(filing, analyst, manager, client):
    filed(filing, analyst, manager)
    client.force_login(analyst)
    rejection = {"day": "2014-09-15", "reason": "Wrong form."}
    assert (
        "Wrong form."
        in client.post(reverse("record_outcome", args=[filing.pk, "rejected"]), rejection, follow=True).text
    )
    page = client.post(reverse("refile", args=[filing.pk]), follow=True)
    assert (page.context["filing"].refiles, page.context["filing"].status) == (filing, Status.DRAFT)


def test_a_closed_day_brings_the_file_by_date_forward(filing, administrator, client):
    client.force_login(administrator)
    client.post(reverse("add_closed_day"), {"day": "2014-10-02", "reason": "Storm"})
    assert filing.file_by(commission_calendar()) == date(2014, 10, 1)
    client.post(reverse("remove_closed_day", args=[ClosedDay.objects.get().pk]))
    assert filing.file_by(commission_calendar()) == date(2014, 10, 2)


def test_steps_and_stand_ins_are_set_from_their_page(filing, analyst, manager, administrator, client):
    client.force_login(administrator)
    steps = table("form", {"name": "Rates"}, {"name": "Regulatory", "approver": manager.pk}, {})
    client.post(reverse("edit_steps", args=["other-statement"]), steps)
    week = {"absent": manager.pk, "deputy": analyst.pk, "starts": "2014-09-15", "ends": "2014-09-19"}
    page = client.post(reverse("add_stand_in"), week, follow=True)
    assert "Rates (any manager), then Regulatory (manager)" in page.text
    assert (ApprovalStep.objects.count(), StandIn.objects.get().deputy) == (2, analyst)


def test_an_auditor_reads_everything_and_changes_nothing(filing, analyst, manager, auditor, client):
    comment = remarks.add_comment(by=manager, filing=filed(filing, analyst, manager), text="Well done.")
    client.force_login(auditor)
    pages = [reverse(name, args=[filing.pk]) for name in ("filing", "filing_package", "filing_evidence")]
    pages += map(reverse, ["approvals", "closed_days", "audit_log", "export_audit_log"])
    assert {client.get(url).status_code for url in pages} == {200}
    actions = [
        *(
            reverse(name, args=[filing.pk])
            for name in ("filing_effects", "add_comment", "refile", "compare_stamped")
        ),
        reverse("resolve_comment", args=[filing.pk, comment.pk]),
        reverse("record_outcome", args=[filing.pk, "accepted"]),
        reverse("give_reason", args=[filing.pk, "any"]),
        reverse("edit_steps", args=["other-statement"]),
        *map(reverse, ["add_closed_day", "add_stand_in"]),
    ]
    assert {client.post(url).status_code for url in actions} == {403}
