"""A month's target and actual, down to the rows of each class."""

from collections.abc import Iterator
from datetime import date

from calculations.engine.money import cents
from calculations.engine.rdm.case import REVENUE_ADJUSTMENTS, Adjustment, Topic
from calculations.engine.rdm.result import ClassMonth, LedgerMonth
from calculations.explanations.figure import Part, input_part
from calculations.explanations.rdm_figures.group import GroupFigures
from filings.formats import month_name

ADJUSTMENTS = {
    Adjustment.PRORATION: ("proration", Topic.PRORATION),
    Adjustment.OUTAGE_CREDIT: ("outage credits", Topic.OUTAGE_CREDIT),
    Adjustment.REVENUE_CORRECTION: ("revenue correction", Topic.ACTUAL),
    Adjustment.TARGET_CORRECTION: ("target correction", Topic.TARGET),
    Adjustment.MIGRATION_OUT: ("migration out", Topic.MIGRATION),
}


def explain_revenue(group: GroupFigures, row: LedgerMonth) -> None:
    if row.classes:
        target = "Allowed revenue, plus corrections, migration in and any true-up, less migration out."
        actual = "The counted charges as billed, plus proration, outage credits and corrections."
    else:
        target = actual = "Nothing is compared after the mechanism has ended."
    parts = [part for number, each in enumerate(row.classes) for part in _target(group, number, each)]
    group.add("target", "target", row.target, target, parts, Topic.TARGET, month=row.month)
    parts = [part for each in row.classes for part in _actual(group, each)]
    group.add("actual", "actual revenue", row.actual, actual, parts, Topic.ACTUAL, month=row.month)


def _actual(group: GroupFigures, row: ClassMonth) -> Iterator[Part]:
    inputs = group.inputs
    for entry in inputs.billed.find(row.month, [row.service_class], inputs.terms.counted):
        yield input_part(f"{row.service_class} {entry.label}", entry)
    for kind in REVENUE_ADJUSTMENTS:
        yield from _adjustments(group, row, kind)


def _target(group: GroupFigures, number: int, row: ClassMonth) -> Iterator[Part]:
    inputs, name, month = group.inputs, row.service_class, row.month
    terms = inputs.terms
    if terms.per_customer and terms.is_open(name, month) and name in inputs.targeted:
        yield group.add(
            f"allowed/{number}",
            f"allowed revenue of {name}",
            row.allowed,
            "Target per customer times customers, rounded to the cent.",
            _per_customer(group, name, month),
            Topic.TARGET,
            month=month,
            assumes=["customers"],
            is_sum=False,
        ).part(f"{name} allowed revenue")
    else:
        yield from (input_part(f"{name} target", entry) for entry in inputs.targets.find(month, [name]))
    yield from _adjustments(group, row, Adjustment.TARGET_CORRECTION)
    for index, entry in enumerate(inputs.migrations_in):
        if entry.service_class == name and entry.month <= month:
            yield group.add(
                f"migration_in/{index}",
                f"migration into {name}",
                cents(entry.value / 12),
                "The customer's yearly forecast, divided by 12, rounded to the cent.",
                [input_part(f"Yearly forecast, from {month_name(entry.month)}", entry)],
                Topic.MIGRATION,
                month=month,
                is_sum=False,
            ).part(f"{name} migration in")
    yield from (part.less() for part in _adjustments(group, row, Adjustment.MIGRATION_OUT))
    averaged = terms.per_customer and terms.customer_count == "annual_average"
    months = [each for each in inputs.period.target_months if terms.is_open(name, each)]
    if averaged and month == terms.last_target_month and months and name in inputs.targeted:
        yield _true_up(group, number, row, months)


def _true_up(group: GroupFigures, number: int, row: ClassMonth, months: list[date]) -> Part:
    name = row.service_class
    allowed = group.by_month(months, f"allowed/{number}")
    whole_year = group.add(
        f"whole_year/{number}",
        f"whole year's target of {name}",
        sum((part.value for part in allowed), row.year_end_true_up),
        "The sum of the targets per customer times the average number of customers, rounded to the cent.",
        [part for month in months for part in _per_customer(group, name, month)],
        Topic.TARGET,
        assumes=["year_end"],
        is_sum=False,
    )
    return group.add(
        f"true_up/{number}",
        f"true-up of {name} to average customers",
        row.year_end_true_up,
        "The whole year's target, less the revenue that was allowed month by month.",
        [whole_year.part("Whole year's target"), *(part.less() for part in allowed)],
        Topic.TARGET,
        assumes=["year_end"],
    ).part(f"{name} true-up to average customers")


def _per_customer(group: GroupFigures, name: str, month: date) -> Iterator[Part]:
    for entry in group.inputs.targets.find(month, [name]):
        yield input_part(f"Target per customer, {month_name(month)}", entry)
    for entry in group.inputs.customers.find(month, [name]):
        yield input_part(f"Customers, {month_name(month)}", entry, "number")


def _adjustments(group: GroupFigures, row: ClassMonth, kind: Adjustment) -> Iterator[Part]:
    label, topic = ADJUSTMENTS[kind]
    for entry in group.inputs.adjustments.find(row.month, [row.service_class], [kind]):
        yield input_part(f"{row.service_class} {label}", entry, clause=group.inputs.terms.cite(topic))
