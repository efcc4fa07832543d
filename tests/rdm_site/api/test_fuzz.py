"""No request is a server error. RDM_TEST_EXAMPLES=200 makes Schemathesis look for longer."""

import json
import os
from contextlib import contextmanager

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis.checks import not_a_server_error

from filings.jobs.queue import work_through_queue
from filings.tariff._unconfirmed import unconfirmed
from rdm_site.api.v1.urls import RESOURCES
from rdm_site.wsgi import application
from tests.rdm_site.api import journeys, test_journeys
from tests.rdm_site.api.clients import ROOT, Program

EXAMPLES = int(os.environ.get("RDM_TEST_EXAMPLES", 6))
NAMED_BY = {
    "against": "documents",
    "base": "documents",
    "charge": "charges",
    "company": "companies",
    "filing": "filings",
    "mechanism": "mechanisms",
    "migration": "migrations",
    "rate_year": "rate-years",
    "schedule": "schedules",
}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture
def records(as_analyst, as_manager, clock):
    """By resource. The application keeps the test's connection open, as it does for Django's test client."""
    clock("2025-01-15")
    journeys.fill(as_analyst, as_manager)
    [filing] = as_analyst.all("filings/", status="filed")
    as_analyst.post(f"filings/{filing['id']}/record-outcome/", kind="postponed", date="2025-04-01")
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    found = {name: list(view.queryset.all()) for name, view in RESOURCES.items() if view.queryset is not None}
    yield found | {"rate-changes": [each.event for each in unconfirmed()]}
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def aim(case, records):
    """Points most made-up ids at real records, so that a request gets past its 404 and into a service."""

    def real(resource, number):
        return (
            records[resource][number % len(records[resource])]
            if type(number) is int and number % 8 != 7
            else None
        )

    record = real(case.path.split("/")[3], case.path_parameters.get("id"))
    if record:
        case.path_parameters["id"] = record.pk
    for values in (case.query, case.body):
        if isinstance(values, dict):
            for key in values.keys() & NAMED_BY:
                values[key] = getattr(real(NAMED_BY[key], values[key]), "pk", values[key])
            if "edition" in values and record:
                values["edition"] = record.edition


@pytest.mark.only_on("postgresql")
def test_schemathesis_finds_no_server_error(records, person):
    headers = {"Authorization": f"Bearer {Program(person('both', 'analyst', 'manager')).secret}"}
    schema = schemathesis.openapi.from_wsgi(f"{ROOT}schema/", application, headers=headers)
    succeeded = set()

    def exercise(operation, mode, examples):
        @seed(2025)
        @settings(
            max_examples=examples,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(mode))
        def send(case):
            aim(case, records)
            with undone():
                response = case.call_and_validate(headers=headers, checks=[not_a_server_error])
            if response.status_code < 300:
                succeeded.add(operation.label)

        send()

    operations = [each.ok() for each in schema.get_all_operations()]
    for operation in operations:
        exercise(operation, schemathesis.GenerationMode.POSITIVE, EXAMPLES)
        if operation.body or operation.query:
            exercise(operation, schemathesis.GenerationMode.NEGATIVE, EXAMPLES // 2)
    assert len(succeeded) > len(operations) / 2, "Too few requests got past the door to show anything."


def extremes(value):
    """What a program might send by mistake in place of a value that was right."""
    if isinstance(value, dict | list):
        yield from (None, type(value)())
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value[:1]):
            for wrong in extremes(inner):
                yield value | {key: wrong} if isinstance(value, dict) else [wrong, *value[1:]]
    elif isinstance(value, int):
        yield from (0, 2**15 - 1, 2**31 - 1, 2**63)
    elif value and value[:4].isdecimal() and value[4:5] == "-":
        yield from (day[: len(value)] for day in ("0001-01-01", "1900-01-01", "2200-12-31", "9999-12-31"))
    elif value and value.replace(".", "").isdecimal():
        yield from ("0", "-1", "9999999999999.99", "0.0000000001", "1e999")
    else:
        yield from ("", "a\0b", "\ud800", "\U0001f4a1" * 30)


class Careless(Program):
    """Before it first uses a route, it tries each value of the request wrong, and undoes the attempt."""

    def __init__(self, user):
        super().__init__(user)
        self.tried = set()

    def is_new(self, method, path):
        route = (method, "".join(filter(str.isalpha, path)))
        return route not in self.tried and not self.tried.add(route)

    def send(self, method, path, body=None, *, status=None):
        for wrong in extremes(body) if body and self.is_new(method, path) else ():
            with undone():
                response = self.client.generic(method, ROOT + path, json.dumps(wrong), "application/json")
                assert response.status_code < 500, (path, wrong)
                work_through_queue()
        return super().send(method, path, body, status=status)

    def get(self, path, *, status=200, **query):
        for wrong in extremes(query) if query and self.is_new("GET", path) else ():
            if "\ud800" not in (wrong or {}).values():  # which no address can hold
                assert self.client.get(ROOT + path, wrong).status_code < 500, (path, wrong)
        return super().get(path, status=status, **query)


@pytest.mark.parametrize(
    "journey",
    [
        journeys.fill,
        test_journeys.test_a_year_goes_from_billing_to_the_rates_in_effect,
        test_journeys.test_an_imported_leaf_is_revised_filed_and_compared,
        test_journeys.test_a_gas_month_is_filed_and_a_bill_is_prorated,
    ],
    ids=["set-up", "rdm", "register", "gas"],
)
def test_an_extreme_value_at_any_step_breaks_no_request_and_no_job(analyst, manager, clock, caplog, journey):
    clock("2025-01-15")
    journey(Careless(analyst), Careless(manager))
    assert [each.exc_text for each in caplog.records if each.exc_info] == []
