"""What follows an order, a suspension, a cancellation or a regrouping. Each figure is worked out by hand.

In 2021 SC1 is $10,000 short each month, so Statement No. 1 sets 0.010000 from March 2022. SC2, where there
is one, is $5,000 short. The gas reconciliations' cases are with their own tests.
"""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from calculations._journal.entries import journal_of
from calculations.decoupling._classes import save_class_dates
from calculations.decoupling._conforming import draft_conforming
from calculations.decoupling._models import ClassDates
from calculations.decoupling._reinstating import reinstate
from calculations.mechanisms.models import ModificationTest
from calculations.runs.freshness import why_stale
from calculations.runs.models import Run
from calculations.runs.services import draft_statement
from filings.audit.verification import verify
from filings.jobs.queue import work_through_queue
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.statements.in_effect import as_csv, rates_in_effect
from filings.tariff.models import Document, Note
from filings.workflow import transitions
from tests.calculations.books import months
from tests.calculations.decoupling.utility import SALES, deferred, first_year, rates_of
from tests.calculations.gas import record_statement
from tests.calculations.invented import day
from tests.helpers import approved, filed, pdf_text

pytestmark = pytest.mark.only_on("sqlite")

CASE = "22-E-0001"


def with_interim(utility):
    """No. 2 adds 0.004000 from August: $20,000 over five months."""
    utility.operate("2022-01", "2022-05", SC1=4_000)
    return utility.file_interim(2022, "2022-08-01")


def order(utility, effective, rate, **facts):
    return utility.record_rates(
        effective, "2023-02", rate, rate_year=utility.year(2021), order_case=CASE, **facts
    )


def mended(utility):
    """Follows the duty, files what it drafts, and gives that statement's rows."""
    [duty] = utility.duties("rdm.conform")
    client = utility.browser()
    offered = client.get(duty.url).context["form"]["effective"].value()
    assert client.post(duty.url, {"effective": offered}).status_code == 302
    assert not utility.duties("rdm.conform")
    statement = Document.objects.latest("pk")
    filed(statement.filings.get(), utility.analyst, utility.manager)
    assert not utility.duties("rdm.conform")
    return sorted((f"{row.rate:f}", str(row.starts), str(row.ends)) for row in statement.rates.all())


def codes(run):
    return [each.code for each in run.method.findings(run, None)]


def test_1_an_order_with_no_statement_reaches_billing_and_the_ledger_alike(one):
    one.clock("2022-06-21")
    order(one, "2022-07-01", "0.004")
    assert [one.both("2022-06"), one.both("2022-07")] == ["0.010000", "0.004000"]
    [row] = one.in_effect("2022-07-01")["rates"]
    assert [each["set_by"] for each in row["components"]] == ["The annual rates of July 1, 2022"]
    assert mended(one) == [("0.004000", "2022-07-21", "2023-02-28")]


def test_2_a_rate_suspended_again_is_not_billed_under_the_statement_that_carried_it(one):
    one.note(1, "suspended", "2022-06-28", case=CASE)
    one.operate("2022-01", "2022-04", SC1=7_000)
    one.file_interim(2022, "2022-06-01")
    assert (one.both("2022-08"), one.duties("rdm.conform")) == ("0.014000", [])
    one.note(1, "suspended", "2022-12-28", case=CASE)
    assert [one.both(month) for month in ("2022-08", "2022-12", "2023-01")] == [
        "0.004000",
        "0.014000",
        "0.010000",
    ]
    assert mended(one) == [("0.004000", "2022-06-28", "2022-12-31"), ("0.010000", "2022-12-28", "2023-02-28")]
    assert one.both("2022-08") == "0.004000"


def test_3_a_cancelled_rate_is_not_billed_under_the_statement_that_carried_it(one):
    with_interim(one)
    one.note(1, "cancelled", "2022-09-01", supplement=3)
    assert [one.both("2022-08"), one.both("2022-10")] == ["0.014000", "0.004000"]
    assert mended(one) == [("0.004000", "2022-09-01", "2022-12-31")]
    assert one.both("2022-10") == "0.004000"
    assert not verify().problems


def test_4_cancelling_an_interim_leaves_the_rate_that_it_carried(one):
    with_interim(one)
    one.note(2, "cancelled", "2022-09-01")
    assert one.both("2022-10") == "0.010000"
    assert mended(one) == [("0.010000", "2022-09-01", "2023-02-28")]
    assert "through February 28, 2023" in pdf_text(Document.objects.latest("pk").pdf.read())
    one.operate("2022-06", "2022-12")
    # $140,000 was owed. The interim collected $4,000, and No. 1 all of its $120,000.
    assert one.run(one.year(2022)).result.groups[0].recovery.amount == 16_000


def test_a_statement_that_the_commission_marks_cancelled_by_its_successor_is_still_carried_on(one):
    with_interim(one)
    first = Document.objects.get(number=1)
    Note.objects.create(document=first, kind="cancelled", day=date(2022, 8, 1), cancelled_by=2, imported=True)
    assert one.both("2022-10") == "0.014000"


def test_with_every_rate_cancelled_the_conforming_statement_prints_a_zero(one):
    with_interim(one)
    one.note(1, "cancelled", "2022-09-01", case=CASE)
    one.record_rates(
        "2022-08-01", "2022-08", "0.004", rate_year=one.year(2022), kind="interim", order_case=CASE
    )
    assert mended(one) == [("0.000000", "2022-09-01", "2022-12-31")]


def test_a_conforming_statement_that_events_have_overtaken_cannot_be_released(one, analyst, manager):
    with_interim(one)
    one.note(1, "cancelled", "2022-09-01", case=CASE)
    filing = approved(draft_conforming(by=analyst, schedule=one.schedule), analyst, manager)
    one.note(2, "cancelled", "2022-11-01", case=CASE)
    with pytest.raises(Refusal, match="rates now being billed are not those"):
        transitions.release(by=analyst, filing=filing)


@pytest.mark.parametrize("number", [None, 3])
def test_5_an_order_on_one_rate_leaves_the_pending_interim_standing(one, number):
    with_interim(one)
    order(one, "2022-07-25", "0.006", number=number)
    assert [one.both("2022-07"), one.both("2022-09")] == ["0.006000", "0.010000"]
    assert bool(one.duties("rdm.conform")) == (number is None)


def test_6_a_second_mechanisms_statement_carries_the_firsts_rate_on(one, start):
    other = start(name="Lighting RDM", classes=("SC7",))
    other.operate("2021-01", "2021-12", SC7=2_000)
    statement = other.file_annual(2021)
    assert [(row.label, row.continuing) for row in statement.rates.all()] == [("SC7", False), ("SC1", True)]
    assert [one.both("2022-04"), other.both("2022-04", "SC7")] == ["0.010000", "0.002000"]
    assert (one.expected("2022-04", "SC7"), one.duties("rdm.conform")) == (0, [])


@pytest.mark.parametrize("way_in", ["the rate year's page", "Rates", "Rates, with no last day"])
def test_7_a_filed_statement_gives_one_result_whichever_way_it_is_entered(start, analyst, manager, way_in):
    utility = start()
    utility.operate("2021-01", "2021-12", SC1=10_000)
    if way_in == "the rate year's page":
        utility.record_rates("2022-03-01", "2023-02", "0.010000", rate_year=utility.year(2021), number=1)
    else:
        ends = date(2023, 2, 28) if way_in == "Rates" else None
        row = Rate("Homes", ("S.C. No. 1",), "KWH", Decimal("0.010000"), date(2022, 3, 1), ends)
        record_statement(utility.schedule, analyst, manager, "RDM", 1, "2022-03-01", row)
    with pytest.raises(Refusal, match="a filed year stays as filed"):
        draft_statement(by=analyst, run=utility.run(utility.year(2021)))
    utility.operate("2022-01", "2022-12", SC1=1_000)
    statement = utility.file_annual(2022)
    assert [f"{row.rate:f}" for row in statement.rates.all()] == ["0.001000"]
    assert [utility.both("2023-02"), utility.both("2023-03")] == ["0.010000", "0.001000"]


@pytest.mark.parametrize(
    ("carried", "total"), [("0.010000", "0.014000"), ("0.007", "0.011000"), (None, "0.004000")]
)
def test_a_statement_entered_as_printed_is_all_that_its_classes_pay(one, analyst, manager, carried, total):
    one.operate("2022-01", "2022-05", SC1=4_000)
    row = partial(Rate, "Homes", ("SC1",), "kWh", starts=date(2022, 8, 1))
    rows = [row(Decimal("0.004"), ends=date(2022, 12, 31))]
    rows += [row(Decimal(carried), ends=date(2023, 2, 28), continuing=True)] if carried else []
    record_statement(one.schedule, analyst, manager, "RDM", 2, "2022-08-01", *rows)
    assert [one.both("2022-07"), one.both("2022-09"), one.duties("rdm.conform")] == ["0.010000", total, []]
    one.operate("2022-06", "2022-08")
    assert one.run(one.year(2022)).result.groups[0].ledger[-1].current_collected == 4_000


def test_8_a_successor_that_was_never_imported_is_unknown_to_billing_and_to_the_run(one):
    first = Document.objects.get(number=1)
    Note.objects.create(
        document=first, kind="cancelled", day=date(2022, 6, 28), cancelled_by=2, imported=True
    )
    found = one.in_effect("2022-07-01")
    assert (found["rates"], [each["cause"] for each in found["unknown"]]) == ([], ["not_imported"])
    assert one.told("2022-06-27") == Decimal("0.01")
    one.load_monthly("billed", "2022-01", "2022-12", 100_000, "energy_charge")
    assert "rate.unrecorded" in codes(one.run(one.year(2022)))


def test_8_a_month_with_no_gas_supply_charge_is_unknown(desk, analyst, manager):
    for number, first, last in ((1, "2025-07-01", "2025-07-31"), (2, "2025-09-01", "2025-09-30")):
        row = Rate("Gas", ("SC1",), "therm", Decimal("0.4"), day(first), day(last))
        record_statement(desk.schedule, analyst, manager, "GSC", number, first, row)
    found = rates_in_effect(schedule=desk.schedule, first=date(2025, 7, 1), last=date(2025, 10, 31))
    assert [(each.kind, str(each.starts), str(each.ends)) for each in found.unknown] == [
        ("not_filed", "2025-08-01", "2025-08-31"),
        ("not_filed", "2025-10-01", "None"),
    ]
    assert b"No GSC Statement sets a rate from August 1, 2025" in as_csv(found)
    desk.supply.ended = date(2025, 9, 1)
    desk.supply.save()
    assert not rates_in_effect(schedule=desk.schedule, first=date(2025, 10, 1)).unknown


def test_9_only_the_total_of_a_statements_parts_is_billed(schedule, analyst, manager):
    lines = {"Annual rate": "0.001609", "Incremental rate": "0.001927", "Total rate": "0.003536"}
    rows = [Rate(label, (), "kWh", Decimal(rate), date(2009, 4, 27), None) for label, rate in lines.items()]
    record_statement(schedule, analyst, manager, "SBC", 1, "2009-04-27", *rows)
    found = rates_in_effect(schedule=schedule, first=date(2009, 5, 1), service_class="SC1")
    assert [(each.label, str(each.rate)) for each in found.rates] == [("Total rate", "0.003536")]


def test_10_groups_that_merge_are_not_charged_again_for_what_their_own_rates_collect(two):
    two.regroup("2022-01-01", {"Both": ["SC1", "SC2"]})
    two.operate("2022-01", "2022-12")
    run = two.run(two.year(2022))
    assert (rates_of(run), "rate.unmatched" in codes(run)) == (["0.000000"], False)


def test_11_a_class_that_joins_a_group_is_not_expected_to_pay_its_earlier_rate(one):
    one.regroup("2022-01-01", {"SC1": ["SC1", "SC9"]})
    one.operate("2022-01", "2022-12")
    assert (rates_of(one.run(one.year(2022))), one.both("2022-06", "SC9")) == (["0.000000"], "0.000000")
    assert why_stale(Run.objects.earliest("pk")) == ""


def test_12_after_a_merger_each_class_has_one_total_and_the_statement_prints_it(two):
    two.regroup("2022-01-01", {"Both": ["SC1", "SC2"]})
    two.operate("2022-01", "2022-06", SC1=4_000, SC2=4_000)
    statement = two.file_interim(2022, "2022-08-01")
    assert [two.both("2022-09"), two.both("2022-09", "SC2")] == ["0.014800", "0.009800"]
    assert "Both (SC1) per kWh $0.014800 $0.010000 Both (SC2) per kWh $0.009800" in pdf_text(
        statement.pdf.read()
    )
    assert not two.duties("rdm.conform")


@pytest.mark.parametrize("said_by", ["class dates", "new terms", "both"])
def test_13_a_class_closes_in_mid_year_and_another_takes_its_balance(two, analyst, said_by):
    two.operate("2022-01", "2022-06", SC2=1_000)
    if said_by != "new terms":
        facts = {"service_class": "SC2", "last": date(2022, 6, 1), "heir": "SC1", "authority": "An order"}
        save_class_dates(by=analyst, dates=ClassDates(mechanism=two.mechanism, **facts))
    if said_by != "class dates":
        two.regroup("2022-07-01", {"SC1": ["SC1"]})
    two.classes = ("SC1",)
    two.operate("2022-07", "2022-12")
    run = two.run(two.year(2022))
    assert (rates_of(run), "class.closed" in codes(run)) == (["0.003833"], said_by == "new terms")
    assert [row.classes for row in two.file(run).rates.all()] == [["SC1"]]
    two.operate("2023-01", "2023-12")
    assert two.run(two.year(2023)).result.groups[0].recovery.amount == 4  # 46,000 less 12 x 3,833


def test_a_closed_classs_balance_goes_to_no_group_by_guesswork(start):
    utility = first_year(start(classes=("SC1", "SC2", "SC3")))
    utility.regroup("2022-01-01", {"SC1": ["SC1"], "SC3": ["SC3"]})
    utility.operate("2022-01", "2022-01")
    with pytest.raises(Refusal, match=r"SC2 has a balance of \$60,000.00.*which class takes its balance"):
        utility.run(utility.year(2022))


def test_a_class_that_the_terms_drop_while_it_still_has_revenue_is_refused(two):
    two.operate("2022-01", "2022-07")
    two.regroup("2022-07-01", {"SC1": ["SC1"]})
    with pytest.raises(Refusal, match="SC2 is in no group after June 2022, and has revenue in July 2022"):
        two.run(two.year(2022))


def test_a_class_opens_in_mid_year(one):
    one.operate("2022-01", "2022-06")
    one.regroup("2022-07-01", {"SC1": ["SC1"], "SC9": ["SC9"]})
    one.load("targets", [(month, "SC9", 100_000) for month in months("2022-01", "2022-12")])
    one.operate("2022-07", "2022-12", SC9=2_000)
    run = one.run(one.year(2022))
    assert (rates_of(run), "class.opened" in codes(run)) == (["0.000000", "0.001000"], True)


def lines(run, group=0):
    return [(line.name, line.amount) for line in run.result.groups[group].group.opening_lines]


@pytest.mark.parametrize("typed", [True, False])
def test_14_a_restatement_reaches_its_own_class_after_a_split(start, typed):
    utility = start(classes=("SC1", "SC2"), groups={"Both": ["SC1", "SC2"]})
    first_year(utility).regroup("2022-01-01", {"SC1": ["SC1"], "SC2": ["SC2"]})
    utility.operate("2022-01", "2022-12")
    if typed:
        utility.open_with(utility.year(2022), SC1="120000", SC2="60000")
    run = utility.run(utility.year(2022))
    assert rates_of(run) == ["0.002500", "-0.002500"]
    utility.record_as_filed(run)
    utility.load("billed", [("2021-06", "SC2", "energy_charge", 55_000)])
    utility.operate("2023-01", "2023-01")
    run = utility.run(utility.year(2023))
    assert lines(run, 0)[1:] == []
    assert lines(run, 1)[1:] == [("Restatement of January 2021 to December 2021, with interest", 40_000)]


def test_15_the_later_upload_of_collections_wins_whichever_table_it_is(one):
    def june():
        return one.run(one.year(2022)).result.groups[0].ledger[5].collected

    one.operate("2022-01", "2022-06")
    one.load("collections", [("2022-06", "SC1", "prior", 10_000)])
    corrected = one.preview("rdm_billed", [("2022-06", "SC1", 16_000)])
    assert "also replaces $10,000.00" in one.browser().get(corrected.get_absolute_url()).text
    one.load("rdm_billed", [("2022-06", "SC1", 16_000)])
    assert june() == 16_000
    one.load("collections", [("2022-06", "SC1", "prior", 17_000)])
    assert june() == 17_000


def with_modification(utility, year, further, **test):
    utility.load_monthly("modified_targets", f"{year}-01", f"{year}-12", 100_000 + further)
    utility.save(ModificationTest(rate_year=utility.year(year), **test))


@pytest.mark.parametrize(
    ("event", "amount"), [("restated", 40_000), ("disallowed", -25_000), ("deferred", -10_000)]
)
def test_16_the_journal_catches_up_in_the_open_month_and_equals_the_ledger(start, event, amount):
    utility = start()
    if event == "deferred":
        utility.add_terms(modified=True, effective=date(2021, 1, 1))
        with_modification(utility, 2021, 1_000)
    first_year(utility).operate("2022-01", "2022-02")
    runs = {year: utility.run(utility.year(year)) for year in (2021, 2022)}
    booked = [
        x
        for month in months("2021-01", "2022-02")
        for x in utility.journal_entry(runs[int(month[:4])], month)
    ]
    june = utility.journal_entry(runs[2021], "2021-06")
    if event == "restated":
        utility.load("billed", [("2021-06", "SC1", "energy_charge", 50_000)])
    elif event == "disallowed":
        utility.open_with(utility.year(2022), "addition", SC1="-25000")
    else:
        test = ModificationTest.objects.get()
        test.excess_earnings = Decimal(10_000)
        utility.save(test)
    assert sum(each.amount for each in journal_of(utility.mechanism).due) == amount
    utility.operate("2022-03", "2022-03")
    run = utility.run(utility.year(2022))
    march = utility.journal_entry(run, "2022-03")
    caught_up = [row for row in march if row["description"].startswith("Catch-up")]
    assert (deferred(caught_up), {row["date"] for row in march}) == (amount, {"2022-03-31"})
    assert deferred(booked + march) == run.result.groups[0].balance
    assert (utility.journal_entry(runs[2021], "2021-06"), journal_of(utility.mechanism).due) == (june, [])


def test_17_a_second_interim_allows_for_what_the_first_has_yet_to_collect(start):
    utility = start(once_a_year=False)
    utility.operate("2021-01", "2021-03", SC1=12_000)
    utility.record_as_filed(utility.run(utility.year(2021), kind="interim", effective="2021-04-01"))
    utility.operate("2021-04", "2021-06", SC1=12_000)
    run = utility.run(utility.year(2021), kind="interim", effective="2021-08-01")
    assert (run.result.groups[0].balance, rates_of(run)) == (60_000, ["0.011200"])
    utility.file(run)
    assert [utility.both("2021-07"), utility.both("2021-08"), why_stale(run)] == ["0.004000", "0.011200", ""]


def test_19_a_failed_materiality_test_cancels_the_modification_until_a_manager_restores_it(
    start, analyst, manager
):
    utility = start()
    utility.add_terms(modified=True, effective=date(2021, 1, 1))
    for year, short in ((2021, 4_999), (2022, 10_000), (2023, 10_000)):
        with_modification(utility, year, 1_000)
        utility.operate(f"{year}-01", f"{year}-12", SC1=short)

    def variances():
        return [utility.run(utility.year(year)).result.groups[0].variance for year in (2022, 2023)]

    assert variances() == [120_000, 120_000]
    assert (
        "Cancelled in January 2021" in utility.browser().get(Run.objects.latest("pk").get_absolute_url()).text
    )
    with pytest.raises(PermissionDenied):
        reinstate(by=analyst, year=utility.year(2023), authority="An order")
    utility.browser(manager).post(
        reverse("reinstate", args=[utility.year(2023).pk]), {"authority": "An order"}
    )
    assert variances() == [120_000, 132_000]


def test_21_a_restatement_is_named_for_the_year_that_was_restated(one):
    one.operate("2022-01", "2022-12")
    one.record_as_filed(one.run(one.year(2022)))
    one.load(
        "billed", [("2021-12", "SC1", "energy_charge", 83_000), ("2022-12", "SC1", "energy_charge", 99_500)]
    )
    one.operate("2023-01", "2023-01")
    assert lines(one.run(one.year(2023)))[1:] == [
        ("Restatement of January 2021 to December 2021, with interest", 7_000),
        ("Restatement of January 2022 to December 2022, with interest", 500),
    ]


def test_22_a_trigger_with_no_amount_is_not_tested_and_a_duty_asks_for_it(start):
    utility = start(interim_amounts=["1", "2", "3"], last_amount_repeats=False)
    utility.operate("2024-01", "2024-02", SC1=30_000)
    run, client = utility.run(utility.year(2024)), utility.browser()
    work_through_queue()
    for page in (run, utility.year(2024)):
        text = client.get(page.get_absolute_url()).text
        assert ("Not tested" in text, "Not met" in text) == (True, False)
    assert ["year 4 of the rate plan" in each.detail for each in utility.duties("rdm.amount")] == [True]
    assert not utility.duties("rdm.untested")


def test_a_rate_that_starts_in_mid_month_is_billed_from_its_day_and_expected_for_the_whole_month(one):
    one.operate("2022-01", "2022-12")
    order(one, "2023-01-16", "0.004")
    assert [one.told("2023-01-15"), one.told("2023-01-16")] == [Decimal("0.010"), Decimal("0.004")]
    assert [month.expected for month in one.run(one.year(2022)).result.groups[0].recovery.gap] == [
        4_000,
        4_000,
    ]


def test_an_interim_that_starts_in_mid_month_takes_its_share_of_that_months_collections(one):
    one.operate("2022-01", "2022-05", SC1=4_000)
    one.record_rates("2022-06-16", "2022-12", "0.003", rate_year=one.year(2022), kind="interim")
    one.operate("2022-06", "2022-06")
    one.load("sales", [("2022-06", "SC1", SALES)])
    june = one.run(one.year(2022)).result.groups[0].ledger[-1]
    assert (june.collected, june.current_collected) == (11_500, 3_000)


def test_a_rate_that_ends_in_mid_month_still_needs_that_months_collections(one):
    one.note(1, "cancelled", "2022-03-16", case=CASE)
    one.load_monthly("billed", "2022-01", "2022-04", 100_000, "energy_charge")
    [doubt] = [x for x in one.run(one.year(2022)).case.doubts if x.code == "collections.missing"]
    assert "in March 2022, but" in doubt.message


def corrected(utility, year, effective):
    utility.browser().post(reverse("correct_rdm", args=[utility.year(year).pk]), {"effective": effective})
    work_through_queue()
    return Run.objects.latest("pk")


def test_a_corrected_statement_allows_for_what_the_wrong_rate_has_collected(one):
    one.operate("2022-01", "2022-04")
    one.load("rdm_billed", [("2022-04", "SC1", 13_000)])
    one.load("billed", [("2021-06", "SC1", "energy_charge", 135_000)])
    page = one.browser().get(reverse("correct_rdm", args=[one.year(2021).pk]))
    assert "fallen by <strong>$45,000.00" in page.text
    # $75,000 was owed. March and April billed $23,000, and May and June should bill $20,000.
    run = corrected(one, 2021, "2022-07-01")
    statement = one.file(run)
    assert "Corrects the rates of RDM Statement No. 1" in pdf_text(statement.pdf.read())
    assert [one.both(month) for month in ("2022-06", "2022-07", "2023-03")] == [
        "0.010000",
        "0.004000",
        "0.000000",
    ]
    assert (why_stale(run), one.duties("rdm.conform"), verify().problems) == ("", [], [])
    one.operate("2022-05", "2022-12")
    following = one.run(one.year(2022))
    assert (rates_of(following), len(lines(following))) == (["0.000000"], 1)


def test_an_error_that_is_left_alone_flows_into_the_next_year(one):
    one.load("billed", [("2021-06", "SC1", "energy_charge", 135_000)])
    one.operate("2022-01", "2022-12")
    assert rates_of(one.run(one.year(2022))) == ["-0.003750"]


def test_a_corrected_interim_is_not_a_second_one(one):
    with_interim(one)
    one.operate("2022-06", "2022-08", SC1=9_000)
    one.load("billed", [("2022-02", "SC1", "energy_charge", 102_000)])
    # $14,000 through May; August billed $4,000, and September should too. June to August play no part.
    one.file(corrected(one, 2022, "2022-10-01"))
    assert [one.both("2022-09"), one.both("2022-10")] == ["0.014000", "0.012000"]


def test_a_year_is_not_corrected_once_the_next_has_taken_up_its_balance(one):
    one.operate("2022-01", "2022-12")
    one.record_as_filed(one.run(one.year(2022)))
    response = one.browser().get(reverse("correct_rdm", args=[one.year(2021).pk]), follow=True)
    assert "can still be corrected" in response.text
