from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.in_effect import rates_in_effect
from filings.statements.typed import Content, change_typed, draft_typed
from filings.tariff.models import Document
from filings.workflow import checks
from filings.workflow.models import Filing
from tests.helpers import approved, filed, fresh, pdf_text, proof

DAY = date(2025, 11, 1)
HOMES = Rate("Homes", ("SC1",), "kWh", Decimal("0.004500"), DAY, None)
SBC = Content("sbc", "System Benefits Charge (SBC) Statement", DAY, [HOMES])


@pytest.fixture(autouse=True)
def _october(clock):
    clock("2025-10-15")


@pytest.fixture
def draft(schedule, analyst):
    return lambda content=SBC, days=15: draft_typed(
        by=analyst, schedule=schedule, content=content, notice_days=days
    )


@pytest.fixture
def enter(schedule, analyst, _october):
    facts = {"number": 7, "evidence": "The file", **proof(DAY)}
    return lambda by=analyst: past.enter(by=by, schedule=schedule, content=SBC, **facts)


def codes(filing):
    return [each.code for each in checks.findings(fresh(filing))]


def test_a_typed_statement_is_filed_on_its_own_notice(draft, analyst, manager, clock):
    filing = draft()
    clock("2025-10-18")
    assert codes(filing) == ["notice.short"]
    clock("2025-10-17")
    text = pdf_text(filed(filing, analyst, manager).documents.get().pdf.read())
    assert "Statement Type: SBC".upper() in text.upper()
    assert "Homes per kWh $0.004500" in text
    later = date(2026, 1, 1)
    assert codes(draft(replace(SBC, effective=later, rates=[replace(HOMES, starts=later)]), 3)) == [
        "typed.notice"
    ]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"rates": []}, "at least one rate"),
        ({"type": "../x"}, "short code"),
        ({"rates": [HOMES, HOMES]}, "two new rates"),
        ({"rates": [replace(HOMES, ends=date(2025, 10, 31))]}, "before it starts"),
        ({"rates": [HOMES, replace(HOMES, classes=("SC2",), continuing=True)]}, "different classes"),
    ],
)
def test_a_table_that_could_be_billed_wrongly_is_refused_whole(draft, changes, cause):
    with pytest.raises(Refusal, match=cause):
        draft(replace(SBC, **changes))
    assert not Document.objects.exists()


def test_changing_a_rate_voids_the_approval_and_a_stale_form_is_refused(draft, analyst, manager):
    filing = approved(draft(), analyst, manager)
    shown, rates = filing.documents.get(), [replace(HOMES, rate=Decimal("0.005"))]
    change_typed(by=analyst, statement=shown, rates=rates, notice_days=15)
    assert (fresh(filing).status, shown.rates.get().rate) == ("draft", Decimal("0.005"))
    with pytest.raises(Refusal, match="Someone else changed this"):
        change_typed(by=analyst, statement=shown, rates=[HOMES], notice_days=15)


def test_the_next_statement_starts_from_the_last_and_keeps_rows_left_as_they_were(
    client, draft, analyst, manager
):
    model = filed(draft(), analyst, manager).documents.get()
    client.force_login(analyst)
    url = f"{reverse('type_statement')}?from={model.pk}"
    page = client.get(url).context
    fields = [*page["form"], *page["formset"].management_form, *(f for row in page["formset"] for f in row)]
    data = {field.html_name: field.value() for field in fields if field.value() is not None}
    assert "required" in client.post(url, data | {"effective": "2026-01-01", "form-0-classes": ""}).text
    client.post(url, data | {"effective": "2026-01-01"})
    statement = Filing.objects.latest("pk").documents.get()
    assert (statement.number, statement.as_sheet().rates) == (2, (replace(HOMES, starts=date(2026, 1, 1)),))


def test_a_past_statement_counts_only_while_a_manager_has_approved_it(enter, schedule, analyst, manager):
    def rates():
        return [each.rate for each in rates_in_effect(schedule=schedule, first=DAY).rates]

    entered = enter()
    assert (rates(), [each.role for each in past.duties(DAY)]) == ([], ["manager"])
    with pytest.raises(PermissionDenied):
        past.decide(by=analyst, past=entered, approve=True)
    past.decide(by=manager, past=entered, approve=True)
    assert (rates(), list(past.duties(DAY))) == ([Decimal("0.0045")], [])
    with pytest.raises(Refusal, match="already in the register"):
        enter()
    past.withdraw(by=manager, past=entered, reason="Misread.")
    assert rates() == []
    assert enter().status == "waiting"


def test_nobody_approves_a_past_statement_that_they_entered(enter, person, manager):
    both = person("both", "analyst", "manager")
    entered = enter(both)
    with pytest.raises(Refusal, match="another manager"):
        past.decide(by=both, past=entered, approve=True)
    with pytest.raises(Refusal, match="Say why"):
        past.decide(by=manager, past=entered, approve=False)


@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        ([replace(HOMES, classes=("All classes", "SC1"))], "either for all classes or"),
        ([HOMES, replace(HOMES, label="homes", unit="KWH")], "the same way"),
    ],
)
def test_rows_that_would_bill_a_class_twice_are_refused(draft, rates, cause):
    with pytest.raises(Refusal, match=cause):
        draft(replace(SBC, rates=rates))


@pytest.mark.parametrize(("classes", "found"), [(("S.C. 1",), []), ((), []), (("SC2",), ["typed.classes"])])
def test_a_class_that_loses_its_rate_is_a_warning(enter, draft, manager, classes, found):
    past.decide(by=manager, past=enter(), approve=True)
    later = date(2026, 1, 1)
    filing = draft(replace(SBC, effective=later, rates=[replace(HOMES, classes=classes, starts=later)]))
    assert [code for code in codes(filing) if code.startswith("typed")] == found


@pytest.mark.parametrize(
    ("number", "year", "says"), [(8, 2024, "from ever being billed"), (6, 2026, "would never be billed")]
)
def test_a_manager_is_told_when_a_past_statement_is_out_of_order(
    enter, schedule, analyst, manager, client, number, year, says
):
    past.decide(by=manager, past=enter(), approve=True)
    day = DAY.replace(year=year)
    content = replace(SBC, effective=day, rates=[replace(HOMES, starts=day)])
    entered = past.enter(
        by=analyst, schedule=schedule, content=content, number=number, evidence="The file", **proof(day)
    )
    client.force_login(manager)
    assert says in client.get(entered.get_absolute_url()).text


def test_a_reviewer_sees_which_classes_each_line_bills(draft, manager, client):
    client.force_login(manager)
    assert "Homes: SC1." in client.get(draft().get_absolute_url()).text
