"""A filing's page and Home are worked out once between changes, and never show what has changed since."""

import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calculations.inputs._current import current_rows
from calculations.inputs.models import InputRow
from calculations.inputs.services import withdraw_upload
from calculations.runs.computing import compute
from calculations.runs.services import draft_statement
from filings.audit._generation import watched_tables
from filings.audit.log import change
from filings.workflow import remarks, transitions
from tests.calculations.books import Office
from tests.helpers import cleared


@pytest.fixture
def office(schedule, analyst, manager, clock):
    """$120 short over 120,000 kWh."""
    clock("2025-01-15")
    office = Office(schedule, analyst, manager, percent=0)
    office.open_year(2024)
    office.bill("2024-01", "2024-12", 990)
    return office


def calculated(office, by):
    return compute(office.mechanism.pk, "rdm", {"rate_year": office.mechanism.rate_years.last().pk}, by=by)


@pytest.fixture
def filing(office, analyst):
    with change(analyst):
        filing = draft_statement(by=analyst, run=calculated(office, analyst).store())
    return cleared(filing, analyst)


def asked(client, url):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return [each["sql"] for each in captured]


def test_the_pages_are_light_and_read_only_what_is_watched(filing, analyst, manager, client):
    transitions.send_for_review(by=analyst, filing=filing)
    client.force_login(manager)
    read = set()
    for url, most in ((filing.get_absolute_url(), 10), (reverse("home"), 10), (reverse("home_charges"), 3)):
        first, again = asked(client, url), asked(client, url)
        assert len(again) <= most < len(first)
        tables = [set(re.findall(r'(?:FROM|JOIN) "(\w+)"', " ".join(each))) for each in (first, again)]
        read |= tables[0] - tables[1]
    assert {"runs_run", "inputs_inputrow"} <= read <= watched_tables()


def test_a_filings_page_follows_each_change(filing, office, analyst, manager, client, clock):
    def page():
        return client.get(filing.get_absolute_url()).text

    client.force_login(analyst)
    assert all(each in page() for each in ("$0.001000", "Edit wording", "Thresholds", "Send for review"))
    client.force_login(manager)
    assert not any(each in page() for each in ("Edit wording", "Thresholds", "Send for review"))
    remarks.add_comment(by=analyst, filing=filing, text="A remark.")
    assert ("A remark." in page(), "is stale" in page()) == (True, False)
    office.bill("2024-12", "2024-12", 900)
    assert ("is stale" in page(), "Short notice" in page()) == (True, False)
    clock("2025-02-27")
    client.force_login(manager)
    assert "Short notice" in page()


def test_home_follows_each_change_and_shows_each_their_own(filing, office, analyst, manager, person, client):
    def needs(user):
        client.force_login(user)
        return client.get("/").text.partition("With others")[0]

    assert f"Review {filing}" not in needs(manager)
    second = person("second", "manager")
    filing.contributors.add(second)
    transitions.send_for_review(by=analyst, filing=filing)
    other = type(client)()
    other.force_login(second)
    assert f"Review {filing}" in needs(manager)
    assert f"Review {filing}" not in other.get("/").text.partition("With others")[0]
    assert "$120.00" in client.get(reverse("home_charges")).text
    office.bill("2024-12", "2024-12", 900)
    assert "$210.00" in client.get(reverse("home_charges")).text


def test_rows_and_ledgers_that_were_read_before_give_way_to_new_ones(transactional_db, office, analyst):
    def balance():
        subject = office.mechanism.pk
        assert current_rows(subject) == InputRow.objects.filter(upload__subject=subject).current()
        return sum(map(Decimal, calculated(office, analyst).run.summary["balances"].values()))

    office.open_year(2025)
    office.bill("2025-01", "2025-01", 1000)
    assert balance() == balance() == 120
    office.bill("2024-12", "2024-12", 900)
    assert balance() == 210
    withdraw_upload(by=analyst, upload=office.mechanism.uploads.first(), reason="A slip.")
    assert balance() == 120
