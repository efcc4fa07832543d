"""Each term is declared once, so every place that takes it must agree."""

from dataclasses import replace
from decimal import Decimal
from io import BytesIO

import pytest
from django.forms.models import model_to_dict
from django.urls import reverse

from calculations.cases.terms import read_terms, write_terms
from calculations.engine.rdm._declared import GROUP, TERMS
from calculations.mechanisms import services
from calculations.mechanisms.forms import GroupForm, TermsForm
from calculations.mechanisms.models import Mechanism, RateYear, Terms
from calculations.mechanisms.presets import PRESETS
from calculations.mechanisms.translation import engine_terms
from filings.refusal import Refusal
from rdm_site.api.v1.terms import GroupSerializer, ProvisionsSerializer
from tests.calculations import invented
from tests.helpers import table
from tests.rdm_site.api.clients import Program

LIMITED = [term for term in (*TERMS, *GROUP) if term.key and term.kind in ("whole", "number") and term.most]
HOMES = {"name": "Homes", "classes": "SC1", "unit": "kW", "decimals": 2}


def with_value(term, value):
    terms, (part, name) = invented.terms(), term.place
    if term in GROUP:
        return replace(terms, groups=(replace(terms.groups[0], **{name: value}),))
    return replace(terms, **{part: replace(getattr(terms, part), **{name: value})} if part else {name: value})


def is_read(terms):
    try:
        return read_terms(BytesIO(write_terms(terms)), "terms.toml") == terms
    except Refusal:
        return False


@pytest.mark.parametrize("term", LIMITED, ids=lambda term: term.key)
def test_the_file_the_form_and_the_api_have_the_same_limits(term, office):
    for value, fits in (
        (term.least - 1, False),
        (term.least, True),
        (term.most, True),
        (term.most + 1, False),
    ):
        if term in GROUP:
            form, shape = GroupForm({term.name: value}), GroupSerializer
        else:
            form, shape = (
                TermsForm({term.name: value}, instance=Terms(mechanism=office.mechanism)),
                ProvisionsSerializer,
            )
        api = shape(data={term.api or term.name: value}, partial=True)
        assert (is_read(with_value(term, value)), term.name not in form.errors, api.is_valid()) == (fits,) * 3


def posted(terms, **changes):
    values = {
        name: value
        for name, value in model_to_dict(terms).items()
        if value is not False and value not in (None, [])
    }
    return values | {"counted": "energy_charge", "excluded": "sbc", "interim_amounts": "500"} | changes


def test_rare_terms_are_behind_more_until_they_are_used_and_then_reach_the_page_and_the_engine(
    office, year, client
):
    client.force_login(office.analyst)
    address = reverse("correct_terms", args=[office.mechanism.pk, office.terms.pk])
    assert '<details class="more" open>' not in client.get(address).text
    assert "Months of recovery" not in client.get(office.terms.get_absolute_url()).text
    group = HOMES | {"cap_percent": "2.5", "derived": "Standby; large; SC7, SC7A; contract kW; 2; 0.80"}
    sent = posted(office.terms, recovery_months=18, interim_minimum_months="") | table("groups", group)
    assert client.post(address, sent).status_code == 302

    stored = office.mechanism.terms.standing().get()
    terms = engine_terms(stored, year)
    [derived] = terms.groups[0].derived
    assert (terms.recovery_months, terms.interim.minimum_months, terms.groups[0].cap_percent) == (
        18,
        4,
        Decimal("2.5"),
    )
    assert (derived.name, derived.classes, str(derived.factor)) == ("Standby; large", ("SC7", "SC7A"), "0.80")
    page = client.get(stored.get_absolute_url()).text
    assert "Months of recovery</th><td>18" in page
    assert "0.8 times, per contract kW" in page
    again = client.get(reverse("correct_terms", args=[office.mechanism.pk, stored.pk])).text
    assert (again.count('<details class="more" open>'), group["derived"] in again) == (2, True)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Standby; SC7; 0.8", "should give: name; classes"),
        ("Standby; SC7; kW; 2; much", "factor: Enter a number"),
    ],
)
def test_a_derived_rate_that_cannot_be_read_is_named(line, cause, db):
    assert cause in GroupForm(HOMES | {"derived": line}).errors["derived"][0]


def test_the_api_takes_and_gives_a_derived_rate(office):
    derived = {
        "name": "Standby",
        "service_classes": ["SC7"],
        "unit": "contract kW",
        "decimals": 2,
        "factor": "0.80",
    }
    group = {"name": "SC 3", "service_classes": ["SC3"], "unit": "kW", "derived": [derived]}
    made = Program(office.analyst).post(
        "mechanism-terms/", mechanism=office.mechanism.pk, preset="by_group", groups=[group]
    )
    assert (made["groups"][0]["derived"], made["interim_scope"]) == ([derived], "group")


def test_the_half_yearly_preset_offers_one_half_after_another(schedule, analyst, clock):
    clock("2025-01-15")
    mechanism = services.save_mechanism(by=analyst, mechanism=Mechanism(schedule=schedule, name="Half"))
    preset = PRESETS["half_yearly"]
    services.add_terms(by=analyst, terms=preset.terms(mechanism=mechanism), groups=preset.groups())
    for _ in range(3):
        services.save_part(by=analyst, part=services.next_rate_year(mechanism))
    assert [(str(x), str(x.effective), x.plan_year) for x in RateYear.objects.all()] == [
        ("July 2024 to December 2024", "2025-02-01", 1),
        ("January 2025 to June 2025", "2025-08-01", 1),
        ("July 2025 to December 2025", "2026-02-01", 2),
    ]
