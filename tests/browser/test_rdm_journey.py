"""A year of billed revenue in, an approved RDM Statement filing out."""

from datetime import date, timedelta
from io import BytesIO
from zipfile import ZipFile

import openpyxl
from playwright.sync_api import expect

from calculations.engine.months import add_months, iso_month, months_through
from filings.formats import long_date
from filings.notice.calendar import today
from filings.workflow.models import FrozenFile
from tests.helpers import pdf_text


def csv(name, *lines):
    return {"name": name, "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}


def workbook(name, *rows):
    book, saved = openpyxl.Workbook(), BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    return {"name": name, "mimeType": "application/octet-stream", "buffer": saved.getvalue()}


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(str(value))


def preview(page, file):
    page.get_by_label("File").set_input_files(file)
    press(page, "Preview")


def upload(page, table, file, shows):
    press(page, f"Next: {table}")
    preview(page, file)
    expect(page.get_by_role("main")).to_contain_text(shows)
    press(page, "Confirm")


def set_up(page, first, last, effective):
    press(page, "Add your company")
    fill(page, {"Name": "Example Electric Corporation", "Issuing officer's title": "Vice President"})
    press(page, "Save")
    fill(page, {"PSC number": "19"})
    press(page, "Save")
    press(page, "enter the terms by hand")
    fill(page, {"Name": "Electric RDM"})
    page.get_by_label("Blank terms").check()
    press(page, "Continue")
    press(page, "Add a group")
    for row, (name, classes, unit, decimals) in enumerate(
        [("Homes", "SC1", "kWh", 6), ("Shops", "SC3", "kW", 2)]
    ):
        for label, value in {"Group": name, "Service classes": classes, "Decimals": decimals}.items():
            page.get_by_label(label, exact=True).nth(row).fill(str(value))
        page.get_by_label("Unit").nth(row).fill(unit)
    fill(page, {"In force from": first, "Leaf": "81.1", "Revision": 10})
    fill(page, {"Charges counted": "delivery", "Charges excluded": "sbc"})
    press(page, "Save the terms")
    fill(page, {"First month": iso_month(first), "Last month": iso_month(last)})
    fill(page, {"Annual statement takes effect": effective})
    press(page, "Save")


def load_inputs(page, months, effective):
    """Homes bill $78 less than target in all, and shops $156 more. There is no interest."""
    targets = [f"{month:%Y-%m},{name},1000" for month in months for name in ("SC1", "SC3")]
    upload(page, "targets", csv("targets.csv", "month,class,target", *targets), "$24,000.00")

    press(page, "Next: billed revenue")
    preview(
        page, csv("bad.csv", "month,class,component,amount", "2024-01,SC8,delivery,1", "2024-01,SC1,sbc,x")
    )
    expect(page.get_by_role("alert")).to_contain_text("bad.csv, row 2: class SC8 is in no group")
    expect(page.get_by_role("alert")).to_contain_text("bad.csv, row 3: cell D3")
    billed = [
        (month, name, "Delivery", 1000 + step * number)
        for number, month in enumerate(months, 1)
        for name, step in (("SC 1", -1), ("SC 3", 2))
    ]
    preview(page, workbook("billed.xlsx", ("Month", "Class", "Component", "Amount"), *billed))
    expect(page.get_by_role("main")).to_contain_text("$24,078.00")
    press(page, "Confirm")

    recovery = months_through(effective, add_months(effective, 11))
    forecast = [f"{month:%Y-%m},{pair}" for month in recovery for pair in ("SC1,10000", "SC3,100")]
    upload(page, "sales forecast", csv("forecast.csv", "month,class,quantity", *forecast), "121,200")
    rates = [f"{date(year, 1, 1)},0" for year in range(months[0].year, effective.year + 1)]
    upload(
        page,
        "deposit rates",
        csv("interest.csv", "effective,percent", *rates),
        f"January 1, {effective.year}",
    )


def test_from_an_empty_installation_to_a_filed_statement(sign_in, worker, analyst, manager):
    months = months_through(add_months(today(), -12), add_months(today(), -1))
    effective = add_months(today() + timedelta(days=45), 1)
    page = sign_in(analyst)
    set_up(page, months[0], months[-1], effective)
    load_inputs(page, months, effective)

    with page.expect_response(lambda response: "/jobs/" in response.url):
        press(page, "Reconcile")
    expect(page.get_by_role("img", name="Actual revenue against target")).to_be_visible()
    expect(page.get_by_role("row", name="Homes").first).to_contain_text("$0.000650")
    page.get_by_role("link", name="($0.13)").first.click()
    expect(page.get_by_role("dialog")).to_contain_text("Leaf 81.1, Revision 10")
    page.keyboard.press("Escape")

    press(page, "Draft the statement")
    expect(page.get_by_role("heading", level=1)).to_contain_text("RDM Statement No. 1")
    expect(page.get_by_text("File by", exact=True)).to_be_visible()
    expect(page.locator("#checks")).to_contain_text("is 0% against 0.1%")
    press(page, "Record a reason")
    page.get_by_role("main").get_by_role("textbox").fill("The order allows no interest.")
    press(page, "Record the reason")
    press(page, "Send for review")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)

    review = sign_in(manager)
    press(review, "RDM Statement No. 1")
    expect(review.get_by_role("img", name="Page 1 of DRAFT-PSC-19-RDM-Statement-1.pdf")).to_be_visible()
    expect(review.get_by_role("row", name="Shops").first).to_contain_text("($0.13)")
    review.get_by_role("region", name="Next step").get_by_label("Comment").fill("Say why in the letter.")
    press(review, "Return with comment")
    expect(review.get_by_role("heading", level=1)).to_contain_text("Returned")

    page.reload()
    page.get_by_role("link", name="Edit", exact=True).click()
    fill(page, {"Explanation": "Homes used less than forecast."})
    press(page, "Save")
    press(page, "Send for review")
    expect(page.get_by_role("heading", level=1)).to_contain_text("In review")
    review.reload()
    press(review, "Approve version 2")
    expect(review.get_by_role("heading", level=1)).to_contain_text("Approved")

    page.reload()
    with page.expect_download() as download:
        press(page, "Make ready to file")
    package = ZipFile(download.value.path())
    pdfs = {
        name.rpartition("/")[2]: package.read(name) for name in package.namelist() if name.endswith(".pdf")
    }
    assert pdfs == {each.name: each.file.read() for each in FrozenFile.objects.filter(review__number=2)}
    statement, letter, exhibit = map(pdf_text, pdfs.values())
    assert "0.000650 (0.13)" in exhibit
    assert "Homes per kWh $0.000650 Shops per kW ($0.13)" in statement
    assert "DRAFT" not in statement
    assert f"effective on {long_date(effective)}" in letter
    assert "Homes used less than forecast." in letter

    press(page, "Record as filed")
    fill(page, {"Submission id": "1234567"})
    press(page, "Record as filed")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Filed")
    steps = [
        "Drafted",
        "Sent version 1",
        "Returned version 1",
        "Approved version 2",
        "Made version 2 ready to file",
        "submission 1234567",
    ]
    for step in steps:
        expect(page.locator(".history").last).to_contain_text(step)
