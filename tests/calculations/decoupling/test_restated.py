"""A restated year is a duty, until its statement is corrected or the difference is left to flow."""

import pytest
from django.urls import reverse

from calculations.decoupling import _restated
from calculations.runs.services import draft_statement
from filings.audit.verification import verify
from filings.notice.calendar import today
from tests.calculations.decoupling.test_after_filing import corrected, first_year, order, with_interim
from tests.calculations.decoupling.utility import Utility, rates_of
from tests.helpers import filed


@pytest.fixture
def one(schedule, analyst, manager, clock):
    return first_year(Utility(schedule, analyst, manager, clock))


def restate(utility, month, amount, name="SC1"):
    utility.load("billed", [(month, name, "energy_charge", amount)])


def details(utility):
    return [each.detail for each in utility.duties("rdm.restated")]


def test_letting_it_flow_is_recorded_and_a_further_change_is_raised_again(one, auditor):
    assert details(one) == []
    restate(one, "2021-06", 500_000)
    [duty] = one.duties("rdm.restated")
    assert "fallen by $410,000.00" in duty.detail
    url, browser = reverse("let_rdm_flow", args=[one.year(2021).pk]), one.browser(one.manager)
    assert url in browser.get(duty.url).text
    form = {"shown": browser.get(url).context["form"].initial["shown"], "reason": "Agreed with Staff."}
    assert one.browser(auditor).post(url, form).status_code == 403
    assert "left that to flow into the next annual rate" in browser.post(url, form, follow=True).text
    assert (details(one), verify().problems) == ([], [])
    restate(one, "2021-07", 100_000)
    assert "Someone else changed" in browser.post(url, form).text
    assert "fallen by $420,000.00" in details(one)[0]
    one.operate("2022-01", "2022-12")
    run = one.run(one.year(2022))
    assert rates_of(run) == ["-0.035000"]
    one.file(run)
    assert details(one) == []


def test_a_correction_answers_it(one):
    one.operate("2022-01", "2022-04")
    assert details(one) == []
    restate(one, "2021-06", 135_000)
    filing = draft_statement(by=one.analyst, run=corrected(one, 2021, "2022-07-01"))
    assert details(one) == []
    filed(filing, one.analyst, one.manager)
    one.operate("2022-05", "2022-08")
    assert details(one) == []


def test_changes_that_cancel_out_between_groups_are_raised(schedule, analyst, manager, clock):
    two = first_year(Utility(schedule, analyst, manager, clock, classes=("SC1", "SC2")))
    restate(two, "2021-06", 100_000)
    restate(two, "2021-06", 85_000, "SC2")
    [detail] = details(two)
    assert "fallen by $10,000.00" in detail
    assert "risen by $10,000.00" in detail


def test_a_change_too_small_for_the_rate_is_no_duty(one):
    restate(one, "2021-06", 90_005)
    assert details(one) == []


def test_an_order_does_not_hide_a_restatement(one):
    order(one, "2022-07-01", "0.004")
    assert details(one) == []
    restate(one, "2021-06", 100_000)
    assert "fallen by $10,000.00" in details(one)[0]


def test_an_interim_answers_only_for_its_own_year(one):
    with_interim(one)
    restate(one, "2021-06", 100_000)
    assert len(details(one)) == 1
    restate(one, "2022-02", 102_000)
    assert ["RDM Statement No. 2" in each for each in details(one)] == [False, True]


def test_the_ledger_is_not_worked_out_again_until_something_changes(one, django_assert_num_queries):
    list(_restated.duties(today()))
    with django_assert_num_queries(1):
        assert list(_restated.duties(today())) == []


def test_ordinary_months_with_interest_raise_nothing(schedule, analyst, manager, clock):
    utility = first_year(Utility(schedule, analyst, manager, clock, percent=6))
    with_interim(utility)
    utility.operate("2022-06", "2022-12", SC1=3_000)
    assert details(utility) == []
    utility.file_annual(2022)
    utility.operate("2023-01", "2023-04")
    assert details(utility) == []
