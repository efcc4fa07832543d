from decimal import Decimal

import pytest
from django.urls import reverse

from filings.statements import _proposing, past
from filings.statements.in_effect import rates_in_effect
from filings.statements.models import PastStatement
from tests.filings.commission import imported, statement, stored
from tests.shared import SHARED, needs_shared

BODY = """STATEMENT OF SYSTEM BENEFITS CHARGE NO. 1
                                 Per kWh       Per kW
S.C. No. 1 and SC No. 1-C        ($0.00305)
SC3 Primary                                    $1.45"""


def confirm(client, document, **changes):
    """Sends the form as it was proposed."""
    url = f"{reverse('enter_past')}?from={document.pk}"
    shown = client.get(url).context
    rows = shown["formset"]
    fields = [field for form in (shown["form"], rows.management_form, *rows) for field in form]
    sent = {f.html_name: f.value() for f in fields if f.value() not in (None, False) or f.value() == 0}
    return client.post(url, sent | changes)


def test_an_imported_statements_rates_are_confirmed_at_once_and_billed_when_approved(
    analyst, manager, client
):
    imported(analyst, statement("SBC", body=BODY))
    document = stored("SBC", 1)
    client.force_login(analyst)
    assert "Confirm its rates" in client.get(reverse("past_statements")).text
    confirm(client, document)
    assert "Confirm its rates" not in client.get(reverse("past_statements")).text
    entry = PastStatement.objects.get()
    assert entry.content.title == "STATEMENT OF SYSTEM BENEFITS CHARGE"
    assert (list(past.cautions_on(entry)), document.rates.count()) == ([], 0)
    past.decide(by=manager, past=entry, approve=True)
    billed = rates_in_effect(schedule=document.schedule, first=document.effective).rates
    assert {(each.service_class, each.unit, each.rate) for each in billed} == {
        ("SC1", "kWh", Decimal("-0.00305")),
        ("SC1C", "kWh", Decimal("-0.00305")),
        ("SC3 Primary", "kW", Decimal("1.45")),
    }


def test_the_manager_is_told_where_an_entry_differs_from_the_page(analyst, client):
    imported(analyst, statement("SBC", body=BODY))
    client.force_login(analyst)
    confirm(client, stored("SBC", 1), **{"form-0-rate": "0.00305"})
    assert list(past.cautions_on(PastStatement.objects.get())) == [
        "The imported page's tables do not have the rate entered for S.C. No. 1 and SC No. 1-C (0.00305).",
        "The imported page has ($0.00305) for S.C. No. 1 and SC No. 1-C, Per kWh, which was not entered.",
    ]


def test_a_last_day_on_the_page_is_not_passed_over(analyst, client):
    imported(analyst, statement("SBC", body="Effective through June 30, 2015\nSC1 $0.01/kWh"))
    client.force_login(analyst)
    confirm(client, stored("SBC", 1))
    (caution,) = past.cautions_on(PastStatement.objects.get())
    assert "“through June 30, 2015”, but no rate was given a last day" in caution


def test_classes_that_the_page_does_not_name_are_asked_for_once(analyst, manager, client):
    body = "Base charge $0.01/kWh\nAdder $0.02/kWh"
    imported(analyst, statement("SBC", body=body), statement("SBC", 2, "02/01/2015", body))
    client.force_login(analyst)
    assert confirm(client, stored("SBC", 1)).context["formset"].errors[0].keys() == {"classes"}
    confirm(client, stored("SBC", 1), **{"form-0-classes": "SC1", "form-1-classes": "SC2"})
    past.decide(by=manager, past=PastStatement.objects.get(), approve=True)
    assert [row["classes"] for row in _proposing.proposed_rows(stored("SBC", 2))] == [["SC1"], ["SC2"]]


@needs_shared
@pytest.mark.parametrize(
    ("name", "series", "number", "count"),
    [("rdm-02", "RDM", 2, 5), ("sbc-02", "SBC", 2, 3), ("tra-01", "TRA", 1, 18)],
)
def test_the_commissions_statements_need_no_typing(analyst, client, name, series, number, count):
    imported(analyst, (SHARED / "commission-files" / "pdf" / f"stmt-{name}.pdf").read_bytes())
    client.force_login(analyst)
    confirm(client, stored(series, number))
    assert len(PastStatement.objects.get().content.rates) == count
