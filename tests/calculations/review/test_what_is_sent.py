"""The dollars and bill effects in each method's letter, and the exhibit in its package."""

from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import reverse

from calculations._review.stated import save_stated, stated_for
from calculations.inputs._stated import TYPICAL_USAGE
from calculations.runs.services import draft_statement
from filings.refusal import Refusal
from filings.tariff.services import save_company
from filings.workflow import drafting, package, transitions
from filings.workflow._letter import Letter
from tests.calculations.gas import NOVEMBER
from tests.calculations.supply import test_refunds
from tests.calculations.surcharges.desk import Desk
from tests.calculations.surcharges.test_totals import charge
from tests.calculations.workpapers.spreadsheets import values
from tests.filings.workflow.drafts import found
from tests.helpers import approved, confirm_changes, fresh, pdf_text


def text_of(filing):
    return pdf_text(Letter(fresh(filing)).pdf())


def reviewer_in(workbook):
    return next(row[0] for row in values(workbook)["Exhibit"].values if str(row[0]).startswith("Reviewed by"))


def test_an_rdm_filing_carries_its_dollars_and_its_exhibit(office, year, analyst, manager, client):
    """$100 short in December is $102.01 by March. Over 120,000 kWh that is $0.000850, or 51 cents on 600."""
    office.bill("2024-01", "2024-11")
    office.bill("2024-12", amount=900)
    run = office.run(year)
    filing = draft_statement(by=analyst, run=run)
    client.force_login(analyst)
    assert "____" in reviewer_in(client.get(reverse("workpaper", args=[run.pk])).getvalue())

    files = package.frozen(approved(filing, analyst, manager).open_review)
    assert [each.name for each in files][1:] == [
        "PSC-19-Transmittal-Letter.pdf",
        "PSC-19-RDM-Statement-1-Exhibit.pdf",
    ]
    statement, letter, exhibit = (pdf_text(each.content) for each in files)
    assert "$0.000850" in statement
    assert "collect $102.01 from customers from March 1, 2025 through February 28, 2026" in letter
    assert "— $0.000850 kWh 600 kWh $0.51" in letter
    assert "102.01 13 Forecast 120,000" in exhibit
    assert "(12 ÷ 13) 0.000850" in exhibit
    assert f"Prepared by: analyst on January 15, 2025 (run {run.pk})" in exhibit
    assert ("In support of RDM Statement No. 1" in exhibit, "manager" in exhibit) == (True, False)

    transitions.release(by=analyst, filing=filing)
    evidence = ZipFile(BytesIO(package.evidence(fresh(filing)).content))
    assert "manager on January 15, 2025" in reviewer_in(evidence.read("RDM-Statement-1/workpaper.xlsx"))


def test_a_gsc_letter_names_its_refund_and_cannot_go_out_with_an_old_bill_effect(desk, analyst, manager):
    """From $0.414 to $0.404 less $300 over 40,000 therms is 1.75 cents a therm."""
    test_refunds.overcharge(desk)
    test_refunds.approved(desk, starts=NOVEMBER)
    desk.save(NOVEMBER)
    filing = approved(desk.draft(desk.run(NOVEMBER)), analyst, manager)
    letter = pdf_text(package.frozen(filing.open_review)[1].content)
    assert "($0.007500) per therm for a credit of $300.00 over 1 month" in letter
    assert "$0.414000 $0.396500 therm 100 therms ($1.75)" in letter

    stated = stated_for(desk.supply)
    stated.figures = {TYPICAL_USAGE: "80"}
    save_stated(by=analyst, stated=stated)
    with pytest.raises(Refusal, match="no longer gives the right effect of the GSC Statement"):
        transitions.release(by=analyst, filing=filing)


def test_a_reconciliations_letter_gives_its_amount(desk, clock):
    clock("2025-01-15")
    period = desk.open_period("por_charge", date(2025, 1, 15))
    desk.monthly(period.recovery, "owed", period.first, period.last, "Cost", 100)
    desk.monthly(period.recovery, "forecast", period.effective, period.until, 50_000)
    letter = text_of(desk.draft(desk.reconcile(period)))
    assert ("set to collect $1,200.00 from customers" in letter, "100 therms $0.20" in letter) == (True, True)


def test_a_surcharges_letter_gives_each_charge_and_follows_a_new_date(schedule, analyst, manager, clock):
    clock("2025-12-01")
    desk = Desk(schedule, analyst, manager, clock)
    fund = charge(desk, "SBC", 120_000)
    charge(desk, "SBC", -24_000, charge={"name": "Platform", "printed_with": fund})
    filing = desk.draft(desk.run(fund))
    letter = text_of(filing)
    assert "SBC charge are set to collect $120,000.00" in letter
    assert "Platform are set to return $24,000.00 to customers" in letter
    assert "Platform: SC1 — ($0.002000) kWh 600 kWh ($1.20)" in letter
    assert "for January 2026 " in filing.explanation

    moved = drafting.move_effective_date(
        by=analyst, filing=filing, effective=date(2026, 2, 1), authority="An order"
    )
    assert ("for February 2026 " in moved.explanation, "letter.wording" in found(filing)) == (True, False)


@pytest.fixture
def drafted(office, year, analyst):
    office.bill("2024-01", "2024-11")
    office.bill("2024-12", amount=900)
    return draft_statement(by=analyst, run=office.run(year))


def test_a_corrected_typical_usage_stops_the_letter_and_today_says_so(
    office, drafted, analyst, manager, client
):
    transitions.release(by=analyst, filing=approved(drafted, analyst, manager))
    client.force_login(analyst)
    assert "Do not upload it" not in client.get("/").text
    office.add_terms(replaces=office.terms, options={"SC1": {"typical_usage": 60}})
    confirm_changes(manager)
    assert found(drafted)["run.stale"] == "error"
    for url in ("/", reverse("record_filing", args=[drafted.pk])):
        assert "Do not upload it" in client.get(url).text
    drafting.move_effective_date(by=analyst, filing=drafted, effective=drafted.effective)
    assert "60 kWh $0.05" in pdf_text(Letter(fresh(drafted)).pdf())


def test_a_package_names_one_company(drafted, analyst):
    company = drafted.schedule.company
    company.name, company.officer_title = "Renamed Electric", "Director"
    save_company(by=analyst, company=company)
    assert found(drafted)["document.company"] == "error"
    drafting.move_effective_date(by=analyst, filing=drafted, effective=drafted.effective)
    assert "document.company" not in found(drafted)
    texts = [pdf_text(each.content).casefold() for each in package.rendered(fresh(drafted))]
    assert [("renamed electric" in text, "example gas" in text) for text in texts] == [(True, False)] * 3
    assert "director" in texts[0]
