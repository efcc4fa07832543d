"""From an empty installation and the analyst's own workbook to a draft statement."""

from decimal import Decimal

import openpyxl
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from filings.audit.verification import verify
from filings.tariff.models import Document
from rdm_site.people.forms import setup_code
from tests.browser.conftest import PATIENCE
from tests.browser.test_rdm_journey import fill, press
from tests.browser.test_workbook import PASTE
from tests.calculations.by_hand import annual_rate
from tests.helpers import PASSWORD
from tests.shared import SHARED, needs_shared

WORKBOOK = SHARED / "real-files/analysts-workbook.xlsx"


def figures_by_class(sheet):
    rows = openpyxl.load_workbook(WORKBOOK)[sheet].iter_rows(values_only=True)
    return {
        row[0]: [Decimal(str(cell)) for cell in row if isinstance(cell, int | float)]
        for row in rows
        if str(row[0]).startswith("SC ")
    }


@needs_shared
def test_the_analysts_workbook_reaches_a_draft_in_fifteen_pages(browser, live_server, worker, clock):
    clock("2026-12-14")
    targets, actuals, forecast, last = map(
        figures_by_class, ("Targets", "Actuals", "Sales Forecast", "Prior Year")
    )
    # What the workbook lacks: two months of forecast, and its total collections month by month.
    gap = {name: forecast[name][-2:] for name in targets}
    collected = {name: [last[name][2] / 10] * 10 for name in targets}
    loads, errors = [], []

    def window():
        page = browser.new_context(
            base_url=live_server.url, viewport={"width": 1366, "height": 900}
        ).new_page()
        page.set_default_timeout(PATIENCE)
        page.on("domcontentloaded", lambda page: loads.append(page.url))
        page.on("pageerror", lambda error: errors.append(error))
        return page

    def at(page, heading):
        expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
        page.wait_for_load_state()
        violations = Axe().run(page).response["violations"]
        assert [each["id"] for each in violations if each["impact"] in ("serious", "critical")] == []

    page = window()
    page.goto(f"/accounts/login/?code={setup_code()}")
    fill(page, {"Username": "analyst", "Password": PASSWORD})
    press(page, "Create and sign in")

    at(page, "Set up an RDM")
    expect(page.get_by_text("A forecast also for the months between")).to_be_visible()
    page.get_by_label("Workbook", exact=True).set_input_files(WORKBOOK)
    expect(page.get_by_text("Last statement: No. 6")).to_be_visible()
    press(page, "Continue")

    at(page, "Whose tariff is it?")
    fill(page, {"PSC number": "4", "Issuing officer's title": "Vice President"})
    page.get_by_label("Electric, by class (Rochester Gas and Electric").check()
    press(page, "Continue")

    at(page, "Who approves?")
    fill(page, {"Username": "manager", "Password": PASSWORD})
    press(page, "Continue")

    at(page, "Check the rate year and the classes")
    press(page, "Continue")

    at(page, "Which leaf")
    expect(page.get_by_label("Leaf", exact=True)).to_be_empty()
    fill(page, {"Leaf": "52", "Revision": 3, "Trigger's percent of target": "1.5"})
    fill(page, {"Trigger's amounts, by year of the rate plan": "5,000,000; 5,400,000"})
    press(page, "Continue")

    at(page, "Have you filed before?")
    press(page, "Continue")

    at(page, "Type what the workbook lacks")
    for label, block in (
        ("Sales forecast, SC1, December 2026", gap),
        ("RDM billed to customers, SC1, February 2026", collected),
    ):
        page.get_by_label(label).evaluate(PASTE, "\n".join("\t".join(map(str, x)) for x in block.values()))
    press(page, "Continue")

    at(page, "Check your answers")
    expect(page.locator(".warning")).to_have_count(1)
    expect(page.locator(".warning")).to_contain_text("The balances are dated February 1, 2026")
    press(page, "Create the mechanism")
    at(page, "Before the first run")

    manager = window()
    manager.goto("/")
    fill(manager, {"Username": "manager", "Password": PASSWORD})
    press(manager, "Sign in")
    press(manager, "Approve the last statement")
    at(manager, "Before the first run")
    press(manager, "Approve these figures")

    press(page, "Reconcile")
    press(page, "Draft the statement")
    at(page, "RDM Statement No. 7")
    expect(page.locator("#checks")).to_contain_text("The year opens with the amounts to recover")
    assert len(loads) <= 15, loads
    assert not errors

    rates = {each.label: each.rate for each in Document.objects.get(number=7).rates.all()}
    assert rates == {
        name: annual_rate(
            opening=last[name][1],
            variances=[target - actual for target, actual in zip(targets[name], actuals[name], strict=True)],
            collected=[0, 0, *collected[name]],
            percents=["4.15", *["3.55"] * 11],
            expected=[last[name][0] * quantity for quantity in gap[name]],
            gap_percents=["3.55", "3.3"],
            quantity=sum(forecast[name]),
            places=2 if name[3] in "378" else 6,
        )
        for name in targets
    }
    assert not verify().problems
    for each in (page, manager):
        each.context.close()
