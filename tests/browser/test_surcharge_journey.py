"""A surcharge that the product has never heard of, from nothing to a filed statement."""

from playwright.sync_api import expect

from filings.workflow.models import FrozenFile
from tests.browser.test_gas_journey import file_it, is_accessible
from tests.browser.test_rdm_journey import csv, fill, press, preview
from tests.helpers import pdf_text


def rows(page, prefix, *cells):
    for place, row in enumerate(cells):
        for name, value in row.items():
            page.locator(f"#id_{prefix}-{place}-{name}").fill(value)


def test_an_analyst_adds_a_new_surcharge_and_files_it(sign_in, worker, schedule, analyst, manager, clock):
    clock("2031-05-20")
    page, review = sign_in(analyst), sign_in(manager)
    press(page, "Gas and other")
    press(page, "A surcharge or credit")
    press(page, "Yearly, with sums spread over years")
    fill(page, {"Name": "Pole replacement", "Statement type": "pole", "Title": "Pole Replacement Surcharge"})
    fill(page, {"First rate calculated here takes effect": "2031-07-01", "Authority": "Rule 80"})
    fill(page, {"Net of income tax at (percent)": "26"})
    press(page, "Add a group")
    rows(
        page,
        "groups",
        {"name": "Residential", "classes": "SC1"},
        {"name": "Demand", "classes": "SC3", "unit": "kW", "decimals": "2"},
    )
    assert is_accessible(page)
    press(page, "Save")

    expect(page.get_by_text("The allocator Demand has no percents yet.")).to_be_visible()
    press(page, "Give the percents of Demand")
    fill(page, {"Source": "An invented study", "Percents": "SC1\t60%\nSC3\t40%"})
    press(page, "Save")
    press(page, "Add an approved sum")
    fill(
        page,
        {"Amount": "$3,600,000", "Months that it is spread over": "36", "Authority": "An invented order"},
    )
    press(page, "Save")
    press(page, "Upload Sales forecast")
    months = [f"{2031 + (month > 12)}-{(month - 1) % 12 + 1:02}" for month in range(7, 19)]
    lines = [f"{month},{name}" for month in months for name in ("SC1,20000000", "SC3,50000")]
    preview(page, csv("forecast.csv", "month,class,quantity", *lines))
    press(page, "Confirm")

    # A third of the sum: $720,000 over 240,000,000 kWh, and $480,000 over 600,000 kW.
    expect(page.get_by_role("row", name="Residential")).to_contain_text("$0.003000")
    assert is_accessible(page)
    press(page, "Calculate")
    expect(page.get_by_role("heading", level=1)).to_contain_text(
        "Pole Replacement Surcharge, from July 1, 2031"
    )
    page.get_by_role("link", name="$1,200,000.00").click()
    expect(page.get_by_role("dialog")).to_contain_text("Instalment 12 of 36")
    page.keyboard.press("Escape")
    assert is_accessible(page)
    file_it(page, review, "POLE Statement No. 1")

    text = pdf_text(FrozenFile.objects.get(document__series="POLE").file.read())
    for each in ("Pole Replacement Surcharge", "$0.003000", "$0.80", "June 30, 2032"):
        assert each.casefold() in text.casefold()
    page.goto(f"/rates/?schedule={schedule.pk}&first=2031-07-01")
    expect(page.get_by_role("row", name="SC3")).to_contain_text("$0.80")
