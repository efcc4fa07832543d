"""Every figure of a refund of a wrong factor of adjustment, down to its statements and input rows."""

from calculations.engine.entries import Origin
from calculations.engine.gas._refund import Case, LedgerMonth, Line, Result, assumptions_of
from calculations.engine.interest import deposit_rate
from calculations.engine.months import iso_month
from calculations.explanations._part_months import day_parts
from calculations.explanations.figure import Figures, Part, input_part
from filings.formats import month_name


def figures_of(case: Case, result: Result) -> Figures:
    figures, clause = Figures(), case.terms.authority
    lines = [(each.filed.month, _line(figures, case, index, each)) for index, each in enumerate(result.lines)]
    opening: list[Part] = []
    for row in result.ledger:
        opening = [_month(figures, case, row, opening, [part for month, part in lines if month == row.month])]
    sums = [
        figures.add(
            key,
            key.capitalize(),
            getattr(result, key),
            "The sum of the months.",
            [figures[f"{iso_month(row.month)}/{key}"].part(month_name(row.month)) for row in result.ledger],
            clause=clause,
        ).part(key.capitalize())
        for key in ("difference", "interest")
    ]
    formula = "The difference with its interest. An amount in parentheses is owed to customers."
    amount = figures.add("amount", "Amount", result.amount, formula, sums, clause=clause)
    if result.rate is not None:
        parts = [input_part(month_name(each.month), each, "number") for each in case.forecast]
        formula = "The forecast for the months whose GSC carries it."
        quantity = figures.add(
            "quantity", "Forecast", result.quantity, formula, parts, clause=clause, shown="number"
        )
        figures.add(
            "rate",
            "Added to the GSC, per therm",
            result.rate,
            f"The amount over the forecast, rounded to {case.terms.decimals} decimals.",
            [amount.part("Amount"), quantity.part("Forecast")],
            clause=clause,
            shown="rate",
            is_sum=False,
        )
    return figures


def _line(figures: Figures, case: Case, index: int, line: Line) -> Part:
    filed, clause, origin = line.filed, case.terms.authority, Origin(line.filed.statement)
    right = figures.add(
        f"lines/{index}/right_charge",
        f"{filed.statement}, with the right factor",
        line.right_charge,
        f"The average cost times the right factor, rounded to {filed.decimals} decimals, plus the other "
        "charges and credits.",
        [
            Part("Average cost", filed.average_cost, "rate", origin=origin),
            Part("Right factor of adjustment", filed.right_factor, "number"),
            Part("Other charges and credits", filed.additions, "rate", origin=origin),
        ],
        clause=clause,
        shown="rate",
        is_sum=False,
    )
    return figures.add(
        f"lines/{index}/amount",
        f"Difference under {filed.statement}",
        line.amount,
        "The right charge less the filed one, times the therms billed, for the statement's share of the "
        "month's days, rounded to the cent.",
        [
            right.part("Right charge"),
            Part("Charge as filed", filed.charge, "rate", origin=origin).less(),
            input_part("Therms billed", line.therms, "number"),
            *day_parts(filed.month, filed.days, origin),
        ],
        clause=clause,
        assumption=next(assumptions_of(case.terms)),
        is_sum=False,
    ).part(filed.statement)


def _month(figures: Figures, case: Case, row: LedgerMonth, opening: list[Part], lines: list[Part]) -> Part:
    key, name, clause = iso_month(row.month), month_name(row.month), case.terms.authority
    settled = [input_part("Settled earlier", e).less() for e in case.settled if e.month == row.month]
    formula = "The month's statements, less anything that an earlier refund has covered."
    difference = figures.add(
        f"{key}/difference", f"Difference, {name}", row.difference, formula, lines + settled, clause=clause
    )
    parts, deposit = [*opening, difference.part("Difference")], deposit_rate(case.interest, row.month)
    interest = figures.add(
        f"{key}/interest",
        f"Interest, {name}",
        row.interest,
        "A twelfth of the yearly rate, on the opening balance and half the difference, rounded to the cent."
        if deposit
        else "None was asked for.",
        [*parts, input_part("Yearly deposit rate", deposit, "percent")] if deposit else [],
        clause=clause,
        is_sum=False,
    )
    formula, parts = (
        "The opening balance and the difference, with interest.",
        [*parts, interest.part("Interest")],
    )
    balance = figures.add(f"{key}/balance", f"Balance, {name}", row.balance, formula, parts, clause=clause)
    return balance.part("Opening balance")
