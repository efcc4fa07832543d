from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements.in_effect import as_csv, rates_in_effect
from filings.tariff.models import Document
from filings.tariff.notes import record_note
from tests.calculations.gas import record_statement
from tests.helpers import approved, draft_filing


@pytest.fixture
def statement(schedule, analyst, manager):
    return partial(record_statement, schedule, analyst, manager)


@pytest.fixture
def in_effect(schedule):
    def ask(first, last=None, **more):
        days = {"first": date.fromisoformat(first), "last": last and date.fromisoformat(last)}
        return rates_in_effect(schedule=schedule, **days, **more)

    return ask


def spans(found):
    return [(each.number, str(each.rate), str(each.starts), str(each.ends)) for each in found.rates]


def test_a_statement_holds_until_the_day_before_the_next(statement, in_effect):
    statement("SBC", 1, "2025-01-01", "0.010")
    statement("SBC", 2, "2025-07-01", "0.020")
    first, second = (1, "0.010", "2025-01-01", "2025-06-30"), (2, "0.020", "2025-07-01", "None")
    assert spans(in_effect("2024-12-31")) == []
    assert spans(in_effect("2025-06-30")) == [first]
    assert spans(in_effect("2025-07-01")) == [second]
    assert spans(in_effect("2025-06-30", "2025-07-01")) == [first, second]
    with pytest.raises(Refusal, match="before the first"):
        in_effect("2025-07-01", "2025-06-30")


def test_an_approved_statement_that_is_not_filed_sets_no_rate(schedule, analyst, manager, clock, in_effect):
    clock("2025-01-06")
    approved(draft_filing(schedule, analyst), analyst, manager)
    assert spans(in_effect("2025-01-01", "2030-01-01")) == []


def test_new_and_continuing_rows_add_up_for_each_class_while_both_run(statement, in_effect):
    row = partial(Rate, "Small", ("SC1", "SC2"), "kWh", starts=date(2025, 1, 1))
    new = row(Decimal("0.003"), ends=date(2025, 12, 31))
    statement("RDM", 1, "2025-01-01", new, row(Decimal("-0.001"), ends=date(2025, 3, 31), continuing=True))
    assert spans(in_effect("2025-01-01", "2026-06-01", service_class="SC2")) == [
        (1, "0.002", "2025-01-01", "2025-03-31"),
        (1, "0.003", "2025-04-01", "2025-12-31"),
    ]
    assert [each.service_class for each in in_effect("2025-02-01").rates] == ["SC1", "SC2"]


@pytest.mark.parametrize("asked", ["sc1", "S.C. No. 1", "SC-01", "Service Classification 1"])
def test_a_class_is_one_class_however_it_is_spelt(statement, in_effect, asked):
    row = partial(Rate, "Small", unit="kWh", starts=date(2025, 1, 1), ends=None)
    new = row(("SC 1", "SC1", "SC 11"), rate=Decimal("0.003"))
    statement("RDM", 1, "2025-01-01", new, row(("sc1", "sc11"), rate=Decimal("0.001"), continuing=True))
    assert spans(in_effect("2025-02-01", service_class=asked)) == [(1, "0.004", "2025-01-01", "None")]


def test_all_classes_written_as_a_class_is_every_class(statement, in_effect):
    statement(
        "SBC", 1, "2025-01-01", Rate("All", ("All classes",), "kWh", Decimal(1), date(2025, 1, 1), None)
    )
    assert [each.service_class for each in in_effect("2025-02-01", service_class="SC7").rates] == ["all"]


def test_a_suspension_keeps_the_earlier_rate_and_a_cancellation_ends_one(statement, in_effect, analyst):
    statement("SBC", 1, "2025-01-01", "0.010")
    second = statement("SBC", 2, "2025-07-01", "0.020").statement
    record_note(by=analyst, document=second, kind="suspended", day=date(2025, 9, 1), supplement=1)
    record_note(by=analyst, document=second, kind="cancelled", day=date(2025, 12, 1), supplement=2)
    assert spans(in_effect("2025-01-01", "2026-01-01")) == [
        (1, "0.010", "2025-01-01", "2025-08-31"),
        (2, "0.020", "2025-09-01", "2025-11-30"),
    ]


def test_two_statements_in_conflict_give_no_rate_and_say_so(statement, in_effect, analyst):
    first = statement("SBC", 1, "2025-01-01", "0.010").statement
    statement("SBC", 2, "2025-07-01", "0.020")
    record_note(by=analyst, document=first, kind="cancelled", day=date(2025, 7, 10), supplement=1)
    found = in_effect("2025-07-09")
    assert (found.rates, [each.kind for each in found.unknown]) == ((), ["conflict"])
    assert "conflict from July 1, 2025 through July 9, 2025" in found.unknown[0].message
    assert spans(in_effect("2025-07-10")) == [(2, "0.020", "2025-07-10", "None")]


def test_a_statement_with_no_rows_is_in_the_csv_until_its_rates_are_entered(schedule, statement, in_effect):
    known = {"kind": "statement", "series": "RAM", "number": 4, "state": "filed", "company_name": "Example"}
    Document.objects.create(schedule=schedule, effective=date(2025, 1, 1), **known)
    assert as_csv(in_effect("2025-02-01")).decode().splitlines()[1] == (
        'RAM,,,,,,2025-01-01,,"RAM Statement No. 4 is in force from January 1, 2025, '
        'and its rates have not been entered.",'
    )
    statement("ram", 4, "2025-01-01", Rate("=All", (), "kWh", Decimal("-0.0010"), date(2025, 1, 1), None))
    assert as_csv(in_effect("2025-02-01")).decode().splitlines()[1:] == [
        "RAM,4,all,'=All,kWh,-0.0010,2025-01-01,,,"
    ]


def test_the_page_keeps_a_fixed_number_of_queries(client, statement, analyst):
    client.force_login(analyst)
    counts = []
    for kind in ("SBC", "RAM", "DLM"):
        statement(kind, 1, "2025-01-01", "0.010")
        client.get("/rates/")
        with CaptureQueriesContext(connection) as queries:
            assert f"{kind} Statement No. 1" in client.get("/rates/").text
        counts.append(len(queries))
    assert len(set(counts)) == 1


def test_the_csv_is_a_download_and_a_bad_request_is_not(client, statement, auditor):
    client.force_login(auditor)
    statement("SBC", 1, "2025-01-01", "0.010")
    assert (
        b"SBC,1,SC1,Homes,therm,0.010,2025-01-01" in client.get("/rates/?csv=1&first=2025-02-01").getvalue()
    )
    assert client.get("/rates/?csv=1&first=soon").status_code == 400
