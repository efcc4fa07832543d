"""What the forms start with, from the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from calculations.engine.money import cents, total
from calculations.engine.months import add_months, month_of, months_through
from calculations.intake._last_statement import FigureColumn, LastStatement
from calculations.mechanisms.presets import Preset
from filings.formats import listed, long_date
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from rdm_site._setting_up.survey import Found, class_named

if TYPE_CHECKING:
    from rdm_site._setting_up.plan import Plan


@dataclass
class Guess:
    initial: dict[str, Any] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def rate_year(found: Found, preset: Preset) -> dict[str, Any]:
    """Of the years that the targets cover, the last that is billed in full, or else the one under way."""
    length = preset.terms().year_months
    billed = found.months("billed")
    months = found.months("targets") or billed
    starts = months_through(months[0], months[-1])[::length]
    begun = [each for each in starts if each in billed]
    first = ([x for x in begun if add_months(x, length - 1) in billed] or begun or starts[:1])[-1]
    last = add_months(first, length - 1)
    after = [add_months(last, count) for count in range(1, length + 1)]
    # The workbook's own dates only. A preset's date is another tariff's, and would pass unseen.
    effective: date | None = None
    forecast = [month for month in found.months("forecast") if month > last]
    if found.statement and (before := found.statement.effective):
        alike = (each for each in after if (each.month - before.month) % length == 0)
        effective = next(alike).replace(day=min(before.day, 28))
    elif forecast and len(forecast) == preset.terms().recovery_months:
        effective = forecast[0]
    plan_year = found.plan_year if len(starts) == 1 else None
    return {"first": first, "last": last, "effective": effective, "plan_year": plan_year}


def last_statement(plan: "Plan") -> Guess:
    if (statement := plan.found.statement) is None:
        return Guess()
    guess, effective = Guess(notices=list(statement.warnings)), statement.effective
    guess.initial = {"filed": "yes", "number": statement.number, "effective": effective}
    if statement.through:
        guess.initial["last_month"] = month_of(statement.through)
    elif effective:
        guess.initial["last_month"] = add_months(effective, plan.preset.terms().recovery_months - 1)
    written = dict.fromkeys(name for each in statement.columns for name in each.figures)
    if strays := [f"“{name}”" for name in written if not _group_of(name, plan)]:
        guess.notices.append(
            f"The workbook's last statement also has {listed(strays)}, which no class matches."
        )
    if rates := statement.only("rate"):
        for group, figures in _by_group(rates.figures, plan).items():
            guess.initial[f"rate {group}"] = figures[0] if len(set(figures)) == 1 else None
    opening = plan.year.first - ONE_DAY
    if balances := _opening(statement, opening):
        guess.initial["balances_on"] = balances.day
        for group, amount in totals_by_group(balances.figures, plan).items():
            guess.initial[f"balance {group}"] = amount
        guess.notices.append(f"The balances are from the workbook's column “{balances.heading}”.")
    guess.notices += [
        f"“{each.heading}” is not used: the ledger opens on {long_date(opening)}, and works out what follows."
        for each in statement.columns
        if each.holds == "balance" and each.day and each.day > plan.year.first
    ]
    return guess


def _opening(statement: LastStatement, opening: date) -> FigureColumn | None:
    """A closing balance will not do: it already allows for collections that the ledger takes off itself."""
    balances = [each for each in statement.columns if each.holds == "balance"]
    if dated := [each for each in balances if each.day in (opening, opening + ONE_DAY)]:
        return dated[0] if len(dated) == 1 else None
    if amounts := statement.only("to recover"):
        return FigureColumn("balance", amounts.heading, statement.effective, amounts.figures)
    undated = [x for x in balances if not x.day and not any(w in x.heading.lower() for w in ("clos", "end"))]
    return undated[0] if len(undated) == 1 else None


def totals_by_group(figures: Mapping[str, Decimal], plan: "Plan") -> dict[str, Decimal]:
    return {group: cents(total(amounts)) for group, amounts in _by_group(figures, plan).items()}


def _by_group(figures: Mapping[str, Decimal], plan: "Plan") -> dict[str, list[Decimal]]:
    groups: dict[str, list[Decimal]] = {}
    for written, figure in figures.items():
        if group := _group_of(written, plan):
            groups.setdefault(group, []).append(figure)
    return groups


def _group_of(written: str, plan: "Plan") -> str:
    name = class_named(written, plan.found.classes)
    return next((x.name for x in plan.groups if folded(x.name) == folded(written) or name in x.classes), "")
