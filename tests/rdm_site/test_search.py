"""The one search box, given what analysts type."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calculations._rate_case.models import RateCase
from calculations.mechanisms.models import Mechanism
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries.models import Recovery
from calculations.supply.models import GasSupply
from filings.notice.calendar import today
from filings.tariff.models import Schedule
from filings.workflow.models import Filing
from tests.filings.commission import imported, leaf, statement
from tests.helpers import draft_filing

SEVEN, EIGHT = "Leaf 81.1, Revision 7", "Leaf 81.1, Revision 8"


@pytest.fixture
def found(client, analyst, schedule, clock):
    clock("2020-01-01")
    imported(
        analyst,
        leaf("81.1", 0, effective="01/01/2014"),
        leaf("81.1", 7, 0, "01/01/2015", "1. Late payment charges apply.", case="14-E-0318"),
        leaf("81.1", 8, 7, "06/01/2020"),
        leaf("81.10", 0),
        statement("RDM", 1),
        statement("RDM", 12, "01/01/2018"),
    )
    gas = Schedule.objects.create(company=schedule.company, number="16", service="Gas")
    Mechanism.objects.create(schedule=schedule, name="Homes and shops")
    GasSupply.objects.create(schedule=gas, name="Firm sales", classes=["SC1"])
    Recovery.objects.create(schedule=gas, name="Retail costs", charge="mfc", components=["Labor"])
    Surcharge.objects.create(
        schedule=schedule, name="Storm Fund", type="SF", first_effective=today(), begins=today()
    )
    order = {"order_case": "14-E-0318", "order_date": date(2015, 6, 17)}
    RateCase.objects.create(schedule=schedule, title="Three-year plan", started_by=analyst, **order)
    Filing.objects.filter(pk=draft_filing(schedule, analyst).pk).update(
        title="Spring rates, part 12", **order
    )
    client.force_login(analyst)

    def search(words, **filters):
        page = client.get(reverse("tariff_search"), {"words": words, **filters})
        groups = {"cited": page.context.get("cited", []), **page.context.get("found", {})}
        groups["text"] = [document for document, _ in page.context["hits"]]
        names = {name: list(map(str, rows)) for name, rows in groups.items() if rows}
        assert all(name in page.text for rows in names.values() for name in rows)
        return names

    return search


def test_each_kind_of_thing_is_found_as_it_is_cited(found, schedule):
    cited = {
        "81.1": [EIGHT, SEVEN],  # to come, and in force
        "Leaf No. 081.1": [EIGHT, SEVEN],
        "PSC 19 leaf 81.1 rev 7": [SEVEN],
        "P.S.C. No. 19 Electricity, Leaf 81.1, Revision 7": [SEVEN],
        "7th Revised Leaf No. 81.1": [SEVEN],
        "original leaf 81.1": ["Leaf 81.1, Revision 0"],
        "PSC 16 leaf 81.1": None,
        "rdm 1": ["RDM Statement No. 1"],
        "RDM Statement No. 12": ["RDM Statement No. 12"],
        "statement 12": ["RDM Statement No. 12"],
        "sbc": ["SBC Statement No. 1"],  # a draft
    }
    assert {words: found(words).get("cited") for words in cited} == cited

    charges = {
        "storm": ["Storm Fund"],
        "sf": ["Storm Fund"],
        "electric RDM": ["Homes and shops"],
        "gas RDM": None,
        "GSC": ["Firm sales"],
        "PSC 16 gas supply charge": ["Firm sales"],
        "merchant function": ["Retail costs"],
    }
    assert {words: found(words).get("charges") for words in charges} == charges

    filings = ["Spring rates, part 12"]
    for words in ("Case 14-e-0318", "0318"):
        in_case = found(words)
        assert (in_case["dockets"], in_case["rate_cases"]) == (["14-E-0318"], ["Three-year plan"])
        assert in_case["filings"] == filings
    assert found("rates spring") == {"filings": filings}
    assert found("SBC 1")["filings"] == filings  # by what it holds
    assert found("spring 1") == {}
    assert found("three-year") == {"rate_cases": ["Three-year plan"]}
    assert found("PSC 16") == {"schedules": ["PSC No. 16 Gas"]}

    assert found("PSC 19 late payment") == {"text": [SEVEN]}
    assert found("PSC 16 late payment") == {}
    assert found("GSC", schedule=schedule.pk) == {}
    assert "charges" not in found("storm", status="in_force")
    for odd in ("%", "_", "(", "9" * 300, "leaf 1 rev 99999999999999999999", "\u0663"):
        assert found(odd) == {}


def test_more_hits_take_no_more_queries(found, schedule, analyst, client):
    def queries():
        with CaptureQueriesContext(connection) as made:
            names = client.get(reverse("tariff_search"), {"words": "sbc"}).text
        return len(made), names

    Mechanism.objects.create(schedule=schedule, name="SBC")
    before, _ = queries()
    for number in range(9):
        Mechanism.objects.create(schedule=schedule, name=f"SBC {number}")
        draft_filing(schedule, analyst)
    after, page = queries()
    assert after == before
    assert "All the filings that match" in page
    assert "There are more." in page
