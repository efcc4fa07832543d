"""The forms, as a browser posts them."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.recoveries._surcharges.models import Allocator, Surcharge
from calculations.recoveries._surcharges.presets import PRESETS
from tests.calculations.surcharges.desk import day, group


def as_shown(response):
    """What a browser would post from the page, with nothing typed."""
    form, data = response.context["form"], {}
    sets = [each for each in (getattr(form, "part_set", None), getattr(form, "group_set", None)) if each]
    forms = [
        form,
        getattr(form, "charge_form", None),
        *(x for each in sets for x in (each.management_form, *each)),
    ]
    for field in (field for each in forms if each for field in each):
        if field.value() not in (None, False):
            value = field.value()
            data[field.html_name] = (
                field.field.widget.format_value(value) if isinstance(value, date) else value
            )
    return data


def submit(client, url, **typed):
    return client.post(url, as_shown(client.get(url)) | {k.replace("__", "-"): x for k, x in typed.items()})


@pytest.fixture
def page(client, analyst):
    client.force_login(analyst)
    return client


@pytest.mark.parametrize("preset", PRESETS)
def test_each_starting_point_needs_only_what_is_the_companys_own(page, desk, preset):
    desk.set_up(groups=[group("SC1")])
    typed = {"charge__name": "New", "charge__type": "new", "charge__first_effective": "2026-07-01"}
    typed |= {"title": "A New Charge", "authority": "Rule 2", "gathers": "RAM"}
    url, needs = reverse("add_surcharge", args=[preset]), PRESETS[preset].needs
    if needs:
        assert list(submit(page, url, **typed).context["form"].errors) == sorted(
            needs, key=["threshold", "cap", "tax_percent"].index
        )
    response = submit(page, url, **typed, **dict.fromkeys(needs, "26"))
    charge = Surcharge.objects.get(type="NEW")
    assert response.url == charge.get_absolute_url()
    assert charge.begins == day("2026-05" if "arrears" in PRESETS[preset].name else "2026-07")
    for address in (
        response.url,
        charge.terms.get().get_absolute_url(),
        reverse("edit_surcharge", args=[charge.pk]),
    ):
        assert page.get(address).status_code == 200


def test_terms_saved_untouched_change_nothing_and_new_ones_leave_the_balance_behind(page, desk):
    derived = [{"name": "SC 7", "classes": ["SC7"], "unit": "contract kW", "decimals": 2, "factor": "0.8"}]
    charge = desk.set_up(groups=[group("SC3", unit="kW", derived=derived, opening_balance="-1200.50")])
    before = charge.terms.get()
    submit(page, reverse("edit_surcharge_terms", args=[before.pk]))
    assert charge.terms.get().edition == before.edition
    submit(page, reverse("add_surcharge_terms", args=[charge.pk]), effective="2027-01-01", cap="8,000,000")
    first, later = charge.terms.all()
    assert (later.cap, later.group_rows[0].derived) == (8_000_000, first.group_rows[0].derived)
    assert [each.group_rows[0].opening_balance for each in (first, later)] == [Decimal("-1200.50"), 0]


def test_a_further_charge_takes_the_statements_type_and_dates(page, desk):
    lead = desk.set_up()
    submit(page, reverse("add_component", args=[lead.pk, "one-rate"]), charge__name="Platform")
    added = lead.components.get()
    assert (added.type, added.first_effective) == ("RAM", lead.first_effective)
    assert "One statement prints this charge with" in page.get(added.get_absolute_url()).text


def test_a_further_sum_shows_what_is_already_a_part_and_must_be_said_to_be_new(page, desk):
    charge = desk.set_up()
    desk.approve_sum(charge, 90_000, "2025-07", 18)
    url, typed = (
        reverse("add_approved_sum", args=[charge.pk]),
        {"part": "Storms", "amount": "5", "authority": "Order"},
    )
    assert "$60,000.00" in page.get(url).text
    assert list(submit(page, url, **typed).context["form"].errors) == ["is_new"]
    submit(page, url, is_new="on", **typed)
    assert charge.sums.count() == 2


@pytest.mark.parametrize(
    ("pasted", "outcome"),
    [
        ("SC 1\t43.7%\r\nSC 3, Primary, 56.30", {"SC 1": "43.7", "SC 3, Primary": "56.30"}),
        ("SC1\t0.437\nSC3\t0.563", "add up to 1.00"),
        ("SC1\t50\nSC1\t50", "SC1 is listed twice"),
        ("SC1\t100\nSC3", "should be a class and then its percent"),
        ("SC1\t110\nSC3\t(10)", "a negative percent"),
        ("SC1\t43,7\nSC3\t56,3", "add up to"),
    ],
)
def test_percents_are_pasted_from_excel(page, schedule, pasted, outcome):
    url = reverse("add_allocator", args=[schedule.company_id])
    response = submit(page, url, name="Peak", effective="2026-01-01", source="A study", shares=pasted)
    if isinstance(outcome, dict):
        assert Allocator.objects.get().shares == outcome
    else:
        assert outcome in response.text
        assert not Allocator.objects.exists()
