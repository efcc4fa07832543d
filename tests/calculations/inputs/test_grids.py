from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.inputs.models import InputRow, Upload
from calculations.inputs.services import confirm_upload


@pytest.fixture
def url(client, office):
    office.load("billed", [("2024-01", "SC1", "energy_charge", 1000), ("2024-01", "SC1", "sbc", 30)])
    client.force_login(office.analyst)
    return reverse("input_grid", args=[office.mechanism.pk, "billed"])


def test_typing_keeps_other_charges_and_figures_loaded_since(client, office, url):
    office.bill("2024-02", amount=900)
    shown = client.get(url).context["shown"]
    office.bill("2024-02", amount=950)
    typed = {"2024-01 SC1": "$1,010.50", "2024-02 SC1": "900", "2024-03 SC1": "-5", "2024-04 SC1": ""}
    response = client.post(url, {"shown": shown, **typed})
    upload = Upload.objects.first()
    assert (response.url, upload.status) == (upload.get_absolute_url(), "previewed")
    confirm_upload(by=office.analyst, upload=upload)
    assert [(x.month.month, x.label, x.value) for x in InputRow.objects.current()["billed"]] == [
        (1, "energy_charge", Decimal("1010.50")),
        (1, "sbc", 30),
        (2, "energy_charge", 950),
        (3, "energy_charge", -5),
    ]


@pytest.mark.parametrize("text", ["1O0", ""])
def test_a_bad_cell_is_named_and_what_was_typed_is_kept(client, url, text):
    before, shown = Upload.objects.count(), client.get(url).context["shown"]
    page = client.post(url, {"shown": shown, "2024-01 SC1": text, "2024-02 SC1": "777"}).text
    assert "SC1, January 2024: " in page
    assert 'value="777"' in page
    assert Upload.objects.count() == before


def test_every_grid_that_is_offered_opens(client, office, url):
    tables = client.get(reverse("uploads", args=[office.mechanism.pk])).context["tables"]
    assert {"targets", "interest", "adjustments", "collections", "control_totals"} <= {
        each.name for each in tables
    }
    for table in tables:
        assert client.get(url.replace("billed", table.name)).status_code == 200


def type_rows(client, url, table, typed):
    url = url.replace("billed", table)
    response = client.post(url, {"shown": client.get(url).context["shown"], **typed})
    if response.status_code == 302:
        confirm_upload(by=Upload.objects.first().by, upload=Upload.objects.first())
    return response


def test_deposit_rates_are_changed_and_added_by_row(client, url):
    type_rows(client, url, "interest", {"0-percent": "4.5%", "7-effective": "7/15/2024", "7-percent": "5"})
    rates = [(str(x.month), x.value) for x in InputRow.objects.current()["interest"][:3]]
    assert rates == [("2024-01-01", Decimal("4.5")), ("2024-07-15", 5), ("2025-01-01", 12)]
    again = type_rows(client, url, "interest", {"8-effective": "2025-01-01", "8-percent": "1"})
    assert "Row 9: a second row for 2025-01-01" in again.text
    assert "Row 1: the deposit rate" in type_rows(client, url, "interest", {"0-percent": ""}).text


def test_a_typed_adjustment_keeps_the_others_of_its_month(client, office, url):
    office.load("adjustments", [("2024-01", "SC1", "outage_credit", 5, "Storm")])
    new = {
        "month": "Jan 2024",
        "class": "SC 1",
        "kind": "revenue correction",
        "amount": "(2)",
        "reason": "=1",
    }
    type_rows(client, url, "adjustments", {f"1-{name}": text for name, text in new.items()})
    assert [(x.label, x.value, x.reason) for x in InputRow.objects.current()["adjustments"]] == [
        ("outage_credit", 5, "Storm"),
        ("revenue_correction", -2, "=1"),
    ]
