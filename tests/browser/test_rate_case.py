import zipfile
from datetime import date
from decimal import Decimal

from playwright.sync_api import expect

from filings.notice.calendar import today
from filings.revising import drafts
from tests.browser.test_register import serious_violations, upload
from tests.calculations.rate_case.order import filled, saved
from tests.filings.commission import as_pdf, imported, leaf, stored
from tests.helpers import pdf_text

BODY = """SERVICE CLASSIFICATION NO. {0}
Customer charge, per month      ${0}0.00
Energy charge, per kWh      $0.04000
Low income credit      ($5.00)"""


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def downloaded(page, link):
    with page.expect_download() as download:
        link.click()
    return download.value.path()


def test_ten_imported_leaves_go_through_three_rate_years_to_approved_packages(
    worker, sign_in, analyst, manager, schedule
):
    imported(analyst, as_pdf(*(leaf(str(n), body=BODY.format(n)) for n in range(1, 12))))
    page = sign_in(analyst)
    page.goto(schedule.get_absolute_url())
    click(page, "Rate cases", "link")
    click(page, "Start a rate case", "link")
    page.get_by_label("Title").fill("Rate plan")
    page.get_by_label("Case number").fill("26-E-0001")
    page.get_by_label("Date of the order").fill(str(today()))
    for year in (1, 2, 3):
        page.get_by_label(f"Rate year {year} begins").fill(str(date(today().year + 1 + year, 5, 1)))
    page.get_by_label("Leaf 1:").click()
    page.get_by_label("Leaf 10:").click(modifiers=["Shift"])
    assert not serious_violations(page)
    click(page, "Save the case")

    blank = downloaded(page, page.get_by_role("link", name="Download the workbook")).read_bytes()
    rows = []
    for n in range(1, 11):
        rows += [
            [10 * n + Decimal("0.3") * n * year for year in (1, 2, 3)],
            [0.041, 0.042, 0.043],
            ["same"] * 3,
        ]
    rows[1][1] = "0,042"
    rows[29][2] = None

    def send():
        page.get_by_label("The workbook").set_input_files(upload("order.xlsx", saved(filled(blank, *rows))))
        click(page, "Make the drafts")

    send()
    expect(page.get_by_text("cell I3")).to_contain_text("is not a figure")
    click(page, "Go back and correct it", "link")
    rows[1][1] = 0.042
    send()
    page.get_by_label("Leaf 10, Revision 3 leaves “Low income credit” at ($5.00)").check()
    page.get_by_label("Reason for going ahead").fill("The order does not change the credit.")
    assert not serious_violations(page)
    click(page, "Record the reason")
    expect(page.get_by_text("Nothing stops these filings")).to_be_visible()
    click(page, "Send for review")
    expect(page.get_by_text("In review", exact=True)).to_have_count(3)

    deciding = sign_in(manager)
    deciding.goto(page.url)
    expect(deciding.locator(".rate-changes tbody tr").first.locator(".num")).to_have_text(
        ["$10.00", "$10.30", "+3.0%", "$10.60", "+2.9%", "$10.90", "+2.8%"]
    )
    click(deciding, "Approve 3 filings")
    expect(deciding.get_by_text("Approved, not filed", exact=True)).to_have_count(3)

    page.reload()
    click(page, "Make the filings ready to file")
    packages = page.get_by_role("link", name="Download", exact=True)
    expect(packages).to_have_count(3)
    for year, rates in enumerate(["$70.00 $72.10", "$72.10 $74.20", "$74.20 $76.30"], 1):
        with zipfile.ZipFile(downloaded(page, packages.nth(year - 1))) as package:
            names = [name for name in package.namelist() if name.endswith(".pdf")]
            clean, redline = (pdf_text(package.read(x)) for x in names if f"Leaf-7-Revision-{year}" in x)
        assert len(names) == 21
        assert f"SUPERSEDING REVISION: {year - 1}" in clean
        assert f"{rates.split()[1]} Energy charge, per kWh $0.04{year}00 Low income credit ($5.00)" in clean
        assert rates in redline


def test_a_table_is_edited_as_a_grid(sign_in, analyst, transactional_db):
    imported(analyst, leaf())
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    draft.body = (
        "1. RATES\n\n|Charge|Summer|Winter|\n|---|--:|--:|\n|Meter|$1.00|<|\n|Demand|$2.00|$3.00|\n\nEnd."
    )
    drafts.save_draft(by=analyst, document=draft)
    page = sign_in(analyst)
    page.goto(f"/drafts/{draft.pk}/")
    expect(page.get_by_label("Text", exact=True)).to_be_hidden()
    page.get_by_label("row 2, column 2").fill("$1.10")
    page.keyboard.press("Enter")
    page.keyboard.type("$2.20")
    click(page, "Add row")
    page.get_by_label("row 4, column 1").evaluate("""cell => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "A|B\\t$4.00\\t$5.00\\r\\nGone\\t$6.00\\t$7.00\\r\\n");
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    }""")
    page.get_by_label("row 5, column 1").click()
    click(page, "Delete row")
    page.get_by_label("Wording, part 2").fill("The end.")
    page.get_by_label("Redline").check()
    expect(page.locator("#preview")).to_contain_text("end.")
    assert not serious_violations(page)
    click(page, "Save draft")
    expect(page.get_by_text("Draft saved.")).to_be_visible()
    assert stored("12", 1).body.splitlines() == [
        *("1. RATES", "", "|Charge|Summer|Winter|", "|---|--:|--:|", "| Meter | $1.10 | < |"),
        *("| Demand | $2.20 | $3.00 |", "| A\\|B | $4.00 | $5.00 |", "", "The end."),
    ]
