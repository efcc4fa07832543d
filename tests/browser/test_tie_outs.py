"""A manager who sees nothing but the review page."""

from playwright.sync_api import expect

from filings.workflow import transitions
from tests.browser.test_gas_journey import is_accessible
from tests.browser.test_review import expect_status, press
from tests.calculations.gas import DECEMBER, GasDesk
from tests.helpers import cleared


def test_a_manager_catches_a_gas_price_ten_times_too_high(sign_in, schedule, analyst, manager, clock):
    clock("2025-10-27")
    desk = GasDesk(schedule.company, analyst, manager)
    desk.save(price="3.8505")
    desk.file(desk.run())
    clock("2025-11-24")
    desk.save(DECEMBER, price="38.505")
    # The analyst waves each warning through.
    transitions.send_for_review(by=analyst, filing=cleared(desk.draft(desk.run(DECEMBER)), analyst))

    page = sign_in(manager)
    press(page, "Review GSC Statement No. 2", "link")
    expect(page.get_by_text("Every check passes")).to_have_count(0)
    rates = page.get_by_role("row", name="Gas Supply Charge therm")
    for figure in ("$0.385050", "$3.850500", "900%", "$346.55"):
        expect(rates).to_contain_text(figure)
    expect(page.locator(".bridge").get_by_role("row", name="Price")).to_contain_text("$3.465450")
    expect(page.locator(".bridge rect.up")).to_be_visible()
    expect(page.locator(".tie-outs").get_by_role("row", name="Fails").first).to_contain_text("38.505")
    expect(page.locator("#checks")).to_contain_text("3.8505")
    assert is_accessible(page)

    page.get_by_label("Comment", exact=True).fill("North's price has its point in the wrong place.")
    press(page, "Return with comment")
    expect_status(page, "Returned")
