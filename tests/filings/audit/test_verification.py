import csv
import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from filings.audit.models import Event, StoredFile
from filings.audit.verification import verify
from filings.workflow import remarks
from filings.workflow.registry import Source
from tests.commands import rdm
from tests.filings.audit.tampering import tamper
from tests.helpers import draft_filing, filed


@pytest.fixture
def filing(schedule, analyst, manager):
    return filed(draft_filing(schedule, analyst), analyst, manager)


@pytest.mark.django_db(transaction=True)
def test_an_untouched_installation_passes_and_prints_its_head(filing):
    out, head = StringIO(), Event.objects.last().hash
    call_command("verify", "--json", head=head, stdout=out)
    counts = {"events": 6, "files": 3, "runs": 0}
    assert json.loads(out.getvalue()) == counts | {"head": head, "problems": [], "corrections": []}


@pytest.mark.parametrize(
    ("sql", "named"),
    [
        (
            "UPDATE audit_event SET actor_name = 'x' WHERE number = 4",
            "Event 4 (filing.approved) has been altered",
        ),
        ("DELETE FROM audit_event WHERE number = 2", "Event 2 is missing"),
        ("DELETE FROM audit_event WHERE number = 6", "No event records submission"),
        ("UPDATE workflow_decision SET by_id = (SELECT by_id FROM workflow_release)", "by_id of decision"),
        ("DELETE FROM workflow_decision", "which event 4 records, is missing"),
        ("UPDATE workflow_review SET notice_days = 1", "notice_days of review"),
        ("UPDATE workflow_release SET at = '2001-01-01 00:00:00'", "The at of release"),
        ("UPDATE workflow_submission SET filed_on = '2001-01-01'", "filed_on of submission"),
        ("UPDATE workflow_filing SET order_notice_days = 1", "order_notice_days of filing"),
        ("UPDATE tariff_document SET body = 'x'", "body of document"),
        ("UPDATE tariff_document SET state = 'withdrawn'", "state of document"),
        ("UPDATE tariff_statementrate SET rate = '0.002'", "event 6 records 0.001234"),
        ("DELETE FROM tariff_statementrate", "The statement rate"),
        (
            "INSERT INTO tariff_statementrate (statement_id, label, classes, unit, rate, starts, continuing) "
            "SELECT statement_id, 'SC 9', classes, unit, rate, starts, continuing FROM tariff_statementrate",
            "No event records statement rate",
        ),
    ],
)
def test_an_alteration_is_named_and_fails_the_command(filing, sql, named):
    tamper(sql)
    out = StringIO()
    with pytest.raises(CommandError, match="Verification failed"):
        call_command("verify", stdout=out)
    assert named in out.getvalue()


def test_an_altered_file_is_named_with_what_it_belongs_to(filing):
    tamper("SELECT 1", cover_up=False)
    StoredFile.objects.filter(pk=filing.documents.get().pdf_id).update(gzipped=StoredFile.pack(b"x").gzipped)
    guards, problem = verify().problems
    assert guards.startswith("The guards against change are down on audit_event")
    assert "PSC-19-SBC-Statement-1.pdf" in problem


def test_an_event_rewritten_with_a_fresh_hash_breaks_the_next_link(filing):
    event = Event.objects.get(number=2)
    event.summary = "x"
    tamper(f"UPDATE audit_event SET summary = 'x', hash = '{event.computed_hash()}' WHERE number = 2")
    assert verify().problems == ["Event 3 does not follow from event 2: one was rewritten."]


def test_a_log_cut_short_shows_against_a_head_kept_elsewhere(filing, analyst):
    earlier = verify().head
    remarks.add_comment(by=analyst, filing=filing, text="Later.")
    head = verify(head=earlier).head
    tamper("DELETE FROM audit_event WHERE number = 7")
    tamper("DELETE FROM workflow_comment")
    assert not verify(head=earlier).problems
    assert verify(head=head).problems == [
        f"No event has the hash {head}: the log has been cut short or rewritten."
    ]


def test_a_filed_calculation_is_recomputed(filing, monkeypatch):
    monkeypatch.setattr(Source, "discrepancies", lambda self, document: ["The rate differs."])
    assert verify().problems == ["PSC No. 19 Electricity, SBC Statement No. 1: The rate differs."]


def test_a_folder_with_no_database_does_not_pass(tmp_path):
    result = rdm("verify", RDM_DATA_DIR=tmp_path)
    assert (result.returncode, "has no audit log" in result.stderr) == (1, True)


def test_the_log_is_searched_and_exported_with_text_kept_as_text(filing, person, auditor, client):
    remarks.add_comment(by=person("=cmd", "analyst"), filing=filing, text="Zebra crossing")
    client.force_login(auditor)
    assert [
        each.number for each in client.get(reverse("audit_log"), {"q": "crossing zebra"}).context["page"]
    ] == [7]
    by_digest = client.get(
        reverse("audit_log"), {"q": filing.latest_review.digest, "action": "filing.approved"}
    )
    assert [each.number for each in by_digest.context["page"]] == [4]
    assert filing.get_absolute_url() in client.get(reverse("audit_event", args=[4])).text
    exported = client.get(reverse("export_audit_log"), {"q": "zebra"}).getvalue().decode()
    (row,) = csv.DictReader(StringIO(exported))
    assert (row["actor_name"], row["hash"]) == ("'=cmd", Event.objects.last().hash)
