"""What `rdm reconcile` prints."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from calculations.cases._tie_out_report import tie_outs_json, tie_outs_text
from calculations.engine._tie_outs import Report
from calculations.engine.money import cents
from calculations.engine.months import iso_month
from calculations.engine.rdm.case import Terms
from calculations.engine.rdm.result import GroupResult, Result
from filings import formats
from filings._units import rate_in
from filings.notice.calendar import Calendar

_DOLLARS = ("target", "actual", "variance", "collected", "interest", "balance")


def as_json(result: Result, tie_outs: Report | None = None) -> dict[str, Any]:
    period = result.period
    return {
        "kind": period.kind,
        "through": iso_month(period.through),
        "trigger_month": result.trigger_month and iso_month(result.trigger_month),
        "effective": period.effective,
        "file_by": period.effective and period.notice.file_by(period.effective, Calendar()),
        "recovery_months": len(period.recovery) or None,
        "groups": list(map(_group, result.groups)),
        "notes": result.notes,
        "warnings": result.warnings,
    } | (tie_outs_json(tie_outs, result.warnings) if tie_outs else {})


def as_text(terms: Terms, result: Result, tie_outs: Report | None = None) -> str:
    period, summary = result.period, as_json(result)
    kind = {"annual": "Annual reconciliation", "interim": "Interim adjustment", "to_date": "Part year"}
    met = f"met in {formats.month_name(result.trigger_month)}" if result.trigger_month else "not met"
    lines = [
        f"{terms.company}, PSC No. {terms.schedule} {terms.service}, {terms.authority}",
        f"{kind[period.kind]}, {formats.month_name(terms.first)} to {formats.month_name(period.through)}",
        f"Interim trigger: {met if terms.interim else 'none in the terms'}",
        "",
        *_table(
            ["Group", *(name.capitalize() for name in _DOLLARS)],
            [[g["name"], *(formats.figure(g[name], 2) for name in _DOLLARS)] for g in summary["groups"]],
        ),
    ]
    if period.effective:
        rows = [row for each in result.groups for row in _rate_rows(each)]
        lines += [
            "",
            *_table(["Group", "Amount", "Quantity", "Rate", "Per"], rows),
            "",
            f"Effective {formats.long_date(period.effective)} for {len(period.recovery)} months. "
            f"File by {formats.long_date(summary['file_by'])}. Credits are in parentheses.",
        ]
        lines += [
            f"{each.group.name} is capped: {formats.dollars(each.recovery.deferred)} is deferred."
            for each in result.groups
            if each.recovery and each.recovery.deferred
        ]
    if tie_outs:
        lines += ["", *tie_outs_text(tie_outs)]
    lines += [f"Warning: {text}" for text in result.warnings] + [f"Note: {text}" for text in result.notes]
    return "\n".join(lines)


def _rate_rows(result: GroupResult) -> list[list[str]]:
    group, recovery = result.group, result.recovery
    if recovery is None:
        return [[group.name, "", "", "trigger not met", ""]]
    figures = [formats.figure(recovery.amount, 2), formats.figure(recovery.quantity)]
    return [
        [rate.name, *(figures if rate is group else ["", ""]), rate_in(value, rate.unit), rate.unit]
        for rate, value in result.rates
    ]


def _group(result: GroupResult) -> dict[str, Any]:
    recovery, met = result.recovery, result.trigger_month and iso_month(result.trigger_month)
    return {
        "name": result.group.name,
        "unit": result.group.unit,
        **{name: _in_cents(getattr(result, name)) for name in _DOLLARS},
        "amount": recovery and _in_cents(recovery.amount),
        "quantity": recovery and recovery.quantity,
        "rate": recovery and recovery.rate,
        "deferred": recovery and _in_cents(recovery.deferred),
        "derived": [{"name": rate.name, "unit": rate.unit, "rate": value} for rate, value in result.derived],
    } | ({"trigger_month": met} if result.trigger else {})


def _in_cents(amount: Decimal) -> Decimal:
    """Written with two places, unless the inputs had fractions of a cent."""
    return cents(amount) if cents(amount) == amount else amount


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in (header, *rows)
    ]
