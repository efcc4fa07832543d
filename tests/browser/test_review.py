from io import BytesIO
from zipfile import ZipFile

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from filings.audit.verification import verify
from filings.workflow import transitions
from tests.filings.workflow.drafts import NOVEMBER_1, leaf_filing
from tests.helpers import cleared, draft_filing, filed, pdf_text

TABLET = {"width": 768, "height": 1024}


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def expect_status(page, status):
    expect(page.locator("h1 .badge")).to_have_text(status)


def test_return_edit_approval_slip_second_approval_and_filing(
    schedule, analyst, manager, clock, sign_in, settings
):
    settings.SESSION_COOKIE_AGE = 90 * 24 * 3600
    clock("2014-09-15")
    draft_filing(schedule, analyst, effective=NOVEMBER_1)
    preparer, reviewer = sign_in(analyst), sign_in(manager)
    reviewer.set_viewport_size(TABLET)

    def review():
        press(preparer, "Send for review")
        expect_status(preparer, "In review")
        reviewer.goto("/")
        press(reviewer, "Review SBC Statement No. 1", "link")
        expect(reviewer.get_by_role("button", name="Return with comment")).to_be_in_viewport()

    press(preparer, "File SBC Statement No. 1", "link")
    review()
    reviewer.get_by_label("Comment", exact=True).fill("Say why the rate changes.")
    press(reviewer, "Return with comment")
    expect_status(reviewer, "Returned")

    preparer.reload()
    expect(preparer.locator("#comments")).to_contain_text("Say why the rate changes.")
    press(preparer, "Resolve")
    press(preparer, "Edit", "link")
    preparer.get_by_label("Explanation").fill("Program costs rose.")
    press(preparer, "Save")
    review()
    expect(reviewer.locator(".differences ins")).to_have_text("Program costs rose.")
    press(reviewer, "Approve version 2")
    expect_status(reviewer, "Approved, not filed")

    clock("2014-10-03")
    preparer.reload()
    press(preparer, "Make ready to file")
    expect(preparer.get_by_role("alert")).to_contain_text(
        "earliest lawful effective date is November 2, 2014"
    )
    press(preparer, "Move to November 2, 2014")
    expect_status(preparer, "In review")
    reviewer.goto("/")
    reviewer.locator(".duties").get_by_role("link", name="Review SBC Statement No. 1").click()
    expect(reviewer.locator(".differences")).to_contain_text("November 1, 2, 2014")
    press(reviewer, "Approve version 3")
    expect_status(reviewer, "Approved, not filed")

    preparer.reload()
    with preparer.expect_download() as download:
        press(preparer, "Make ready to file")
    archive = ZipFile(BytesIO(download.value.path().read_bytes()))
    letter = pdf_text(archive.read("PSC-19-Transmittal-Letter.pdf"))
    assert ("November 2, 2014" in letter, "Program costs rose." in letter, "DRAFT" in letter) == (
        True,
        True,
        False,
    )
    press(preparer, "Record as filed", "link")
    preparer.get_by_label("Submission id").fill("1234567")
    press(preparer, "Record as filed")
    expect_status(preparer, "Filed")
    assert not verify().problems


def test_the_desk_has_no_serious_accessibility_fault(schedule, analyst, manager, person, clock, sign_in):
    clock("2014-09-15")
    done = filed(leaf_filing(schedule, analyst), analyst, manager).get_absolute_url()
    waiting = cleared(leaf_filing(schedule, analyst, leaf="82"), analyst)
    transitions.send_for_review(by=analyst, filing=waiting)
    page = sign_in(person("everything", "analyst", "manager", "administrator"))
    urls = [
        "/",
        "/filings/",
        "/calendar/?month=2014-10",
        "/audit/",
        "/approvals/",
        done,
        f"{done}publication/",
    ]
    for url in [*urls, waiting.get_absolute_url(), f"{waiting.get_absolute_url()}effects/"]:
        assert page.goto(url).ok
        violations = Axe().run(page).response["violations"]
        assert [each["id"] for each in violations if each["impact"] in ("serious", "critical")] == [], url
