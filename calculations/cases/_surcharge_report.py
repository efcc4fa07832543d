"""What `rdm surcharge` prints."""

from collections.abc import Iterator, Sequence
from typing import Any

from calculations.cases._tie_out_report import tie_outs_json, tie_outs_text
from calculations.cases.report import _in_cents, _table
from calculations.engine._surcharge.case import Case, Group, StatementCase
from calculations.engine._surcharge.result import GroupResult, Line, Result, StatementResult, Total
from calculations.engine._tie_outs import Report
from calculations.engine.money import total
from filings._units import rate_in
from filings.formats import count_of, dollars, figure, long_date, month_name
from filings.notice.calendar import Calendar

_DOLLARS = ("balance", "interest", "true_up", "allocated", "deferred", "amount")


def as_json(
    case: StatementCase, result: StatementResult, tie_outs: Sequence[Report], notes: Sequence[str] = ()
) -> dict[str, Any]:
    """`groups` are those of the only charge. A statement of several has them under `charges`."""
    terms = case.terms
    charges: list[dict[str, Any]] = [
        {
            "title": charge.terms.title,
            "groups": list(map(_group, charge.terms.groups, own.groups)),
            **tie_outs_json(report),
        }
        for charge, own, report in zip(case.charges, result.charges, tie_outs, strict=True)
    ]
    found = [case.said_of(x["title"], words) for x in charges for words in x.pop("warnings")]
    counts = [each["tie_outs"] for each in charges]
    return {
        "effective": terms.effective,
        "file_by": terms.notice.file_by(terms.effective, Calendar()),
        "recovery_months": terms.recovery_months,
        **({"groups": charges[0]["groups"]} if case.is_alone else {"groups": [], "charges": charges}),
        "totals": list(map(_total, result.totals)),
        "notes": [*_notes(case, result), *notes],
        "warnings": [*found, *result.warnings],
        "tie_outs": {
            "held": sum(each["held"] for each in counts),
            "failed": sum(each["failed"] for each in counts),
            "not_run": [
                case.said_of(x["title"], words) for x in charges for words in x["tie_outs"]["not_run"]
            ],
        },
    }


def as_text(
    case: StatementCase, result: StatementResult, tie_outs: Sequence[Report], notes: Sequence[str] = ()
) -> str:
    terms = case.terms
    lines = [f"{terms.company}, PSC No. {terms.schedule} {terms.service}, {terms.authority}"]
    for charge, own in zip(case.charges, result.charges, strict=True):
        lines += [*_of_charge(charge, own), ""]
    if any(each.lines for each in result.totals):
        rows = [row for each in result.totals for row in _total_rows(each)]
        lines += [*_table([terms.title, "Rate", "Per"], rows), ""]
    lines.append(
        f"Effective {long_date(terms.effective)} for {count_of(terms.recovery_months, 'month')}. "
        f"File by {long_date(terms.notice.file_by(terms.effective, Calendar()))}. Credits are in parentheses."
    )
    for charge, report in zip(case.charges, tie_outs, strict=True):
        lines += ["", *([] if case.is_alone else [charge.terms.title]), *tie_outs_text(report)]
    lines += [f"Warning: {text}" for text in result.warnings]
    return "\n".join([*lines, *(f"Note: {text}" for text in (*_notes(case, result), *notes))])


def _notes(case: StatementCase, result: StatementResult) -> Iterator[str]:
    for charge, own in zip(case.charges, result.charges, strict=True):
        yield from (case.said_of(charge.terms.title, words) for words in own.notes)


def _of_charge(case: Case, result: Result) -> Iterator[str]:
    terms, period = case.terms, case.terms.period
    span = " to ".join(dict.fromkeys(map(month_name, (*period[:1], *period[-1:]))))
    yield f"{terms.title}, {f'truing up {span}' if period else 'with no period to true up'}"
    yield ""
    yield from _table(
        ["Group", *(name.replace("_", "-").capitalize() for name in _DOLLARS)],
        [[each.name, *(figure(getattr(each, name), 2) for name in _DOLLARS)] for each in result.groups],
    )
    yield ""
    rows = []
    for group, own in zip(terms.groups, result.groups, strict=True):
        rows.append([group.name, figure(own.quantity), rate_in(own.rate, group.unit), group.unit])
        rows += (
            [x.name, "", rate_in(rate, x.unit), x.unit]
            for x, rate in zip(group.derived, own.derived, strict=True)
        )
    yield from _table(["Group", "Quantity", "Rate", "Per"], rows)
    if result.limited_by:
        deferred = dollars(total(each.deferred for each in result.groups))
        yield f"The {result.limited_by} applies: {deferred} is deferred."


def _total_rows(each: Total) -> list[list[str]]:
    lines = [[f"  {line.name}", rate_in(line.rate, each.unit), ""] for line in each.lines]
    return [[each.name, rate_in(each.rate, each.unit), each.unit], *lines]


def _group(group: Group, result: GroupResult) -> dict[str, Any]:
    derived = zip(group.derived, result.derived, strict=True)
    return {
        "name": group.name,
        "unit": group.unit,
        **{name: _in_cents(getattr(result, name)) for name in _DOLLARS},
        "quantity": result.quantity,
        "rate": result.rate,
        "lines": _lines(result.lines),
        "derived": [{"name": each.name, "unit": each.unit, "rate": rate} for each, rate in derived],
    }


def _total(each: Total) -> dict[str, Any]:
    return {
        "name": each.name,
        "classes": each.classes,
        "unit": each.unit,
        "rate": each.rate,
        "lines": _lines(each.lines),
    }


def _lines(lines: Sequence[Line]) -> list[dict[str, Any]]:
    return [{"name": line.name, "rate": line.rate} for line in lines]
