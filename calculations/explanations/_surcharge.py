"""Every figure of a surcharge's statement, down to its input rows.

With charge i, group j and part p counted from 0, the keys are:

    c{i}.taken.{p}    c{i}.g{j}.share.{p}    c{i}.g{j}.line.{n}    c{i}.g{j}.derived.{n}    total.{n}
    c{i}.g{j}.{opening, balance, interest, expected, projected, true_up}
    c{i}.g{j}.{allocated, deferred, amount, quantity, rate}
    c{i}.g{j}.m{YYYY-MM}.{costs, collected, interest, balance}, for the months of the period and the gap
"""

from decimal import Decimal

from calculations.engine._surcharge.case import Case, StatementCase
from calculations.engine._surcharge.result import Result, StatementResult
from calculations.engine._surcharge.sharing import is_spread
from calculations.engine._surcharge.statement import Offer, totals_of
from calculations.engine.entries import Origin
from calculations.engine.money import total
from calculations.explanations._surcharge_ledger import GroupFigures, shown_in
from calculations.explanations.figure import Figures, Part, Shown, input_part
from filings._units import is_percent
from filings.formats import month_name


def figures_of(case: StatementCase, result: StatementResult) -> Figures:
    figures = Figures()
    for index, (charge, own) in enumerate(zip(case.charges, result.charges, strict=True)):
        _charge(figures, f"c{index}", charge, own, "" if case.is_alone else f"{charge.terms.title}, ")
    for index, (each, paid) in enumerate(totals_of(case, result.charges)):
        figures.add(
            f"total.{index}",
            f"{each.name}: rate billed",
            each.rate,
            "The sum of the lines. Only it is billed." if each.lines else "The rate that is billed.",
            [_line(figures, case, offer) for offer in paid[0]],
            clause=case.terms.authority,
            shown=shown_in(each.unit),
        )
    return figures


def _line(figures: Figures, case: StatementCase, offer: Offer) -> Part:
    if offer.charge is None:
        source = Origin(case.gathered[offer.place].source)
        return Part(offer.line.name, offer.line.rate, shown_in(offer.unit), origin=source)
    key = "rate" if offer.item is None else f"line.{offer.item}"
    key = key if offer.derived is None else f"derived.{offer.derived}"
    return figures[f"c{offer.charge}.g{offer.place}.{key}"].part(offer.line.name)


def _charge(figures: Figures, key: str, case: Case, result: Result, prefix: str) -> None:
    terms, clause = case.terms, case.terms.authority
    for index, (part, taken) in enumerate(zip(terms.parts, result.taken, strict=True)):
        rows = [input_part(month_name(each.month), each) for each in part.made_of]
        formula, parts = (
            "The sum of its months." if rows else "Its whole amount.",
            rows or [Part("Amount", part.amount)],
        )
        if spread := is_spread(part, terms):
            formula = (
                "The amount times the months of recovery, divided by the months of its spread, "
                "rounded to the cent."
            )
            parts += [
                _months(terms.recovery_months),
                Part("Months of its spread", Decimal(part.over_months or 0), "number"),
            ]
        title = f"{prefix}{part.name}: taken by this filing"
        figures.add(f"{key}.taken.{index}", title, taken, formula, parts, clause=clause, is_sum=not spread)
    groups = [GroupFigures(figures, key, case, result, place, prefix) for place in range(len(result.groups))]
    for group in groups:
        group.ledger()
        _owed(group)
    parts = [group["owed"].part(group.group.name) for group in groups]
    title, whole = f"{prefix}All groups: owed before the limit", total(part.value for part in parts)
    figures.add(f"{key}.owed", title, whole, "The sum of the groups.", parts, clause=clause)
    for group in groups:
        _limit(group, figures[f"{key}.owed"].part("Owed by all groups"))
        _rate(group)


def _months(count: int) -> Part:
    return Part("Months of recovery", Decimal(count), "number")


def _owed(group: GroupFigures) -> None:
    terms, own = group.case.terms, group.own
    rows = [part for month in terms.recovery for part in group.continuing(month)]
    formula = "What continuing rates should collect in the recovery months. It earns no interest."
    expected = group.add("expected", "expected of continuing rates", own.expected, formula, rows)
    start = group[f"m{terms.gap[-1]:%Y-%m}.balance"] if terms.gap else group["balance"]
    parts = [start.part("Balance"), expected.part("Expected of continuing rates").less()]
    formula = "The balance when the rate starts, less what is expected of continuing rates."
    left = group.add("left", "left to true up", own.true_up - own.projected, formula, parts)
    if terms.interest.projected and group.case.interest:
        formula = (
            f"Half the balance times the first recovery month's interest rate, divided by 12{group.net}, "
            "times the months of recovery, rounded to the cent."
        )
        parts = [
            left.part("Balance"),
            *group.percent(terms.recovery[0]),
            _months(terms.recovery_months),
            *group.tax,
        ]
        projected = group.add("projected", "projected interest", own.projected, formula, parts, is_sum=False)
    else:
        projected = group.add("projected", "projected interest", own.projected, "None is projected.", [])
    parts = [left.part("Left to true up"), projected.part("Projected interest")]
    true_up = group.add(
        "true_up", "true-up", own.true_up, "What is left to true up, plus projected interest.", parts
    )
    shares = [
        group.share(
            f"share.{n}",
            part,
            terms.effective,
            group.figures[f"{group.charge}.taken.{n}"].part("Taken"),
            value,
        )
        for n, (part, value) in enumerate(zip(terms.parts, own.shares, strict=True))
    ]
    allocated = group.add("allocated", "share of the parts", own.allocated, "The sum of its shares.", shares)
    parts = [true_up.part("True-up"), allocated.part("Share of the parts")]
    formula = "The true-up, plus the share of the parts."
    group.add("owed", "owed before the limit", own.true_up + own.allocated, formula, parts)


def _limit(group: GroupFigures, whole: Part) -> None:
    terms, own, owed = group.case.terms, group.own, group["owed"].part("Owed before the limit")
    formula, parts = "All that is owed.", [owed]
    if group.result.limited_by == "cap":
        formula = (
            "What is owed times the cap, divided by the size of what all groups owe, rounded to the cent."
        )
        parts = [owed, Part("Cap", terms.cap or Decimal(0)), whole]
    elif group.result.limited_by:
        formula = "Nothing, since the size of what all groups owe is not above the threshold."
        parts = [whole, Part("Threshold", terms.threshold or Decimal(0))]
    amount = group.add("amount", "amount", own.amount, formula, parts, is_sum=not group.result.limited_by)
    formula = "What is owed before the limit, less the amount. It stays in the ledger."
    group.add("deferred", "deferred", own.deferred, formula, [owed, amount.part("Amount").less()])


def _rate(figures: GroupFigures) -> None:
    group, own, shown = figures.group, figures.own, shown_in(figures.group.unit)
    rows = [row for month in figures.case.terms.recovery for row in figures.forecast(month, group.classes)]
    size: Shown = "dollars" if is_percent(group.unit) else "number"
    formula = "The forecast for the recovery months."
    quantity = figures.add("quantity", "forecast", own.quantity, formula, rows, shown=size).part("Forecast")
    scaled = ", in percent" if is_percent(group.unit) else ""
    formula = f"The amount over the forecast{scaled}, rounded to {group.decimals} decimals."
    lines = []
    for n, line in enumerate(own.lines):
        parts = [figures[f"share.{n}" if n < len(own.shares) else "true_up"].part("Amount"), quantity]
        title = f"rate for {line.name}"
        lines.append(
            figures.add(f"line.{n}", title, line.rate, formula, parts, shown=shown, is_sum=False).part(
                line.name
            )
        )
    if lines:
        rate = figures.add("rate", "rate", own.rate, "The sum of the lines.", lines, shown=shown)
    else:
        parts = [figures["amount"].part("Amount"), quantity]
        rate = figures.add("rate", "rate", own.rate, formula, parts, shown=shown, is_sum=False)
    for n, (each, value) in enumerate(zip(group.derived, own.derived, strict=True)):
        figures.add(
            f"derived.{n}",
            f"rate derived for {each.name}",
            value,
            "The group's rounded rate times the factor, rounded half away from zero.",
            [
                rate.part("Rate"),
                Part("Factor", each.factor, "number"),
                Part("Decimals", Decimal(each.decimals), "number"),
            ],
            shown=shown_in(each.unit),
            is_sum=False,
        )
