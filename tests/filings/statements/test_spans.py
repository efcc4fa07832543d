"""Statements that group their rows by period and unit, and give spans by billing cycle."""

from datetime import date

import pytest
from django.urls import reverse

from filings.audit.verification import verify
from filings.printing.statement import statement_pdf
from filings.statements.in_effect import rates_in_effect
from filings.tariff.models import Document
from filings.workflow import drafting
from tests.filings.workflow.drafts import found
from tests.helpers import filed, pdf_text
from tests.rdm_site.api.clients import Program, causes

CYCLES = {"2031-08-01": (1, "2031-07-30"), "2031-10-01": (1, "2031-09-26"), "2031-12-31": (20, "2031-12-23")}


def line(name, unit, rate, first_day):
    span = {"first_day": first_day, "last_day": "2031-12-31", "continuing": first_day < "2031-09"}
    return {"line": name, "service_classes": [name], "unit": unit, "rate": rate, **span}


ROWS = [
    line("Homes", "kWh", "-0.00214", "2031-08-01"),
    line("Mills", "kW", "-1.07", "2031-08-01"),
    line("Shops", "kW", "0.64", "2031-10-01"),
    line("Standby", "contract kW", "0.51", "2031-10-01"),
    line("Lights", "percent", "-1.25", "2031-10-01"),
]


@pytest.fixture
def program(analyst, clock):
    clock("2031-09-10")
    return Program(analyst)


@pytest.fixture
def draft(program, schedule):
    def typed(effective="2031-09-26", rows=ROWS):
        content = {
            "statement_type": "RDM",
            "title": "RDM Statement",
            "initial_effective": effective,
            "rates": rows,
        }
        made = program.post("draft-statements/", schedule=schedule.pk, notice_days=3, content=content)
        return Document.objects.get(pk=made["id"])

    return typed


def with_cycles(program, statement, cycles=CYCLES, status=None):
    rows = [{"stands_for": day, "number": number, "day": read} for day, (number, read) in cycles.items()]
    body = {"edition": statement.edition, "billing_cycles": rows}
    answer = program.send("PUT", f"draft-statements/{statement.pk}/spans/", body, status=status)
    statement.refresh_from_db()
    return answer


def test_a_statement_gives_each_period_both_its_spans_and_each_unit_its_heading(
    program, draft, analyst, manager
):
    statement = draft()
    answer = with_cycles(program, statement)
    assert (answer["rates"][0]["first_billed"], answer["billing_cycles"][0]["day"]) == (
        "2031-08-01",
        "2031-07-30",
    )
    ends = "through Billing Cycle 20, December 23, 2031, for batch billings"
    assert (
        f"Effective Billing Cycle 1, July 30, 2031, {ends} "
        "Effective August 1, 2031 through December 31, 2031, for calendar month billings "
        "Service Classification RDM Adjustment per kWh Homes ($0.00214) "
        "Service Classification RDM Adjustment per kW Mills ($1.07) "
        f"Effective Billing Cycle 1, September 26, 2031, {ends} "
        "Effective October 1, 2031 through December 31, 2031, for calendar month billings "
        "Service Classification RDM Adjustment per kW Shops $0.64 "
        "Service Classification RDM Adjustment per contract kW Standby $0.51 "
        "Service Classification RDM Adjustment, percent of charges Lights (1.25%)"
    ) in pdf_text(statement_pdf(statement.as_sheet()))

    filed(statement.filings.get(), analyst, manager)
    billed = rates_in_effect(schedule=statement.schedule, first=date(2031, 9, 30)).rates
    assert ([each.service_class for each in billed], verify().problems) == (["Homes", "Mills"], [])
    # The next one starts with these cycles, and asks for those that it lacks.
    following = draft("2031-10-28", [*ROWS[:2], line("Shops", "kW", "0.70", "2031-11-01")])
    assert (following.by_period, found(following.filings.get())["cycles.wrong"]) == (True, "error")


def test_a_new_rate_cannot_start_with_a_cycle_before_its_statement(program, draft, analyst):
    statement = draft()
    with_cycles(program, statement)
    filing = statement.filings.get()
    assert not found(filing)
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2031, 9, 29))
    assert found(filing) == {"cycles.early": "error"}


@pytest.mark.parametrize(
    ("cycles", "cause"),
    [
        ({"2031-08-01": (1, "2031-07-30")}, "no cycle for October 1, 2031 and December 31, 2031"),
        (CYCLES | {"2031-12-31": (20, "2032-12-23")}, "over a month from December 31, 2031"),
        (CYCLES | {"2031-11-01": (1, "2031-10-29")}, "starts or ends on November 1, 2031"),
    ],
)
def test_cycles_that_do_not_fit_the_rates_are_refused(program, draft, cycles, cause):
    statement = draft()
    assert cause in causes(with_cycles(program, statement, cycles, status=422))
    assert statement.cycles == {}


def test_the_page_sets_them_and_names_half_a_cycle(draft, client, analyst):
    statement = draft()
    client.force_login(analyst)
    address, sent = reverse("statement_spans", args=[statement.pk]), {"edition": statement.edition}
    for day, (number, read) in CYCLES.items():
        sent |= {f"number_{day}": number, f"day_{day}": read}
    assert "Give both the cycle and its date" in client.post(address, sent | {"day_2031-10-01": ""}).text
    assert client.post(address, sent).status_code == 302
    statement.refresh_from_db()
    assert statement.cycles == {day: list(cycle) for day, cycle in CYCLES.items()}
    assert "Someone else changed this" in client.post(address, sent).text
