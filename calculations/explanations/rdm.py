"""Explains every figure of an RDM reconciliation.

A key is a path. With g a group's index and m a month such as 2024-01:

    g/<figure>            target, actual, variance, collected, interest, balance, opening_balance; where
                          there is a rate, starting_balance, gap_expected, gap_interest, expected,
                          projected_interest, amount, quantity and rate
    g/m/<figure>          in the ledger: target, actual, variance, collected, interest, balance, percent, and
                          current_ or prior_ collected, interest and closing
                          in the gap: expected (or collected), interest, balance and percent
    all/<figure>, all/m/<figure>      any of these in dollars, over all groups
    trigger/m/<figure>    target, variance, balance

The parts of these lead on to deeper keys.
"""

from collections import defaultdict

from calculations.engine.money import total
from calculations.engine.months import iso_month
from calculations.engine.rdm.case import Case, Terms, Topic
from calculations.engine.rdm.result import Result
from calculations.explanations.figure import Explanation, Figures, Part
from calculations.explanations.rdm_figures.group import GroupFigures, Inputs
from calculations.explanations.rdm_figures.ledger import explain_ledger
from calculations.explanations.rdm_figures.recovery import explain_recovery
from filings.formats import month_name


def explain(case: Case, result: Result, key: str) -> Explanation:
    """Raises LookupError where this result has no such figure."""
    return explanations(case, result)[key]


def explanations(case: Case, result: Result) -> dict[str, Explanation]:
    figures, inputs = Figures(), Inputs(case, result.period)
    groups = [GroupFigures(figures, inputs, index, each) for index, each in enumerate(result.groups)]
    for group in groups:
        explain_ledger(group)
        if group.result.recovery:
            explain_recovery(group, group.result.recovery)
    _explain_all_groups(figures, groups)
    _explain_trigger(figures, case.terms, result, inputs.assumptions.get("trigger", ""))
    return figures


def _explain_all_groups(figures: Figures, groups: list[GroupFigures]) -> None:
    parts: dict[str, list[Part]] = defaultdict(list)
    alike = {}
    for group in groups:
        for path, name in group.summable.items():
            parts[path].append(group[path].part(group.group.name))
            alike[path] = (name, group[path].clause)
    for path, (name, clause) in alike.items():
        value = total(part.value for part in parts[path])
        figures.add(
            f"all/{path}", f"All groups: {name}", value, "The sum of the groups.", parts[path], clause=clause
        )


def _explain_trigger(figures: Figures, terms: Terms, result: Result, assumption: str) -> None:
    clause = terms.cite(Topic.INTERIM)
    for count, row in enumerate(result.trigger, 1):
        month, name = iso_month(row.month), month_name(row.month)
        so_far = result.period.months[:count]
        for figure, value in (("target", row.target), ("variance", row.variance)):
            figures.add(
                f"trigger/{month}/{figure}",
                f"Interim trigger: cumulative {figure} through {name}",
                value,
                f"The {figure} of all groups, from the first month of the rate year.",
                (figures[f"all/{iso_month(each)}/{figure}"].part(month_name(each)) for each in so_far),
                clause=clause,
                assumption=assumption,
            )
        figures.add(
            f"trigger/{month}/balance",
            f"Interim trigger: deferral balance at the end of {name}",
            row.balance,
            "The sum of the groups' current accounts. What earlier statements have left does not count.",
            figures[f"all/{month}/current_closing"].parts,
            clause=clause,
        )
