"""Over chained periods, every dollar of cost is billed once. This keeps books of its own."""

from collections import defaultdict
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest

from calculations._journal.entries import journal_of
from calculations.engine.months import add_months, iso_month, months_through
from calculations.recoveries._surcharges.preparing import Preparer, load
from tests.calculations.surcharges.desk import day, group, part
from tests.passes import shared_between_databases

CLASSES = ("SC1", "SC2", "SC3")
CENT = Decimal("0.01")
ROUNDS = 7  # with costs; the rest run the balance down


class Year:
    """Invents what happens, bills what is on record, and keeps its own totals."""

    def __init__(self, desk, seed):
        self.desk, self.random = desk, Random(seed)
        self.every, self.lag = (1, 2) if seed % 2 else (3, self.random.choice((1, 2, 3)))
        self.cap = Decimal(9000 * self.every) if seed % 3 else None
        self.start, self.costs, self.collected = day("2025-10"), Decimal(0), Decimal(0)
        self.last_cost = add_months(day("2026-01"), ROUNDS * self.every - 1)
        self.months = months_through(self.start, add_months(self.last_cost, 20 * self.every))
        self.opening = self.dollars(-5000, 5000)
        parts = [
            part("Fixed", allocator="Peak"),
            part("Spread", group="Business"),
            part("Forecast", "forecast", allocator="Energy"),
            part("Lagged", "lagged", allocator="Peak"),
        ]
        groups = [
            group("SC1", opening_balance=str(self.opening)),
            group("Business", "SC2", "SC3", decimals=5),
        ]
        timing = {"repeats_months": self.every, "lag_months": self.lag, "cap": self.cap}
        self.charge = desk.set_up(begins="2025-10", parts=parts, groups=groups, **timing)
        desk.allocator("Energy", SC1="33.33", SC2="33.33", SC3="33.33")
        for month in self.months[:9:3]:
            share = self.random.randint(20, 60)
            desk.allocator("Peak", iso_month(month), SC1=share, SC2=15, SC3=85 - share)
        self.forecast = {(m, x): self.random.randint(80_000, 120_000) for m in self.months for x in CLASSES}
        desk.load(self.charge, "forecast", [(iso_month(m), x, q) for (m, x), q in self.forecast.items()])
        self.invent_costs()

    def dollars(self, least, most):
        return Decimal(self.random.randint(least * 100, most * 100)) / 100

    def invent_costs(self):
        expected, actual = [], []
        for month in self.months:
            live = month <= self.last_cost
            expected.append((iso_month(month), "Forecast", self.dollars(2000, 4000) if live else 0))
            actual.append((iso_month(month), "Forecast", self.dollars(1000, 5000) if live else 0))
            actual.append((iso_month(month), "Lagged", self.dollars(-3000, 6000) if live else 0))
        self.desk.load(self.charge, "cost_forecast", expected)
        self.desk.load(self.charge, "costs", actual)
        self.costs += sum(row[2] for row in actual)

    def approve_sums(self, dates):
        first, left = iso_month(dates.effective), len(months_through(dates.effective, self.last_cost))
        for name, months in (("Fixed", self.every), ("Spread", self.random.randint(1, max(left, 1)))):
            if left >= months and self.random.random() < 0.7:
                amount = self.dollars(-1000, 4000) * months + CENT
                self.desk.approve_sum(self.charge, amount, first, months, name)
                self.costs += amount

    def bill(self, months):
        """Sales stray from the forecast while there are costs, and then meet it."""
        rows = []
        for month in months:
            rates = {name: rate for (_, name, _), rate in self.desk.billed(iso_month(month), "RAM").items()}
            for name in CLASSES:
                stray = self.random.randint(-9000, 9000) if month <= self.last_cost else 0
                amount = rates.get(name, Decimal(0)) * (self.forecast[month, name] + stray)
                rows.append((iso_month(month), name, amount.quantize(CENT, ROUND_HALF_UP)))
        if rows:
            self.desk.load(self.charge, "collections", rows)
        self.collected += sum(row[2] for row in rows)


@pytest.mark.parametrize("seed", shared_between_databases(range(1, 4)))
def test_no_dollar_is_lost_or_billed_twice(desk, seed):
    year, following, trued_up, limited = Year(desk, seed), day("2025-10"), defaultdict(int), set()
    for _ in range(18):
        dates = Preparer(load(year.charge.pk)).upcoming
        year.approve_sums(dates)
        if year.every > 1 and year.random.random() < 0.3 and dates.effective <= year.last_cost:
            dates = replace(
                dates, effective=add_months(dates.effective, 1)
            )  # it slips, and a month has no rate
        year.bill(months_through(following, dates.through))
        following = max(following, add_months(dates.through, 1))
        desk.record(run := desk.run(year.charge, dates))
        [result], terms = run.result.charges, run.case.charges[0].terms
        for month in terms.period:
            trued_up[month] += 1
        limited.add(result.limited_by)
        if terms.period and terms.first > year.last_cost and not result.limited_by:
            break
    assert trued_up == dict.fromkeys(months_through(year.start, terms.last), 1)
    assert sum(each.balance for each in result.groups) == year.opening + year.costs - year.collected
    assert ("cap" in limited) == bool(year.cap)
    # Once the last rate has run, customers have paid the costs, to within what its rounding can lose.
    year.bill(months_through(following, dates.until))
    rounding = sum(each.quantity * Decimal("0.000005") for each in result.groups) + 1
    assert abs(left := year.opening + year.costs - year.collected) <= rounding
    desk.clock(f"{add_months(dates.until, 1)}")
    assert sum(each.amount for each in journal_of(year.charge).ledger) == left
