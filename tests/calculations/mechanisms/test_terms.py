from datetime import date

import pytest

from calculations.mechanisms import services
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.mechanisms.presets import PRESETS
from calculations.mechanisms.translation import engine_terms
from filings.refusal import Refusal
from filings.tariff.models import Document


@pytest.mark.parametrize(
    ("preset", "first", "effective", "amounts", "groups"),
    [
        ("electric", "2023-09-01", "2024-11-01", [3_620_000, 4_140_000, 4_380_000, None], 11),
        ("calendar", "2024-01-01", "2025-03-01", [5_000_000] * 4, 11),
        ("lighting", "2023-05-01", "2024-07-01", [6_090_000, 6_290_000, 6_520_000, None], 1),
        ("gas", "2023-09-01", "2024-11-01", [1_440_000, 1_670_000, 1_810_000, None], 3),
    ],
)
def test_a_preset_has_its_leafs_dates_and_triggers(
    schedule, analyst, clock, preset, first, effective, amounts, groups
):
    clock("2025-01-15")
    mechanism = services.save_mechanism(by=analyst, mechanism=Mechanism(schedule=schedule, name=preset))
    terms = PRESETS[preset].terms(mechanism=mechanism)
    services.add_terms(by=analyst, terms=terms, groups=PRESETS[preset].groups())
    year = services.next_rate_year(mechanism)
    assert (str(year.first), str(year.effective)) == (first, effective)
    assert [terms.amount_in(plan_year) for plan_year in (1, 2, 3, 4)] == amounts
    assert len(engine_terms(terms, year).groups) == groups


def test_a_correction_keeps_the_terms_that_it_replaces(office):
    corrected = office.add_terms(replaces=office.terms, revision=4)
    assert list(office.mechanism.terms.standing()) == [corrected]
    assert office.mechanism.terms.count() == 2
    with pytest.raises(Refusal, match="Someone else changed this"):
        office.add_terms(replaces=office.terms, revision=5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"groups": {"A": ["SC1"], "B": ["SC1"]}}, "belongs to one group"),
        ({"groups": {"A": ["SC1"], "B": ["S.C. No. 1"]}}, "could not be told apart"),
        ({"excluded": ["energy_charge"]}, "both counted and excluded"),
        ({"interim_rule": "percent"}, "needs a percent"),
        ({"interim_amounts": []}, "needs an amount"),
        ({"effective": date(2020, 1, 1)}, "Other terms start on that date"),
    ],
)
def test_terms_that_cannot_work_are_refused(office, changes, cause):
    with pytest.raises(Refusal, match=cause):
        office.add_terms(**{"effective": date(2025, 1, 1)} | changes)


def test_rate_years_cannot_overlap(office, year):
    dates = {"first": date(2024, 12, 1), "last": date(2025, 11, 1), "effective": date(2026, 1, 1)}
    with pytest.raises(Refusal, match="overlaps the rate year January 2024 to December 2024"):
        office.save(RateYear(mechanism=office.mechanism, **dates))


def test_terms_warn_when_their_revision_is_no_longer_in_force(office, schedule, client, auditor):
    client.force_login(auditor)
    leaf = {"schedule": schedule, "kind": "revision", "series": "12", "state": "filed"}
    Document.objects.create(number=3, effective=date(2020, 1, 1), **leaf)
    assert "out of date" not in client.get(office.mechanism.get_absolute_url()).text
    Document.objects.create(number=4, supersedes=3, effective=date(2024, 6, 1), **leaf)
    page = client.get(office.mechanism.get_absolute_url()).text
    assert "Leaf 12, Revision 3 is not in force on January 15, 2025: Revision 4 is." in page
