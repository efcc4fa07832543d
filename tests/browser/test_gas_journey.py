"""A GSC Statement and its replacement, from an empty schedule to a prorated bill."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from filings.tariff.models import Document, Schedule
from tests.browser.test_rdm_journey import csv, fill, press
from tests.helpers import pdf_text

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def is_accessible(page):
    violations = Axe().run(page).response["violations"]
    return not [each["id"] for each in violations if each["impact"] in ("serious", "critical")]


def file_it(page, review, name):
    press(page, "Draft the statement")
    expect(page.get_by_role("heading", level=1)).to_contain_text(name)
    press(page, "Send for review")
    expect(page.get_by_role("heading", level=1)).to_contain_text("In review")
    review.goto(page.url)
    press(review, "Approve version 1")
    expect(review.get_by_role("heading", level=1)).to_contain_text("Approved")
    page.reload()
    with page.expect_download():
        press(page, "Make ready to file")
    press(page, "Record as filed")
    fill(page, {"Submission id": "1234567"})
    press(page, "Record as filed")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Filed")


def open_charge(page):
    press(page, "Gas and other")
    page.get_by_role("link", name="Gas Supply Charge", exact=True).click()


def save_actual(page, rate, effective):
    page.get_by_label("Rate ($)", exact=True).first.fill(rate)
    fill(page, {"Effective": effective})
    press(page, "Save")


def test_a_gsc_statement_and_its_replacement_are_filed(sign_in, worker, schedule, analyst, manager, clock):
    clock("2031-10-27")
    gas = Schedule.objects.create(company=schedule.company, number="16", service="Gas")
    page, review = sign_in(analyst), sign_in(manager)
    press(page, "Gas and other")
    press(page, "Monthly Gas Supply Charge")
    page.get_by_label("Schedule").select_option(str(gas.pk))
    fill(page, {"Classes that pay it": "SC1"})
    press(page, "Save")
    fill(page, {"Source": "Leaf 69, Revision 10"})
    press(page, "Save")

    press(page, "Work on November 2031")
    fill(page, {"Cost determined at": "2031-10-27"})
    page.get_by_label("Supplier").evaluate(
        PASTE, "North\tcommodity\t1,000\t$3.50\r\nNorth\tdemand\t100\t5\r\n"
    )
    page.get_by_label("All deliveries").evaluate(PASTE, "1,500\n500\n0\n0\n0\n0\n0")
    press(page, "Save")
    expect(page.get_by_role("row", name="Charge per therm")).to_contain_text("$0.400000")
    assert is_accessible(page)
    press(page, "Calculate for filing")
    file_it(page, review, "GSC Statement No. 1")

    clock("2031-11-04")
    page, review = sign_in(analyst), sign_in(manager)
    open_charge(page)
    press(page, "November 2031")
    press(page, "Actual costs")
    save_actual(page, "3.70", "2031-11-07")
    expect(page.locator("#outcome")).to_contain_text("1 day past the limit of 5")
    expect(page.locator("#outcome")).to_contain_text("exactly 5%")
    expect(page.get_by_role("button", name="Calculate the replacement")).to_have_count(0)
    save_actual(page, "3.80", "2031-11-06")
    press(page, "Calculate the replacement")
    file_it(page, review, "GSC Statement No. 2")
    text = pdf_text(Document.objects.get(number=2).pdf.read())
    assert "Effective November 6, 2031 through November 30, 2031" in text
    assert "Replaces, with actual costs GSC Statement No. 1" in text
    assert "per therm $0.430000" in text

    open_charge(page)
    expect(page.get_by_role("img", name="Gas Supply Charge over time")).to_be_visible()
    assert is_accessible(page)
    press(page, "Prorate a bill")
    press(page, "Upload degree days")
    page.get_by_label("File").set_input_files(csv("hdd.csv", "Date,HDD", "2031-11-05,10", "2031-11-06,20"))
    press(page, "Preview")
    press(page, "Confirm")
    fill(page, {"Previous reading": "2031-11-04", "This reading": "2031-11-06"})
    press(page, "Prorate")
    expect(page.get_by_role("main")).to_contain_text("$0.420000 per therm, weighted by degree days")
    assert is_accessible(page)
