from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def test_a_token_is_made_and_the_reference_works_offline(sign_in, analyst, live_server):
    page, fetched = sign_in(analyst), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/accounts/tokens/")
    page.get_by_label("Name").fill("Billing system")
    page.get_by_role("button", name="Make the token").click()
    assert page.get_by_label("Copy it now").input_value().startswith("rdm_")
    assert [
        each for each in Axe().run(page).response["violations"] if each["impact"] in ("serious", "critical")
    ] == []

    page.get_by_role("link", name="API reference").click()
    page.get_by_role("link", name="companies", exact=True).click()
    operation = page.locator("#operations-companies-companies_create")
    operation.get_by_text("Adds one.").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table .response .response-col_status")).to_have_text("201")
    assert [url for url in fetched if not url.startswith((live_server.url, "data:"))] == []
