"""Setting up from an invented workbook: months down, tables under one another, and revenue by charge."""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.decoupling.models import Proposal
from calculations.decoupling.proposals import decide
from calculations.engine.months import months_through
from calculations.inputs.models import InputRow
from calculations.mechanisms.models import Mechanism
from calculations.runs.models import Run
from calculations.runs.services import draft_statement
from filings.audit.verification import verify
from filings.jobs.queue import work_through_queue
from filings.staff.models import User
from filings.tariff.models import Company
from tests.calculations.by_hand import annual_rate
from tests.calculations.inputs.test_workbooks import book
from tests.calculations.test_forms import values

YEAR = months_through(date(2024, 1, 1), date(2024, 12, 1))
RECOVERY = months_through(date(2025, 3, 1), date(2026, 2, 1))
HOMES, SHOPS = "Residential", "Shops, small"
INPUTS = [
    ["Invented Valley Power Company"],
    ["Allowed revenue, RY1"],
    ["Month", HOMES, SHOPS, "Total"],
    *([month, 100_000, 50_000, 150_000] for month in YEAR),
    [],
    ["Sales forecast (MWh)"],
    ["Month", HOMES, SHOPS],
    *([month, 1000, 400] for month in RECOVERY),
    [],
    ["Customer deposit interest"],
    ["Effective date", "Rate"],
    [date(2023, 7, 1), "3%"],
    [date(2025, 1, 1), "6%"],
]
BILLED = {
    HOMES: {"Customer charge": 20_000, "Delivery": 79_000, "SBC": 3000, "RDM surcharge": 500},
    SHOPS: {"Customer charge": 10_000, "Delivery": 40_300, "SBC": 900, "RDM surcharge": -100},
}
REVENUE = [
    ["Period", "Rate class", "Charge type", "Amount"],
    *([f"{m:%b %Y}", name, *line] for m in YEAR for name in BILLED for line in BILLED[name].items()),
]
FILED = [
    ["Statement No.", 11],
    ["Effective", "March 1, 2024"],
    [],
    ["Class", "Current rate ($/kWh)", "Deferral balance at 12/31/2023"],
    [HOMES, 0.0005, 6100],
    [SHOPS, -0.00025, -1250],
]
WORKBOOK = {"Inputs": INPUTS, "GL revenue": REVENUE, "Last filing": FILED}
ANSWERS = {
    "company": {"number": "2", "officer_title": "Treasurer", "preset": "electric"},
    "charges": {"charge Delivery": "counted"},
    "leaf": {"leaf": "40", "interim_percent": "2", "interim_amounts": "90,000"},
    "missing": {
        f"forecast 2025-0{month} {name}": quantity
        for month in (1, 2)
        for name, quantity in ((HOMES, "1,100,000"), ("Shops small", "420,000"))
    },
}


class Visitor:
    def __init__(self, client):
        self.client = client

    def upload(self, content):
        def send(**data):
            file = SimpleUploadedFile("book.xlsx", content)
            return self.client.post(reverse("set_up"), {"file": file, **data})

        workbook = send().context["workbook"]
        assert [each.problems for each in workbook.sheets if each.problems] == []
        assert send(confirm=workbook.seen).status_code == 302

    def open(self, step):
        return self.client.get(reverse("set_up_step", args=[step]), follow=True)

    def answer(self, step, **changes):
        return self.client.post(
            reverse("set_up_step", args=[step]), values(self.open(step).context["form"]) | changes
        )

    def go_to(self, last, answers=ANSWERS):
        while (step := (page := self.open("check")).request["PATH_INFO"].split("/")[-2]) != last:
            response = self.answer(step, **answers.get(step, {}))
            assert response.status_code == 302, (step, response.context["form"].errors)
        return page

    def finish(self, answers=ANSWERS):
        seen = {"seen": self.go_to("check", answers).context["seen"]}
        response = self.client.post(reverse("set_up_step", args=["check"]), seen)
        assert response.status_code == 302, response.context["form"].errors
        return response.url


@pytest.fixture
def visitor(client, analyst, manager, clock):
    clock("2025-01-15")
    client.force_login(analyst)
    return Visitor(client)


def test_a_workbook_of_another_shape_reaches_a_draft(client, visitor, analyst, manager):
    visitor.upload(book(**WORKBOOK))
    check = visitor.go_to("check").context
    assert (check["needs"], check["warnings"]) == ([], [])
    assert not Company.objects.exists()
    # Nothing is logged yet. The fixtures add their people directly, and that is all that is amiss.
    assert verify().problems == ["The log is empty, though 2 people have been added."]
    first_run = visitor.finish()
    entries = {"entry": list(Proposal.objects.values_list("pk", flat=True))}
    assert "Reconcile" not in client.get(first_run).text
    assert client.post(first_run, entries).status_code == 403
    client.force_login(manager)
    client.post(first_run, entries)
    client.force_login(analyst)
    client.post(re.search(r'action="([^"]*/reconcile/)"', client.get(first_run).text)[1])
    work_through_queue()
    statement = draft_statement(by=analyst, run=Run.objects.get()).documents.get()

    def by_hand(opening, variance, collected, expected, quantity):
        months = {"variances": [variance] * 12, "collected": [collected] * 12, "percents": [3] * 12}
        gap = {"expected": [expected] * 2, "gap_percents": [6, 6]}
        return annual_rate(opening=opening, quantity=quantity, places=6, **months, **gap)

    assert (statement.number, statement.effective) == (12, date(2025, 3, 1))
    assert statement.company_name == "Invented Valley Power Company"
    assert {each.label: each.rate for each in statement.rates.all()} == {
        HOMES: by_hand(6100, 1000, 500, 550, 12_000_000),
        SHOPS: by_hand(-1250, -300, -100, -105, 4_800_000),
    }


def test_next_months_workbook_is_one_upload_and_one_click(client, visitor):
    visitor.upload(book(**WORKBOOK))
    visitor.finish()
    later = book(**WORKBOOK | {"GL revenue": [*REVENUE, ["Jan 2025", HOMES, "RDM surcharge", 7]]})

    def send(**data):
        url = reverse("upload_workbook", args=[Mechanism.objects.get().pk])
        return client.post(url, {"file": SimpleUploadedFile("later.xlsx", later), **data})

    assert send(confirm=send().context["workbook"].seen).status_code == 302
    assert InputRow.objects.current()["rdm_billed"][-1].value == 7


def test_going_back_and_sending_again_leaves_one_mechanism(client, visitor):
    visitor.upload(book(**WORKBOOK))
    seen, check = {"seen": visitor.go_to("check").context["seen"]}, reverse("set_up_step", args=["check"])
    visitor.answer("leaf", name="Renamed")
    assert "The answers have changed" in client.post(check, seen).text
    seen = {"seen": visitor.open("check").context["seen"]}
    for _ in range(2):
        client.post(check, seen)
    assert [each.name for each in Mechanism.objects.all()] == ["Renamed"]

    visitor.upload(book(**WORKBOOK))
    visitor.answer("company", **ANSWERS["company"])
    assert "Renamed already covers Residential" in visitor.answer("classes").text


def test_back_from_the_terms_by_hand_leaves_one_mechanism(client, visitor, schedule):
    for name in ("First try", "Second try"):
        client.post(reverse("add_mechanism"), {"schedule": schedule.pk, "name": name, "preset": "gas"})
    mechanism = Mechanism.objects.get()
    assert mechanism.name == "Second try"
    page = client.get(reverse("add_terms", args=[mechanism.pk], query={"preset": "gas"}))
    assert "Rochester Gas and Electric" in page.text
    assert not any(page.context["form"][name].value() for name in ("leaf", "revision", "interim_amounts"))


def test_only_the_presets_own_company_gets_its_leaf_and_amounts(visitor):
    visitor.upload(book(**WORKBOOK))
    visitor.go_to("leaf")
    errors = visitor.answer("leaf", leaf="40").context["form"].errors
    assert set(errors) == {"interim_percent", "interim_amounts"}
    visitor.answer("company", company="Rochester Gas & Electric Corp.")
    shown = values(visitor.open("leaf").context["form"])
    assert (shown["leaf"], shown["interim_amounts"]) == ("81.1", "3,620,000; 4,140,000; 4,380,000")


def test_a_closing_balance_is_not_taken_for_the_opening_one(visitor):
    closing = [*FILED[:3], [*FILED[3][:2], "Closing balance 12/31/2024"], *FILED[4:]]
    visitor.upload(book(**WORKBOOK | {"Last filing": closing}))
    page = visitor.go_to("filed")
    assert "“Closing balance 12/31/2024” is not used" in page.text
    assert page.context["form"][f"balance {HOMES}"].value() is None
    typed = {f"balance {HOMES}": "1", f"balance {SHOPS}": "-1", "balances_on": "2024-12-31"}
    assert "collections twice" in visitor.answer("filed", **typed).text


def test_what_is_left_empty_is_listed_before_anything_is_approved(client, visitor):
    revenue = [row for row in REVENUE if row[2] != "RDM surcharge"]
    visitor.upload(book(**WORKBOOK | {"GL revenue": revenue}))
    page = client.get(visitor.finish(ANSWERS | {"missing": {}}))
    assert list(map(str, page.context["needs"])) == [
        "Sales forecast for January 2025 and February 2025",
        "RDM billed to customers for January 2024 to December 2024",
    ]


def test_a_first_filing_needs_no_gap_months_and_waits_for_nobody(client, visitor):
    revenue = [row for row in REVENUE if row[2] != "RDM surcharge"]
    visitor.upload(book(Inputs=INPUTS, Revenue=revenue))
    page = client.get(visitor.finish(ANSWERS | {"filed": {"filed": "no"}}))
    assert (page.context["needs"], page.context["entered"]) == ([], [])
    assert "Reconcile</button>" in page.text


def test_gas_in_dekatherms_with_a_blank_corner_and_a_part_year(visitor):
    def sheet(title, months, *figures):
        named = zip(("SC 1 Heating", "SC 2 General"), figures, strict=True)
        return [[title], [], [None, *months], *([name, *[x] * len(months)] for name, x in named)]

    content = book(
        Sheet1=sheet("Targets per customer", YEAR, 50, 200),
        Sheet2=sheet("Actual revenue", YEAR[:5], 4900, 2100),
        Sheet3=sheet("Customer counts", YEAR[:5], 100, 10),
        Sheet4=sheet("Forecast, in Dth", RECOVERY, 800, 500),
    )
    visitor.upload(content)
    answers = ANSWERS | {
        "company": ANSWERS["company"] | {"company": "Invented Gas", "preset": "gas"},
        "classes": {"plan_year": 1},
        "filed": {"filed": "no"},
        "missing": {"interest 2024-01": "3.5"},
    }
    visitor.finish(answers)
    mechanism, tables = Mechanism.objects.get(), InputRow.objects.current()
    assert (mechanism.name, str(mechanism.rate_years.get())) == ("Gas RDM", "January 2024 to December 2024")
    assert mechanism.intake.expectations().units == {"SC1": "therm", "SC2": "therm"}
    assert [tables[name][0].value for name in ("forecast", "customers", "interest")] == [
        8000,
        100,
        Decimal("3.5"),
    ]


def test_an_analyst_with_no_manager_is_told_who_can_add_one(client, visitor, manager):
    User.objects.filter(pk=manager.pk).update(is_active=False)
    visitor.upload(book(**WORKBOOK))
    assert "ask an administrator to add one" in visitor.go_to("manager").text
    assert "There is no manager who could approve" in client.get(visitor.finish()).text


def test_collections_are_held_against_the_last_statements_sheet(visitor):
    filed = [*FILED[:3], [*FILED[3], "Collected to 12/31/24"], [*FILED[4], 5000], [*FILED[5], -1100]]
    visitor.upload(book(**WORKBOOK | {"Last filing": filed}))
    assert visitor.go_to("check").context["warnings"] == [
        f"{SHOPS} has ($1,000.00) by month, but “Collected to 12/31/24” is ($1,100.00)."
    ]


def test_what_a_manager_declines_is_asked_for_again(client, visitor, manager):
    visitor.upload(book(**WORKBOOK))
    first_run = visitor.finish()
    statement, balances = Proposal.objects.all()
    decide(by=manager, proposal=balances, approve=False, comment="Last year's.")
    assert "What was declined does not count" in client.get(first_run).text
    client.force_login(manager)
    page = client.post(first_run, {"entry": [statement.pk, balances.pk]}, follow=True)
    assert "have been decided or withdrawn" in page.text
    assert not Proposal.objects.filter(status="approved").exists()


def test_figures_that_do_not_fit_one_another_are_named_before_anything_is_created(visitor):
    inputs = [
        *([x[0], 100, 50, 150] if x[1:2] == [100_000] else x for x in INPUTS[:-2]),
        [date(2022, 1, 1), "3%"],
    ]
    revenue = [[*x[:3], -x[3]] if x[2] == "RDM surcharge" else x for x in REVENUE]
    visitor.upload(book(**WORKBOOK | {"Inputs": inputs, "GL revenue": revenue}))
    visitor.go_to("missing")
    cell = f"forecast 2025-01 {HOMES}"
    assert "has lost digits" in visitor.answer("missing", **{cell: "1.1E+06"}).text
    visitor.answer("missing", **{cell: "1,100", f"forecast 2025-02 {HOMES}": " $-  "})
    page = visitor.go_to("check").context
    scale, typed, interest, signs = page["warnings"]
    assert "Revenue is $1,791,600.00, against targets of $1,800.00" in scale
    assert "1,100 for Residential in January 2025 and 0 for Residential in February 2025" in typed
    assert "from January 1, 2022, and is used for 2024" in interest
    assert f"collections of {HOMES} and {SHOPS} have opposite signs" in signs
    assert str(page["needs"][0]) == "Sales forecast of Shops small for January 2025 and February 2025"
