"""Whatever can change a result makes its run stale."""

from dataclasses import fields, is_dataclass, replace
from datetime import date
from decimal import Decimal

import pytest

from calculations.recoveries.services import save_period
from calculations.runs.freshness import why_stale
from calculations.runs.services import draft_statement
from filings.refusal import Refusal
from tests.calculations.every_method import CASES, every_method


def altered(value, path=""):
    """Copies with one number, date or switch changed. Of a table, the first and last rows are tried."""
    if isinstance(value, bool):
        yield path, not value
    elif isinstance(value, Decimal | int):
        yield path, value + 1
    elif isinstance(value, date):
        yield path, value.replace(month=value.month % 12 + 1, day=min(value.day, 28))
    elif is_dataclass(value):
        for field in fields(value):
            for place, new in altered(getattr(value, field.name), f"{path}.{field.name}"):
                yield place, replace(value, **{field.name: new})
    elif isinstance(value, tuple):
        for index in {0, len(value) - 1} if value else ():
            for place, new in altered(value[index], path):
                yield place, (*value[:index], new, *value[index + 1 :])


def is_exempt(place, case):
    if place == ".case.terms.interim.met_in":
        return case.interim_effective is None  # it is only reported, unless an interim rests on it
    # What was asked changes with no input, and the file that a figure came from moves nothing.
    return place == ".interim_effective" or ".origin." in place


@every_method
def test_no_input_moves_a_figure_and_leaves_the_fingerprint(method):
    tried, missed = set(), set()
    for case in CASES[method.key].values():
        result, fingerprints = method.compute(case), method.fingerprints(case)
        for place, other in altered(case):
            if place in tried or is_exempt(place, case):
                continue
            try:
                moved = not method.agree(method.compute(other), result)
            except Refusal:
                continue
            if moved:
                tried.add(place)
                if method.fingerprints(other) == fingerprints:
                    missed.add(place)
    assert (len(tried) > 10, missed) == (True, set())


def test_a_corrected_deposit_rate_makes_a_reconciliation_stale(office, year, analyst):
    office.bill("2024-01", "2024-12", 990)
    run = office.run(year)
    office.load("interest", [("2026-01-01", 3)])
    assert why_stale(run) == ""
    office.load("interest", [("2025-01-01", 3)])  # earned only in the months before the new rate
    assert why_stale(run) == "Changed since it was run: the deposit rates."
    with pytest.raises(Refusal, match="stale"):
        draft_statement(by=analyst, run=run)


def test_a_corrected_deposit_rate_makes_a_gas_cost_run_stale(desk, analyst):
    period = desk.gas_year()
    period.earns_interest = True
    save_period(by=analyst, period=period)
    desk.load(period.recovery, "interest", [("2024-09-01", 3)])
    run = desk.reconcile(period)
    desk.load(period.recovery, "interest", [("2025-09-01", 4)])
    assert why_stale(run) == ""
    desk.load(period.recovery, "interest", [("2025-08-01", 4)])
    assert "deposit rate" in why_stale(run).lower()
