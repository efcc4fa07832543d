"""A wrong factor's refund and a corrected statement, as staff reach them."""

from datetime import date

from playwright.sync_api import expect

from tests.browser.test_gas_journey import is_accessible, open_charge
from tests.browser.test_rdm_journey import fill, press
from tests.calculations.gas import GasDesk
from tests.calculations.recoveries.test_after_filing import mfc
from tests.calculations.supply.test_refunds import overcharge


def test_a_refund_is_approved_and_a_statement_corrected(sign_in, schedule, analyst, manager, clock, request):
    clock("2025-10-27")
    desk = GasDesk(schedule.company, analyst, manager)
    overcharge(desk)
    period = mfc(desk, effective=date(2025, 10, 17), until=date(2026, 10, 16))
    desk.record(desk.reconcile(period), 1)
    desk.load(period.recovery, "owed", [("2025-03", "Cost", 5000)])
    request.getfixturevalue("worker")
    page, review = sign_in(analyst), sign_in(manager)

    open_charge(page)
    press(page, "Work out the refund")
    page.get_by_label("As a credit per therm").check()
    fill(
        page,
        {"Interest through": "2025-10", "First GSC to carry it": "2025-11", "Months to spread it over": "2"},
    )
    assert is_accessible(page)
    press(page, "Calculate the refund")
    expect(page.get_by_role("main")).to_contain_text("Waiting for a manager")
    review.goto(page.url)
    review.get_by_label("Your reason").fill("No reconciliation has been filed.")
    assert is_accessible(review)
    press(review, "Approve")
    expect(review.get_by_role("main")).to_contain_text(
        "approved a refund of $308.60, at ($0.003086) per therm"
    )

    page.goto(period.get_absolute_url())
    press(page, "Let it flow into the next period")
    fill(page, {"Reason": "It is small."})
    press(page, "Let it flow")
    expect(page.get_by_role("main")).to_contain_text("left that to flow into the next period")
    press(page, "Correct the statement")
    press(page, "Calculate the correction")
    expect(page.get_by_role("main")).to_contain_text("Less billed before this correction takes effect")
    press(page, "Draft the statement")
    expect(page.get_by_role("heading", level=1)).to_contain_text("MFC Statement No. 2")
