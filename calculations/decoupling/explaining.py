"""Explains the figures that the books add to the engine's: the effect on bills, and the gas tests."""

from dataclasses import replace

from calculations.decoupling.impact import Impact, impacts
from calculations.decoupling.preparing import Reconciliation
from calculations.engine.entries import Origin
from calculations.engine.rdm.case import Topic
from calculations.engine.rdm.modified import Comparison
from calculations.engine.rdm.result import Result
from calculations.explanations.figure import Explanation, Figures, Part
from calculations.explanations.rdm import explanations
from calculations.explanations.rdm_figures._options import shown_in
from filings._units import is_percent

_ENTERED = Origin("Entered with the materiality and ROE tests")


def explain(case: Reconciliation, result: Result, key: str) -> Explanation:
    figures, terms = Figures(explanations(case.case, result)), case.case.terms
    for impact in impacts(case, result):
        _explain_impact(figures, str(impact.index), impact, result, terms.cite(Topic.RATE))
    if case.comparison:
        _explain_tests(figures, case.comparison, terms.authority)
    found = figures[key]
    if key.endswith("/opening_balance"):
        parts = (replace(part, link=case.opening_pages.get(part.label, "")) for part in found.parts)
        return replace(found, parts=tuple(parts))
    return found


def books_assumptions(case: Reconciliation) -> list[str]:
    found = ["The terms are those in force on the last day of the last month billed."]
    if any(entry.reason for entry in case.case.collections):
        found.append("Of what billing reports, the interim rate's share is current and the rest is prior.")
    if case.comparison:
        found += [
            "Materiality is tested on target less actual, against target revenue unless a base is entered.",
            "Deferred earnings are shared in proportion to each group's additional revenue.",
        ]
    return found


def _explain_impact(figures: Figures, g: str, impact: Impact, result: Result, clause: str) -> None:
    group = impact.result.group
    shown = shown_in(group.unit)
    rates = [
        (each, Part("Filed rate", each.rate, shown, origin=Origin(each.source)))
        for each in impact.other_rates
    ]
    before = figures.add(
        f"{g}/billed_before",
        f"{group.name}: rate before the change",
        impact.before,
        "The filed rates that are billed on the day before the effective date.",
        (part for each, part in rates if each.before),
        clause=clause,
        shown=shown,
    )
    after = figures.add(
        f"{g}/billed_after",
        f"{group.name}: rate after the change",
        impact.after,
        "The new rate, and the filed rates that go on beside it.",
        [figures[f"{g}/rate"].part("New rate"), *(part for each, part in rates if each.after)],
        clause=clause,
        shown=shown,
    )
    if impact.typical_usage is not None and impact.bill_change is not None:
        usage = Part(f"Typical usage, {group.unit} a month", impact.typical_usage, "number")
        words = "The change in the rate billed, times typical usage, rounded to the cent."
        if is_percent(group.unit):
            usage = Part("Typical charges of a month", impact.typical_usage)
            words = "The change in the percent billed, times typical charges, rounded to the cent."
        figures.add(
            f"{g}/bill_change",
            f"{group.name}: change in a typical bill",
            impact.bill_change,
            words,
            [after.part("Rate after the change"), before.part("Rate before the change").less(), usage],
            clause=clause,
            is_sum=False,
        )
    if impact.percent_of_revenue is not None:
        billed, recovery = len(result.period.target_months), len(result.period.recovery)
        figures.add(
            f"{g}/percent_of_revenue",
            f"{group.name}: share of delivery revenue",
            impact.percent_of_revenue,
            f"The amount, over {recovery} months of revenue at the average of the {billed} that were billed.",
            [figures[f"{g}/amount"].part("Amount"), figures[f"{g}/actual"].part("Actual revenue")],
            clause=clause,
            shown="percent",
            is_sum=False,
        )


def _explain_tests(figures: Figures, comparison: Comparison, clause: str) -> None:
    additional = []
    for index, test in enumerate(comparison.groups):
        yields = [
            Part(
                "The modified mechanism's target less actual",
                test.modified,
                origin=Origin("Modified targets"),
            ),
            Part("The original's", test.original, origin=Origin("Targets")).less(),
        ]
        materiality = [
            replace(yields[1], label="The original mechanism's target less actual", subtracted=False),
            Part("Base: the original's target revenue, unless one is entered", test.base, origin=_ENTERED),
            Part("Percent", comparison.percent, "percent", origin=_ENTERED),
        ]
        formula = "The original's yield is under that percent of the base, so the modification is cancelled."
        if test.cancelled_in:
            formula = f"Nothing: the test of {test.cancelled_in} cancelled the modification."
            materiality = []
        explained = figures.add(
            f"{index}/additional",
            f"{test.name}: additional revenue",
            test.additional,
            "What the modified mechanism yields, less what the original would."
            if test.is_material
            else formula,
            yields if test.is_material else materiality,
            clause=clause,
            is_sum=test.is_material or not materiality,
        )
        additional.append(explained.part(test.name))
    in_all = figures.add(
        "all/additional",
        "Additional revenue",
        comparison.additional,
        "The groups' sum.",
        additional,
        clause=clause,
    )
    earnings = Part("Earnings above the allowed return", comparison.excess_earnings, origin=_ENTERED)
    deferred = figures.add(
        "all/deferred",
        "Deferred for customers",
        comparison.deferred,
        "The smaller of these two, where both are positive.",
        [in_all.part("Additional revenue"), earnings],
        clause=clause,
        is_sum=False,
    )
    for index, test in enumerate(comparison.groups):
        figures.add(
            f"{index}/deferred",
            f"{test.name}: deferred for customers",
            test.deferred,
            "Its share, in proportion to the additional revenue of the groups that have any.",
            [deferred.part("Deferred in all"), *additional],
            clause=clause,
            is_sum=False,
        )
