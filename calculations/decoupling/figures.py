"""What the pages show of an RDM run."""

from collections.abc import Sequence
from typing import Any

from calculations.charts import Series, line_chart
from calculations.decoupling._correcting import correctable
from calculations.decoupling.books import Books
from calculations.decoupling.explaining import books_assumptions
from calculations.decoupling.impact import impacts
from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.engine.money import cents, total
from calculations.engine.rdm.assumptions import assumptions
from calculations.engine.rdm.case import InterimTerms
from calculations.engine.rdm.result import Result, TriggerMonth
from calculations.runs.models import Run
from filings.formats import figure

LEDGER_COLUMNS = ("target", "actual", "variance", "collected", "interest", "balance")


def of_run(run: Run, books: Books, group: str) -> dict[str, Any]:
    result: Result = run.result
    terms, months = run.case.case.terms, result.period.months
    chosen = {str(index): [each] for index, each in enumerate(result.groups)}.get(group)
    shown, key = (chosen, group) if chosen else (list(result.groups), "all")
    ledger = [
        {name: total(getattr(each.ledger[index], name) for each in shown) for name in LEDGER_COLUMNS}
        for index in range(len(months))
    ]
    tested = run.case.shared_trigger or result.trigger
    if terms.tests_each_group:
        tested = shown[0].trigger if len(shown) == 1 else ()
    year = books.rate_year(run.asked["rate_year"])
    still_billed = correctable(books, year)
    return {
        "year": year,
        "correctable": still_billed and still_billed.run == run,
        "recorded": RecordedStatement.objects.filter(run=run, status=Proposal.Status.APPROVED).last(),
        "impacts": list(impacts(run.case, result)),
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
        "trigger_chart": _trigger_chart(tested, terms.interim),
        "tests_each_group": terms.tests_each_group,
        "unrated": [
            each.group.name for each in result.groups if result.period.recovery and not each.recovery
        ],
        "assumptions": [*assumptions(terms, result.period), *books_assumptions(run.case)],
    }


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
