"""What the rarer terms add between a balance and its rates."""

from decimal import Decimal
from typing import TYPE_CHECKING

from calculations.engine.rdm.case import Topic
from calculations.engine.rdm.result import Recovery
from calculations.explanations.figure import Explanation, Part, Shown
from filings._units import is_percent, per

if TYPE_CHECKING:
    from calculations.explanations.rdm_figures.group import GroupFigures


def shown_in(unit: str) -> Shown:
    return "percent" if is_percent(unit) else "rate"


def interim_part(
    group: "GroupFigures", figure: str, name: str, value: Decimal, whole: list[Part]
) -> Explanation:
    share = Part("Part that an interim recovers", group.group.interim_percent, "percent")
    words = "The current account's figure times the percent that an interim recovers, rounded to the cent."
    return group.add(figure, name, value, words, [*whole, share], Topic.INTERIM, is_sum=False)


def over_cap(group: "GroupFigures", recovery: Recovery, uncapped: Part) -> Explanation:
    period = group.inputs.period
    cap = group.add(
        "cap",
        "cap",
        recovery.cap or Decimal(0),
        "The cap's percent of the target so far, times the months of recovery, divided by the months billed, "
        "rounded to the cent.",
        [
            Part("Cap", group.group.cap_percent or Decimal(0), "percent"),
            group["target"].part("Target so far"),
            Part("Months of recovery", Decimal(len(period.recovery)), "number"),
            Part("Months billed", Decimal(len(period.target_months)), "number"),
        ],
        Topic.RATE,
        assumes=["cap_percent"],
        is_sum=False,
    )
    return group.add(
        "over_cap",
        "deferred, over the cap",
        recovery.deferred,
        "The part of the amount that is beyond the cap, either way. It stays in the ledger.",
        [uncapped, cap.part("Cap")],
        Topic.RATE,
        assumes=["cap_percent"],
        is_sum=False,
    )


def explain_derived(group: "GroupFigures") -> None:
    for index, (rate, value) in enumerate(group.result.derived):
        group.add(
            f"derived/{index}",
            f"rate of {rate.name}, {per(rate.unit)}",
            value,
            "The group's rounded rate times the factor, rounded half away from zero.",
            [
                group["rate"].part("The group's rate"),
                Part("Factor", rate.factor, "number"),
                Part("Decimals", Decimal(rate.decimals), "number"),
            ],
            Topic.RATE,
            shown=shown_in(rate.unit),
            assumes=["derived"],
            is_sum=False,
        )
