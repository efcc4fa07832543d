"""A Merchant Function Charge's customer groups, and the unit charges that it sets for the year ahead."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entry
from calculations.engine.money import rounded, total

RECONCILIATION = "Reconciliation"  # the statement's line beside those of the components


@dataclass(frozen=True)
class CustomerGroup:
    """It has approved amounts, unit charges and sales of its own. Rows name it in place of a class."""

    name: str
    classes: tuple[str, ...]


@dataclass(frozen=True)
class ForwardRate:
    group: str
    component: str
    requirement: Decimal
    quantity: Decimal
    rate: Decimal


def forward_rates(
    group: str, required: Sequence[Entry], forecast: Sequence[Entry], months: Sequence[date], decimals: int
) -> Iterator[ForwardRate]:
    """PSC 220, Rule 42.3.2.2: a group's revenue requirement, over its forecast sales for the same months."""
    amounts, sales = (
        [x for x in rows if x.service_class == group and x.month in months] for rows in (required, forecast)
    )
    quantity = total(each.value for each in sales)
    for component in dict.fromkeys(each.label for each in amounts):
        requirement = total(each.value for each in amounts if each.label == component)
        yield ForwardRate(group, component, requirement, quantity, rounded(requirement / quantity, decimals))


def of_group(text: str, group: str) -> str:
    return f"{text} ({group})" if group else text
