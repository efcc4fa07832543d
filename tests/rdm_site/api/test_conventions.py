"""What holds on every route."""

import re

import pytest
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from filings.audit.models import Event
from filings.tariff.models import Company
from rdm_site.api.v1.urls import RESOURCES, openapi
from tests.rdm_site.api import journeys
from tests.rdm_site.api.clients import ROOT, Program, causes, read


def operations():
    for path, methods in openapi()["paths"].items():
        yield from ((method.upper(), re.sub(r"\{\w+\}", "1", path).removeprefix(ROOT)) for method in methods)


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "/api/v1/schedules/{id}/rates-in-effect/" in (tmp_path / "schema.yaml").read_text()


def test_without_a_token_every_route_answers_401(client, db):
    for method, path in [*operations(), ("GET", "schema/"), ("GET", "nothing/")]:
        response = client.generic(method, ROOT + path)
        assert read(response, 401)["code"] == "not_authenticated"
        assert response["WWW-Authenticate"] == "Bearer"


def test_without_the_role_every_change_answers_403(auditor):
    api = Program(auditor)
    for method, path in operations():
        if method != "GET":
            assert "role" in causes(api.send(method, path, status=403))
    assert api.get("me/")["roles"] == ["auditor"]


def test_a_session_changes_nothing_without_its_csrf_token(analyst):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(analyst)
    assert read(browser.get(f"{ROOT}me/"), 200)["username"] == "analyst"
    assert "CSRF" in causes(read(browser.post(f"{ROOT}companies/", {"name": "X"}, "application/json"), 403))


def test_no_list_makes_a_query_for_each_row(as_analyst, as_manager, clock):
    clock("2025-01-15")
    journeys.fill(as_analyst, as_manager)
    lists = [f"{name}/" for name, view in RESOURCES.items() if hasattr(view, "list") and name != "duties"]
    for path in [*lists, "documents/search/"]:
        with CaptureQueriesContext(connection) as made:
            assert as_analyst.all(path), path
        # What one row lacks is fetched by its id, and what a whole page lacks by a list of them.
        assert [query["sql"] for query in made if re.search(r'id" = \d', query["sql"])] == [], path
        assert len(made) <= 9, path


def test_a_list_is_paged_and_filtered(as_analyst):
    Company.objects.bulk_create(Company(name=f"Company {number:03}") for number in range(101))
    first = as_analyst.get("companies/")
    assert (first["count"], len(first["results"])) == (101, 100)
    assert first["next"].endswith("/api/v1/companies/?page=2")
    assert [each["name"] for each in as_analyst.get("companies/", page=2)["results"]] == ["Company 100"]
    assert as_analyst.get("companies/", name="ny 05")["count"] == 10


@pytest.mark.parametrize(
    ("path", "query", "field"),
    [
        ("filings/", {"shedule": "1"}, "shedule"),
        ("filings/", {"schedule": "9" * 30}, "schedule"),
        ("filings/", {"search": "a\0"}, "search"),
        ("audit-events/", {"last_day": "9999-12-31"}, "last_day"),
        ("schedules/{}/rates-in-effect/", {"class": "SC1"}, "class"),
        ("schedules/{}/rates-in-effect/", {"on": "0001-01-01"}, "on"),
        ("schedules/{}/rates-in-effect/", {"on": "1/2/2025"}, "on"),
        ("schedules/{}/rates-in-effect/", {"on": ""}, "on"),
        ("schedules/{}/rates-in-effect/", {"first_day": "2025-01-01"}, None),
    ],
)
def test_an_argument_that_is_not_understood_is_refused(as_analyst, schedule, path, query, field):
    error = as_analyst.get(path.format(schedule.pk), status=400, **query)
    assert [each["field"] for each in error["problems"]] == [field]


@pytest.mark.parametrize(
    "body",
    [
        "{",
        "[]",
        "null",
        '{"name": NaN}',
        '{"name": "A", "name": "B"}',
        '{"name": "\\ud800"}',
        '{"name": "\\u0000"}',
        '{"\\ud800": 1}',
        "[" * 100_000,
        "1e" + "9" * 30,
        "9" * 5000,
    ],
    ids=lambda body: body[:20],
)
def test_a_body_that_cannot_be_read_is_a_400(as_analyst, body):
    assert as_analyst.send("POST", "companies/", body, status=400)["code"] == "invalid"


def test_every_kind_of_error_has_the_one_shape(as_analyst, settings):
    assert as_analyst.get("companies", status=404)["code"] == "not_found"
    assert as_analyst.get(f"mechanisms/{'9' * 30}/", status=404)["code"] == "not_found"
    assert as_analyst.send("DELETE", "companies/1/", status=405)["code"] == "method_not_allowed"
    assert as_analyst.attach("companies/", name="X", status=415)["code"] == "unsupported_media_type"
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
    assert "over 1 MB" in causes(as_analyst.post("companies/", name="X" * 2**20, status=413))
    settings.RDM_MAX_UPLOAD_MB = 1
    assert "limit is 1 MB" in causes(as_analyst.post("companies/", name="X" * 2**21, status=413))


def test_every_problem_is_given_at_once_with_its_key(as_analyst, schedule):
    content = journeys.statement("SBC", "2025-13-01", "a cent")
    error = as_analyst.post("draft-statements/", schedule=schedule.pk, notice=3, content=content, status=400)
    fields = {"notice", "notice_days", "content.initial_effective", "content.rates.0.rate"}
    assert {each["field"] for each in error["problems"]} == fields


def test_a_json_number_never_passes_through_a_float(as_analyst, schedule):
    rate = "1234567890123.0123456789"
    content = str(journeys.statement("SBC", "2030-01-01", 0)).replace("'", '"').replace(": 0}", f": {rate}}}")
    body = f'{{"schedule": {schedule.pk}, "notice_days": 3, "content": {content}}}'
    assert as_analyst.send("POST", "draft-statements/", body)["rates"][0]["rate"] == rate


def test_a_change_needs_the_current_edition_and_is_logged(as_analyst, schedule):
    mechanism, year = journeys.open_books(as_analyst, schedule.pk)
    other = as_analyst.post("mechanisms/", schedule=schedule.pk, name="Another")["id"]
    at = f"rate-years/{year}/"
    seen = as_analyst.get(at)
    as_analyst.patch(at, plan_year=2, status=400)
    as_analyst.patch(at, status=400, **seen | {"mechanism": other})
    assert as_analyst.patch(at, **seen | {"plan_year": 2})["mechanism"] == mechanism
    assert Event.objects.last().details == {
        "before": {"plan_year": 1},
        "after": {"plan_year": 2},
        "sealed": {f"mechanisms.rateyear:{year}": {"plan_year": "2"}},
    }
    as_analyst.patch(at, status=422, **seen | {"plan_year": 3})


def test_a_group_that_is_left_out_is_not_taken_for_zero(as_analyst, schedule):
    _, year = journeys.open_books(as_analyst, schedule.pk)
    error = as_analyst.post(
        "opening-balances/", rate_year=year, amounts={}, evidence="The ledger", status=400
    )
    assert "SC 1" in causes(error)


def test_a_trigger_is_not_measured_with_another_companys_mechanism(as_analyst, schedule):
    ours, theirs = (
        as_analyst.post("mechanisms/", schedule=pk, name="RDM")["id"]
        for pk in (schedule.pk, journeys.add_schedule(as_analyst))
    )
    terms = {"mechanism": ours, "preset": "electric", "measured_with": [theirs]}
    assert "one company" in causes(as_analyst.post("mechanism-terms/", status=422, **terms))


def test_an_action_that_takes_nothing_does_not_pass_over_what_it_is_sent(as_analyst, schedule):
    _, year = journeys.open_books(as_analyst, schedule.pk)
    error = as_analyst.post(f"rate-years/{year}/reconcile/", effective="2025-06-01", status=400)
    assert error["problems"][0]["field"] == "effective"


def test_a_base_for_a_misspelt_group_is_refused(as_analyst, schedule):
    _, year = journeys.open_books(as_analyst, schedule.pk)
    assert "SC1" in causes(
        as_analyst.post("modification-tests/", rate_year=year, bases={"SC1": "9"}, status=422)
    )
    assert as_analyst.post("modification-tests/", rate_year=year, bases={"SC 1": "9"})["bases"] == {
        "SC 1": "9.00"
    }
