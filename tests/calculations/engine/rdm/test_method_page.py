"""Holds docs/rdm-method.md to the engine."""

from calculations.engine.rdm.assumptions import assumptions_by_subject
from calculations.engine.rdm.case import Adjustment, Topic
from calculations.engine.rdm.reconcile import reconcile
from filings.formats import dollars, figure, rate
from tests.calculations.invented import busy_case, case, group, monthly, terms
from tests.shared import ROOT

PAGE = (ROOT / "docs" / "rdm-method.md").read_text()


def test_the_worked_example_is_what_the_engine_gives():
    of = case(
        terms(group(opening=1000), first="2024-10", effective="2025-02-01"),
        short={"2024-10": 400, "2024-11": -100, "2024-12": 200},
        percent=6,
        collections=monthly("2024-10", "2024-11", 400, "prior"),
    )
    [result] = reconcile(of).groups
    for m in result.ledger:
        current, prior = (m.current.interest, m.current.closing), (m.prior.interest, m.prior.closing)
        cells = (figure(value, 2) for value in (m.actual, m.variance, *current, m.prior_collected, *prior))
        assert f"| {m.month:%B} | {' | '.join(cells)} |" in PAGE
    found = result.recovery
    assert (
        f"add up to {dollars(found.starting_balance)}, and January adds {dollars(found.gap_interest)}" in PAGE
    )
    assert f"{dollars(found.amount)} / {figure(found.quantity)} kWh = **{rate(found.rate)} per kWh**" in PAGE


def test_every_adjustment_and_clause_topic_is_named():
    assert [name for name in (*Adjustment, *Topic) if f"`{name}`" not in PAGE] == []


def test_a_run_lists_only_the_assumptions_that_bear_on_it():
    def subjects(of):
        return set(assumptions_by_subject(of.terms, reconcile(of).period))

    always = {"base", "compound", "tax", "percent"}
    assert subjects(case(through="2024-01")) == always
    gas = busy_case(basis="revenue_per_customer", customer_count="annual_average", effective="2025-02-15")
    assert subjects(gas) == always | {"customers", "year_end", "trigger", "gap", "mid_month", "projected"}
