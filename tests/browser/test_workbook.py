"""The analyst's own workbook goes in once, unchanged."""

from decimal import Decimal

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from calculations.inputs.models import InputRow
from tests.calculations.books import Office
from tests.shared import SHARED, needs_shared


@needs_shared
def test_the_analysts_workbook_is_one_upload_and_one_click(sign_in, schedule, analyst):
    demand = {name: {"unit": "kW"} for name in ("SC3", "SC7", "SC8")}
    office = Office(schedule, analyst, classes=("SC1", "SC2", "SC4", *demand), options=demand)
    page = sign_in(analyst)
    page.goto(office.mechanism.get_absolute_url())
    page.get_by_role("link", name="Upload a workbook").click()
    page.wait_for_url("**/workbooks/*/")  # and for its scripts
    page.get_by_label("Workbook", exact=True).set_input_files(SHARED / "real-files/analysts-workbook.xlsx")
    expect(page.get_by_text("Last statement: No. 6, effective February 1, 2026")).to_be_visible()
    assert Axe().run(page).violations_count == 0
    interest = page.get_by_role("region", name="Interest")
    for row, column in ((4, 0), (8, 1)):
        interest.locator(".cells tbody tr").nth(row).locator("td").nth(column).click()
    expect(interest.get_by_label("Range, with headings")).to_have_value("A5:B9")
    interest.get_by_role("rowheader", name="6", exact=True).click()
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_text("Row 6 is left out")).to_be_visible()
    page.get_by_role("button", name="Confirm all").click()
    expect(page.get_by_text("Loaded targets, billed revenue")).to_be_visible()
    tables = InputRow.objects.filter(upload__name="analysts-workbook.xlsx").current()
    assert {name: len(rows) for name, rows in tables.items()} == {
        "targets": 72,
        "billed": 72,
        "forecast": 72,
        "interest": 3,
    }
    # The workbook's own Total Company.
    assert sum(each.value for each in tables["targets"]) == 358_320_000
    assert sum(each.value for each in tables["billed"]) == Decimal("355321022.70")


PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def test_a_block_from_excel_is_pasted_whole_or_not_at_all(sign_in, schedule, analyst):
    office = Office(schedule, analyst, classes=("SC1", "SC2"))
    page = sign_in(analyst)
    page.goto(f"/inputs/{office.mechanism.pk}/targets/grid/?from=2024-01")
    block = "1,000\t1,100\r\n2,000\t2,200\r\n"
    page.get_by_label("SC2, January 2024").evaluate(PASTE, block)
    expect(page.get_by_text("Nothing was pasted")).to_be_visible()
    page.get_by_label("SC1, January 2024").evaluate(PASTE, block)
    page.get_by_role("button", name="Preview the changes").click()
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text("Targets loaded from")).to_be_visible()
    assert [each.value for each in InputRow.objects.current()["targets"]] == [1000, 2000, 1100, 2200]
