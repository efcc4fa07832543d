"""From a cancellation to the statement that mends it, and from a restatement to accounting."""

import csv
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.calculations.decoupling.utility import Utility, deferred


def looked_at(page):
    violations = Axe().run(page).response["violations"]
    assert [each["id"] for each in violations if each["impact"] in ("serious", "critical")] == []


def test_an_analyst_follows_what_happens_after_filing(
    sign_in, transactional_db, schedule, analyst, manager, clock
):
    utility = Utility(schedule, analyst, manager, clock, classes=("SC1", "SC2"), percent=3)
    utility.operate("2021-01", "2021-12", SC1=10_000, SC2=5_000)
    utility.record_as_filed(utility.run(utility.year(2021)), 1)
    utility.regroup("2022-01-01", {"General": ["SC1", "SC2"]})
    utility.operate("2022-01", "2022-05", SC1=4_000)
    utility.record_as_filed(utility.run(utility.year(2022), kind="interim", effective="2022-08-01"), 2)
    utility.note(2, "cancelled", "2022-10-01", case="22-E-0001")
    page = sign_in(analyst)

    page.get_by_role("link", name="file an RDM Statement that says what is billed").click()
    expect(page.get_by_role("row", name="SC2 October 1, 2022")).to_contain_text("None")
    looked_at(page)
    page.get_by_role("button", name="Draft a statement that says so").click()
    expect(page.get_by_role("heading", name="What it puts right")).to_be_visible()
    looked_at(page)

    page.goto(f"/deferrals/{utility.mechanism.pk}/")
    page.get_by_role("button", name="Export").click()
    utility.load("billed", [("2021-06", "SC1", "energy_charge", 50_000)])
    page.reload()
    expect(page.get_by_text("are due in June 2022")).to_be_visible()
    looked_at(page)
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Catch-up entries for June 2022").click()
    rows = list(csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))
    assert deferred([row for row in rows if "Variance" in row["description"]]) == 40_000

    page.goto(utility.year(2021).get_absolute_url())
    page.get_by_role("link", name="Correct RDM Statement No. 1").click()
    expect(page.get_by_text("the balance behind it has risen")).to_be_visible()
    looked_at(page)
