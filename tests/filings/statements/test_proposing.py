from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from filings.reading._rates import rates_on_page
from filings.statements import _proposing, past
from filings.statements._periods import periods_of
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
    confirm(client, stored("SBC", 1), **{"form-0-ends": ""})
    (caution,) = past.cautions_on(PastStatement.objects.get())
    assert "“through June 30, 2015”, but no rate was given a last day" in caution


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("Effective through June 30, 2015\nSC1 $0.01/kWh", ["None 2015-06-30"]),
        ("For January 1, 2015 - December 31, 2015.\nSC1 $0.01/kWh", ["None 2015-12-31"]),
        ("It reconciles the year ending June 30, 2014.\nSC1 $0.01/kWh", ["None None"]),
        ("Sales are forecast through June 30, 2015.\nSC1 $0.01/kWh", ["None None"]),
        (
            "Base (through 6/30/2015) $0.01/kWh\nAdder $0.02/kWh\nTotal $0.03/kWh",
            ["None 2015-06-30", "None None", "None 2015-06-30"],
        ),
        ("In effect until July 1, 2015.\nSC1 $0.01/kWh", ["None None"]),
        ("Adder (3/1/2015-6/30/2015)   $0.01/kWh\nBase   $0.02/kWh", ["2015-03-01 2015-06-30", "None None"]),
        (
            "         01/01/2015     07/01/2015\nSC1       $0.01/kWh      $0.02/kWh",
            ["None 2015-06-30", "2015-07-01 None"],
        ),
    ],
)
def test_the_days_that_a_page_gives_its_rates_are_proposed(body, expected):
    periods = periods_of(rates_on_page(body), body, date(2015, 1, 1))
    assert [f"{starts} {ends}" for starts, ends in periods] == expected


def test_date_columns_are_billed_in_turn_and_not_added_up(analyst, manager, client):
    body = "         01/01/2015     07/01/2015\nSC1       $0.01/kWh      $0.02/kWh"
    imported(analyst, statement("SBC", body=body))
    document = stored("SBC", 1)
    client.force_login(analyst)
    confirm(client, document)
    past.decide(by=manager, past=PastStatement.objects.get(), approve=True)
    for day, rate in ((date(2015, 6, 30), "0.01"), (date(2015, 7, 1), "0.02")):
        billed = rates_in_effect(schedule=document.schedule, first=day).rates
        assert [each.rate for each in billed] == [Decimal(rate)]


def test_both_people_hear_of_a_credit_with_no_sign_and_of_a_figure_that_was_not_read(analyst, client):
    body = (
        "                Surcharge/(Credit) per kWh\nSC 1 Credit         $0.00305\n"
        "SC 2                $0.00100\nSC 3                $0.0O200\nSC 4                $0.00400"
    )
    imported(analyst, statement("SBC", body=body))
    client.force_login(analyst)
    shown = client.get(f"{reverse('enter_past')}?from={stored('SBC', 1).pk}").text
    confirm(client, stored("SBC", 1))
    for told in (shown, " ".join(past.cautions_on(PastStatement.objects.get()))):
        assert "call $0.00305 for SC 1 Credit, Surcharge/(Credit) per kWh a credit" in told
        assert "was not read as a rate" in told


def test_the_manager_is_told_of_two_rates_that_changed_places(analyst, client):
    imported(analyst, statement("SBC", body="SC1 $0.01/kWh\nSC2 $0.02/kWh"))
    client.force_login(analyst)
    confirm(client, stored("SBC", 1), **{"form-0-rate": "0.02", "form-1-rate": "0.01"})
    assert list(past.cautions_on(PastStatement.objects.get())) == [
        "The imported page has $0.01 for SC1, and 0.02 was entered.",
        "The imported page has $0.02 for SC2, and 0.01 was entered.",
    ]


def test_a_class_is_proposed_without_the_words_about_its_rate_and_a_range_is_asked_for(analyst):
    labels = (
        "SC 1 Credit",
        "SC 2 (per kWh)",
        "SC 3 Primary Surcharge",
        "SC 4*",
        "SC 5 through 7",
        "SC 8 except 8A",
    )
    imported(analyst, statement("SBC", body="\n".join(f"{label:30}$0.01/kWh" for label in labels)))
    proposed = [row["classes"] for row in _proposing.proposed_rows(stored("SBC", 1))]
    assert proposed == [["SC1"], ["SC2"], ["SC3 Primary"], ["SC4"], [], []]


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
