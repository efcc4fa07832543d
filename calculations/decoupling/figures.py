"""What the pages show of an RDM run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from calculations.charts import Series, line_chart
from calculations.decoupling.books import Books
from calculations.decoupling.filed import FiledStatement
from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.engine.money import cents, rounded, total
from calculations.engine.rdm.assumptions import assumptions
from calculations.engine.rdm.case import Group, InterimTerms
from calculations.engine.rdm.doubts import percent_of_revenue
from calculations.engine.rdm.result import GroupResult, Result, TriggerMonth
from calculations.runs.models import Run
from filings.formats import figure
from filings.notice.calendar import ONE_DAY

LEDGER_COLUMNS = ("target", "actual", "variance", "collected", "interest", "balance")


@dataclass(frozen=True)
class Impact:
    """A group's whole RDM rate on the day before the statement and on its first day."""

    result: GroupResult
    before: Decimal
    after: Decimal
    typical_usage: Decimal | None
    percent_of_revenue: Decimal | None

    @property
    def change(self) -> Decimal:
        return self.after - self.before

    @property
    def bill_change(self) -> Decimal | None:
        return None if self.typical_usage is None else cents(self.change * self.typical_usage)


def of_run(run: Run, books: Books, group: str) -> dict[str, Any]:
    result: Result = run.result
    terms, months = run.case.case.terms, result.period.months
    chosen = {str(index): [each] for index, each in enumerate(result.groups)}.get(group)
    shown, key = (chosen, group) if chosen else (list(result.groups), "all")
    ledger = [
        {name: total(getattr(each.ledger[index], name) for each in shown) for name in LEDGER_COLUMNS}
        for index in range(len(months))
    ]
    return {
        "year": books.rate_year(run.asked["rate_year"]),
        "recorded": RecordedStatement.objects.filter(run=run, status=Proposal.Status.APPROVED).last(),
        "impacts": list(impacts(run, books)),
        "totals": {name: total(getattr(each, name) for each in result.groups) for name in LEDGER_COLUMNS},
        "amount": total(each.recovery.amount for each in result.groups if each.recovery),
        "key": key,
        "opening": total(each.group.opening_balance for each in shown),
        "ledger": list(zip(months, ledger, strict=True)),
        "ledger_totals": {name: total(getattr(each, name) for each in shown) for name in LEDGER_COLUMNS},
        "chart": line_chart(
            "Actual revenue against target, by month",
            months,
            Series("Target", [row["target"] for row in ledger], "reference"),
            Series("Actual", [row["actual"] for row in ledger]),
        ),
        "trigger_chart": _trigger_chart(run.case.shared_trigger or result.trigger, terms.interim),
        "assumptions": [*assumptions(terms, result.period), *_assumptions_of_the_books(run)],
    }


def impacts(run: Run, books: Books) -> Iterator[Impact]:
    day = run.effective
    if day is None:
        return
    own = (run.asked["rate_year"], run.kind)
    others = [each for each in books.statements if (each.rate_year, each.kind) != own]
    for each in run.result.groups:
        group = each.group
        zero = rounded(Decimal(0), group.decimals)
        before = zero + _billed(books.statements, group, day - ONE_DAY)
        after = each.recovery.rate + _billed(others, group, day)
        usage = run.case.typical_usage.get(group.name)
        yield Impact(each, before, after, usage, percent_of_revenue(each, run.result))


def _billed(statements: Sequence[FiledStatement], group: Group, day: date) -> Decimal:
    rates = (each.rate_for(group) for each in statements)
    return sum((rate.rate for rate in rates if rate and rate.is_billed_on(day)), Decimal(0))


def _trigger_chart(rows: Sequence[TriggerMonth], terms: InterimTerms | None) -> dict[str, Any] | None:
    if terms is None or not rows:
        return None
    on_balance = terms.rule == "balance"
    name = "Deferral balance" if on_balance else "Cumulative variance"
    series = [Series(name, [row.balance if on_balance else row.variance for row in rows])]
    if terms.amount is not None and terms.rule != "percent":
        band = [terms.amount] * len(rows)
        series += [
            Series(figure(terms.amount, 0, "$"), band, "limit"),
            Series("", [-x for x in band], "limit"),
        ]
    if terms.percent is not None and terms.rule in ("percent", "either"):
        band = [cents(row.target * terms.percent / 100) for row in rows]
        label = f"{figure(terms.percent)}% of target"
        series += [Series(label, band, "reference"), Series("", [-x for x in band], "reference")]
    return line_chart(f"{name} against the interim trigger", [row.month for row in rows], *series)


def _assumptions_of_the_books(run: Run) -> Iterator[str]:
    yield "The terms are those in force on the last day of the last month billed."
    if any(entry.reason for entry in run.case.case.collections):
        yield "Of what billing reports, the interim rate's share is current and the rest is prior."
    if run.case.comparison:
        yield "Materiality is tested on target less actual, against target revenue unless a base is entered."
        yield "Deferred earnings are shared in proportion to each group's additional revenue."
