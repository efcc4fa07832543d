"""A group's two accounts, month by month, and their totals."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from calculations.engine.rdm.case import ACCOUNTS, CURRENT, PRIOR, Topic
from calculations.engine.rdm.result import LedgerMonth
from calculations.explanations.figure import Part, input_part
from calculations.explanations.rdm_figures.group import GroupFigures
from calculations.explanations.rdm_figures.revenue import explain_revenue
from filings.formats import month_name

VARIANCE = "Target less actual revenue. Customers owe a shortfall and are owed an excess."


def explain_ledger(group: GroupFigures) -> None:
    result, months = group.result, group.inputs.period.months
    opening = group.group.opening_balance
    lines = [Part(line.name, line.amount) for line in group.group.opening_lines]
    group.add(
        "opening_balance",
        "opening balance",
        opening,
        "What the current and prior accounts held at the end of the year before. It opens the prior account.",
        lines or [Part("Opening balance", opening)],
        Topic.TRUE_UP,
    )
    for count, row in enumerate(result.ledger):
        _explain_month(group, row, months[:count])
    for figure, name, value, topic in (
        ("target", "target", result.target, Topic.TARGET),
        ("actual", "actual revenue", result.actual, Topic.ACTUAL),
        ("collected", "collections", result.collected, Topic.TRUE_UP),
        ("interest", "interest", result.interest, Topic.INTEREST),
    ):
        group.add(figure, name, value, "The sum of the months.", group.by_month(months, figure), topic)
    parts = [group["target"].part("Target"), group["actual"].part("Actual revenue").less()]
    group.add("variance", "variance", result.variance, VARIANCE, parts, Topic.VARIANCE)
    group.add(
        "balance",
        f"balance at the end of {month_name(months[-1])}",
        result.balance,
        "The opening balance, plus the variance, less what was collected, plus interest.",
        [
            group["opening_balance"].part("Opening balance"),
            group["variance"].part("Variance"),
            group["collected"].part("Collected").less(),
            group["interest"].part("Interest"),
        ],
        Topic.VARIANCE,
    )


def earned_in(group: GroupFigures, months: Sequence[date], figure: str) -> list[Part]:
    return [replace(part, label=f"Interest of {part.label}") for part in group.by_month(months, figure)]


def _explain_month(group: GroupFigures, row: LedgerMonth, before: Sequence[date]) -> None:
    month = row.month
    explain_revenue(group, row)
    parts = [
        group.of(month, "target").part("Target"),
        group.of(month, "actual").part("Actual revenue").less(),
    ]
    group.add("variance", "variance", row.variance, VARIANCE, parts, Topic.VARIANCE, month=month)
    group.add_percent(month)
    for account in ACCOUNTS:
        _explain_account(group, row, account, before)
    for figure, name, value, of_account, topic in (
        ("collected", "collections", row.collected, "collected", Topic.TRUE_UP),
        ("interest", "interest", row.interest, "interest", Topic.INTEREST),
        ("balance", "closing balance", row.balance, "closing", Topic.VARIANCE),
    ):
        parts = [group.of(month, f"{a}_{of_account}").part(f"{a.capitalize()} account") for a in ACCOUNTS]
        group.add(
            figure, name, value, "The current account plus the prior account.", parts, topic, month=month
        )


def _explain_account(group: GroupFigures, row: LedgerMonth, name: str, before: Sequence[date]) -> None:
    month, current = row.month, name == CURRENT
    account, value = (row.current, row.current_collected) if current else (row.prior, row.prior_collected)
    statements = "this rate year's interim statement" if current else "the statements of earlier rate years"
    entries = group.inputs.collections.find(month, group.group.members, [name])
    collected = group.add(
        f"{name}_collected",
        f"{name} account collections",
        value,
        f"What was billed to customers under {statements}{'' if entries else ': nothing'}.",
        [input_part(f"{entry.service_class} collections", entry) for entry in entries],
        Topic.TRUE_UP,
        month=month,
    )
    if before:
        opening = [group.of(before[-1], f"{name}_closing").part("Opening balance")]
    else:
        opening = [group["opening_balance"].part("Opening balance")] if name == PRIOR else []
    movement = [group.of(month, "variance").part("Variance")] if current else []
    movement.append(collected.part("Collected").less())
    interest = group.add_interest(
        f"{name}_interest",
        f"{name} account interest",
        month,
        account,
        opening=opening,
        movement=movement,
        earned=earned_in(group, before, f"{name}_interest"),
        earns=not current or group.inputs.terms.current_earns(month),
    )
    group.add(
        f"{name}_closing",
        f"{name} account closing balance",
        account.closing,
        f"The opening balance{'' if opening else ' of zero'}{', plus the variance' if current else ''}, "
        "less what was collected, plus interest.",
        [*opening, *movement, interest.part("Interest")],
        Topic.VARIANCE if current else Topic.TRUE_UP,
        month=month,
    )
