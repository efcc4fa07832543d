"""From a group's closing balance to its rate."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations.engine._to_rate import collected_by
from calculations.engine.money import total
from calculations.engine.rdm._continuing import already_billed, rates_expected
from calculations.engine.rdm.case import ContinuingRate, Topic
from calculations.engine.rdm.result import GapMonth, Recovery
from calculations.explanations.figure import Explanation, Part, input_part
from calculations.explanations.rdm_figures._options import explain_derived, interim_part, over_cap
from calculations.explanations.rdm_figures.group import GroupFigures
from calculations.explanations.rdm_figures.ledger import earned_in
from filings._units import is_percent, per
from filings.formats import count_of, listed, month_name

MONTHS = "The sum of the months."


def explain_recovery(group: GroupFigures, recovery: Recovery) -> None:
    period = group.inputs.period
    annual = period.kind == "annual"
    topic = Topic.RATE if annual else Topic.INTERIM
    if annual:
        words = "The current and prior accounts, added together."
        start = group["balance"].part("Current and prior accounts")
    else:
        words = "An interim rate recovers the current account alone."
        start = group.of(period.through, "current_closing").part("Current account")
    if annual or group.group.interim_percent == 100:
        group.add("starting_balance", "starting balance", recovery.starting_balance, words, [start], topic)
    else:
        interim_part(group, "starting_balance", "starting balance", recovery.starting_balance, [start])
    for count, row in enumerate(recovery.gap):
        _explain_gap_month(group, row, period.gap[:count])
    for month in period.recovery:
        _forecast(group, month)
        _expected(group, month)

    parts = [group["starting_balance"].part("Starting balance")]
    for figure, name, value, months, monthly in (
        (
            "gap_expected",
            "collections expected before the effective date",
            recovery.gap_expected,
            period.gap,
            "expected",
        ),
        ("gap_interest", "interest to the effective date", recovery.gap_interest, period.gap, "interest"),
        ("expected", "collections expected during recovery", recovery.expected, period.recovery, "expected"),
    ):
        words = MONTHS if months else "Recovery starts in the very next month."
        about = Topic.INTEREST if monthly == "interest" else Topic.TRUE_UP
        assumes = ["gap"] if months == period.gap else []
        added = group.add(figure, name, value, words, group.by_month(months, monthly), about, assumes=assumes)
        parts.append(
            added.part(name.capitalize()) if monthly == "interest" else added.part(name.capitalize()).less()
        )
    words = "The starting balance, less what continuing rates are expected to collect, plus interest."
    parts = [*parts, _projected(group, recovery, parts).part("Projected interest")]
    if recovery.cap is not None:
        uncapped = group.add("uncapped", "amount before the cap", recovery.uncapped, words, parts, topic)
        before = uncapped.part("Amount before the cap")
        words, parts = (
            "The amount before the cap, less what is deferred.",
            [before, over_cap(group, recovery, before).part("Deferred").less()],
        )
    amount = group.add("amount", "amount to recover", recovery.amount, words, parts, topic)
    quantity = group.add(
        "quantity",
        f"forecast {group.quantity_name}",
        recovery.quantity,
        f"The forecast over the {count_of(len(period.recovery), 'month')} of recovery.",
        group.by_month(period.recovery, "forecast"),
        topic,
        shown="number",
        assumes=["mid_month", "correction"],
    )
    group.add(
        "rate",
        f"rate {per(group.group.unit)}",
        recovery.rate,
        f"The amount divided by the forecast{_in_percent(group)}, rounded half away from zero.",
        [
            amount.part("Amount to recover"),
            quantity.part(f"Forecast {group.quantity_name}"),
            Part("Decimals", Decimal(group.group.decimals), "number"),
        ],
        topic,
        shown=group.rate_shown,
        is_sum=False,
    )
    explain_derived(group)


def _in_percent(group: GroupFigures) -> str:
    return ", in percent" if is_percent(group.group.unit) else ""


def _explain_gap_month(group: GroupFigures, row: GapMonth, before: Sequence[date]) -> None:
    period, month = group.inputs.period, row.month
    group.add_percent(month)
    expected = _expected(group, month)
    # A table of months has one column for both what was collected and what is expected to be.
    name = "expected collections"
    group.add(
        "collected",
        name,
        row.expected,
        expected.formula,
        expected.parts,
        Topic.TRUE_UP,
        month=month,
        assumes=["gap"],
    )
    opening = (group.of(before[-1], "balance") if before else group["starting_balance"]).part(
        "Opening balance"
    )
    movement = expected.part("Expected collections").less()
    earned = earned_in(group, period.months, "interest" if period.kind == "annual" else "current_interest")
    if period.kind == "interim" and group.group.interim_percent != 100:
        value = group.group.interim_part(total(part.value for part in earned))
        name = "interest in the starting balance"
        earned = [interim_part(group, "starting_interest", name, value, earned).part(name.capitalize())]
    earned += earned_in(group, before, "interest")
    interest = group.add_interest(
        "interest",
        "interest",
        month,
        row.account,
        opening=[opening],
        movement=[movement],
        earned=earned,
        earns=group.inputs.terms.current_earns(month),
    )
    group.add(
        "balance",
        "closing balance",
        row.account.closing,
        "The opening balance, less what continuing rates are expected to collect, plus interest.",
        [opening, movement, interest.part("Interest")],
        Topic.TRUE_UP,
        month=month,
        assumes=["gap"],
    )


def _forecast(
    group: GroupFigures, month: date, classes: Sequence[str] = (), figure: str = "forecast"
) -> Explanation:
    entries = group.inputs.forecast.find(month, classes or group.group.classes)
    return group.add(
        figure,
        f"forecast {group.quantity_name}",
        sum((entry.value for entry in entries), Decimal(0)),
        "The forecast of the classes that pay the rate."
        if classes
        else "The forecast of the group's classes.",
        [input_part(f"{entry.service_class} forecast", entry, "number") for entry in entries],
        Topic.RATE,
        month=month,
        shown="number",
    )


def _expected(group: GroupFigures, month: date) -> Explanation:
    period = group.inputs.period
    correcting = group.inputs.terms.corrects and month in period.gap
    if correcting and (billed := already_billed(group.inputs.collections, group.group, period, month)):
        words = "What filed rates were billed in this month, which is known."
        parts = [input_part(f"{entry.service_class} collections", entry) for entry in billed]
    else:
        live = list(rates_expected(group.group, period, month))
        rates = enumerate(group.group.continuing)
        parts = [_expected_of(group, month, index, filed) for index, filed in rates if filed in live]
        if parts:
            words = "What each continuing rate should collect."
        elif period.kind == "annual":
            words = "No filed rate continues in this month."
        else:
            words = "An interim rate expects nothing of the rates of earlier years."
    value = total(part.value for part in parts)
    return group.add("expected", "expected collections", value, words, parts, Topic.TRUE_UP, month=month)


def _expected_of(group: GroupFigures, month: date, index: int, filed: ContinuingRate) -> Part:
    forecast = _forecast(group, month, filed.classes, f"forecast/{index}" if filed.classes else "forecast")
    label = f"{filed.source or 'Continuing rate'}, through {month_name(filed.through)}"
    if filed.classes:
        label += f", billed to {listed(filed.classes)}"
    return group.add(
        f"expected/{index}",
        "expected of a continuing rate",
        collected_by(filed.rate, forecast.value, group.group.unit),
        f"The filed {group.rate_shown} times the forecast, rounded to the cent.",
        [Part(label, filed.rate, group.rate_shown), forecast.part(f"Forecast {group.quantity_name}")],
        Topic.TRUE_UP,
        month=month,
        is_sum=False,
    ).part(label)


def _projected(group: GroupFigures, recovery: Recovery, remaining: list[Part]) -> Explanation:
    months, projected = group.inputs.period.recovery, group.inputs.terms.interest.projected
    words, parts = "The terms project no interest.", []
    if projected:
        balance = group.add(
            "remaining",
            "balance left to recover",
            recovery.remaining,
            "The starting balance, less what continuing rates are expected to collect, plus interest.",
            remaining,
            Topic.RATE,
        )
        words = (
            "Half the balance times the first recovery month's deposit rate, divided by 12"
            f"{group.net_of_tax}, times the months of recovery, rounded to the cent."
        )
        count = Part("Months of recovery", Decimal(len(months)), "number")
        parts = [balance.part("Balance left to recover"), group.add_percent(months[0]), count, *group.tax]
    return group.add(
        "projected_interest",
        "projected interest",
        recovery.projected_interest,
        words,
        parts,
        Topic.INTEREST,
        assumes=["projected"],
        is_sum=not projected,
    )
