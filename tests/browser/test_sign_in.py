from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from filings.jobs.models import Job
from tests.helpers import PASSWORD
from tests.rdm_site.people.signing import code_for


def is_accessible(page, heading):
    expect(page.get_by_role("heading", name=heading, level=1)).to_be_visible()
    violations = Axe().run(page).response["violations"]
    assert [each["id"] for each in violations if each["impact"] in {"serious", "critical"}] == []


def choose(page, link):
    page.locator("details.menu summary").click()
    page.get_by_role("navigation", name="Account").get_by_text(link).click()


def test_an_analyst_sets_up_two_steps_loses_the_phone_and_is_reset(sign_in, analyst, administrator):
    page = sign_in(analyst)
    choose(page, "Two-step sign-in")
    is_accessible(page, "Two-step sign-in")
    page.get_by_role("link", name="Set it up").click()
    is_accessible(page, "Confirm that it is you")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Confirm").click()
    is_accessible(page, "Set up two-step sign-in")
    page.get_by_label("Authenticator code").fill(code_for(page.locator("#key").inner_text()))
    page.get_by_role("button", name="Turn on").click()
    is_accessible(page, "Recovery codes")
    recovery_code = page.locator("main code").first.inner_text()

    choose(page, "Sign out")
    is_accessible(page, "Sign in")
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    is_accessible(page, "Enter your code")
    page.get_by_label("Code").fill(recovery_code)
    page.get_by_role("button", name="Sign in").click()
    choose(page, "Change password")
    is_accessible(page, "Change password")

    page = sign_in(administrator)
    Job.objects.create(title="Reading 3 files", status="failed", problems=["The zip is damaged."])
    choose(page, "Background jobs")
    is_accessible(page, "Background jobs")
    choose(page, "People")
    is_accessible(page, "People")
    page.get_by_role("link", name="analyst").click()
    is_accessible(page, "Edit analyst")
    page.get_by_role("button", name="Reset two-step sign-in").click()
    expect(page.get_by_role("status")).to_contain_text("analyst can now sign in without a code")
