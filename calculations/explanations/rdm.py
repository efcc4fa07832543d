"""Explains every figure of an RDM reconciliation.

A key is a path. With g a group's index and m a month such as 2024-01:

    g/<figure>            target, actual, variance, collected, interest, balance, opening_balance; where
                          there is a rate, starting_balance, gap_expected, gap_interest, expected,
                          projected_interest, amount, quantity and rate;
                          with a cap, uncapped, cap and over_cap
    g/derived/<n>         its nth derived rate
    g/m/<figure>          in the ledger: target, actual, variance, collected, interest, balance, percent, and
                          current_ or prior_ collected, interest and closing
                          in the gap: expected (or collected), interest, balance and percent
    all/<figure>, all/m/<figure>      any of these in dollars, over all groups
    trigger/m/<figure>    target, variance, balance
    g/trigger/m/<figure>  the same, where each group is tested alone

The parts of these lead on to deeper keys.
"""

from collections import defaultdict
from collections.abc import Sequence

from calculations.engine.money import total
from calculations.engine.months import iso_month
from calculations.engine.rdm._continuing import months_with_targets
from calculations.engine.rdm.case import Case, Topic
from calculations.engine.rdm.result import Result, TriggerMonth
from calculations.explanations.figure import Explanation, Figures, Part, input_part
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
    _explain_trigger(figures, inputs, groups, result.trigger, "")
    for group in groups:
        _explain_trigger(figures, inputs, [group], group.result.trigger, f"{group.index}/")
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


def _explain_trigger(
    figures: Figures, inputs: Inputs, groups: list[GroupFigures], rows: Sequence[TriggerMonth], own: str
) -> None:
    """`own` starts the keys of a group that is tested alone."""
    terms, whose = inputs.terms, groups[0].group.name if own else "all groups"
    clause, title = terms.cite(Topic.INTERIM), f"Interim trigger of {whose}" if own else "Interim trigger"
    for count, row in enumerate(rows, 1):
        month, name = iso_month(row.month), month_name(row.month)
        so_far = inputs.period.months[:count]
        for figure, value in (("target", row.target), ("variance", row.variance)):
            figures.add(
                f"{own}trigger/{month}/{figure}",
                f"{title}: cumulative {figure} through {name}",
                value,
                f"The {figure} of {'the group' if own else whose}, from the first month of the rate year.",
                (figures[f"{own or 'all/'}{iso_month(x)}/{figure}"].part(month_name(x)) for x in so_far),
                clause=clause,
                assumption=inputs.assumptions.get("trigger", ""),
            )
        if terms.tests_whole_year:
            classes = [name for group in groups for name in group.group.members]
            months = months_with_targets(terms, inputs.period)
            targets = (entry for each in months for entry in inputs.targets.find(each, classes))
            figures.add(
                f"{own}trigger/{month}/target",
                f"{title}: the whole year's target",
                row.target,
                "The sum of the rate year's targets, as entered.",
                (input_part(f"{x.service_class} target, {month_name(x.month)}", x) for x in targets),
                clause=clause,
                assumption=inputs.assumptions["interim_base"],
            )
        figures.add(
            f"{own}trigger/{month}/balance",
            f"{title}: deferral balance at the end of {name}",
            row.balance,
            "The sum of the groups' current accounts. What earlier statements have left does not count.",
            (group.of(row.month, "current_closing").part(group.group.name) for group in groups),
            clause=clause,
        )
