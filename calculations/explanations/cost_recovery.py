"""Every figure of a reconciliation of cost against recovery, down to its input rows."""

from calculations.engine._forward import RECONCILIATION, of_group
from calculations.engine.cost_recovery import Case, LedgerMonth, Priced, Result, assumptions_of
from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import deposit_rate
from calculations.engine.months import iso_month
from calculations.explanations._cost_recovery_words import expected_title
from calculations.explanations._part_months import day_parts
from calculations.explanations.figure import Figures, Part, Shown, input_part
from filings.formats import count_of, month_name


def figures_of(case: Case, result: Result) -> Figures:
    figures, opening = Figures(), _opening(case)
    for row in result.ledger:
        opening = _month(figures, case, result, row, opening)
    _components(figures, case, result)
    _rate(figures, case, result)
    _forward(figures, case, result)
    return figures


def _owed(case: Case) -> tuple[Entry, ...]:
    return case.owed + case.refund_interest


def _month_of(entry: Entry) -> str:
    return of_group(month_name(entry.month), entry.service_class)


def _key_of(entry: Entry) -> str:
    """A name can hold anything, so it is not put in an address as it is."""
    return "/".join(filter(None, (iso_month(entry.month), entry.service_class.encode().hex())))


def _opening(case: Case) -> Part:
    terms = case.terms
    origin = Origin(f"The closing balance of {terms.carried_from}") if terms.carried_from else None
    return Part("Opening balance", terms.opening_balance, origin=origin)


def _priced(figures: Figures, each: Priced, clause: str, sales: str = "Sales", suffix: str = "") -> Part:
    title = f"{each.charge.label}, {_month_of(each.sales)}"
    share = ", for its share of the month's days" if each.days else ""
    return figures.add(
        f"{_key_of(each.sales)}/priced/{each.charge.label.encode().hex()}{suffix}",
        title,
        each.amount,
        f"The month's {sales.lower()} times the unit charge{share}, rounded to the cent.",
        [
            input_part(sales, each.sales, "number"),
            input_part("Unit charge", each.charge, "rate"),
            *day_parts(each.month, each.days, each.charge.origin),
        ],
        clause=clause,
        is_sum=False,
    ).part(title)


def _month(figures: Figures, case: Case, result: Result, row: LedgerMonth, opening: Part) -> Part:
    key, name, clause = iso_month(row.month), month_name(row.month), case.terms.authority
    parts = [input_part(of_group(x.label, x.service_class), x) for x in _owed(case) if x.month == row.month]
    owed = figures.add(f"{key}/owed", f"Owed, {name}", row.owed, "The month's rows.", parts, clause=clause)
    parts = [input_part("Billed", each) for each in case.recovered if each.month == row.month]
    parts += [_priced(figures, each, clause) for each in result.priced if each.month == row.month]
    formula = "What customers were billed for the month."
    recovered = figures.add(
        f"{key}/recovered", f"Recovered, {name}", row.recovered, formula, parts, clause=clause
    )
    movement = [opening, owed.part("Owed"), recovered.part("Recovered").less()]
    deposit = deposit_rate(case.interest, row.month) if case.terms.interest else None
    interest = figures.add(
        f"{key}/interest",
        f"Interest, {name}",
        row.interest,
        "A month's interest on the balance, rounded to the cent." if deposit else "The terms allow none.",
        [*movement, input_part("Yearly deposit rate", deposit, "percent")] if deposit else [],
        clause=clause,
        assumption=next(assumptions_of(case.terms)),
        is_sum=False,
    )
    formula = "The opening balance and what was owed, less what was recovered, with interest."
    parts = [*movement, interest.part("Interest")]
    balance = figures.add(f"{key}/balance", f"Balance, {name}", row.balance, formula, parts, clause=clause)
    return balance.part("Opening balance")


def _components(figures: Figures, case: Case, result: Result) -> None:
    months, clause = case.terms.months, case.terms.authority
    for index, component in enumerate(result.components):
        key, name, formula = f"components/{index}", component.name, "The sum of the months."
        rows = [input_part(_month_of(e), e) for e in _owed(case) if e.label == name and e.month in months]
        owed = figures.add(f"{key}/owed", f"{name}, owed", component.owed, formula, rows, clause=clause)
        if component.recovered is None or component.difference is None:
            continue
        rows = [_priced(figures, each, clause) for each in result.priced if each.charge.label == name]
        title = f"{name}, recovered"
        recovered = figures.add(f"{key}/recovered", title, component.recovered, formula, rows, clause=clause)
        rows = [owed.part("Owed"), recovered.part("Recovered").less()]
        formula = "What was owed, less what was recovered."
        figures.add(f"{key}/difference", name, component.difference, formula, rows, clause=clause)


def _forecast(figures: Figures, case: Case, result: Result, each: Entry, shown: Shown) -> Part:
    name = _month_of(each)
    part = next((part for part in result.part_months if part.forecast == each), None)
    if part is None:
        return input_part(name, each, shown)
    return figures.add(
        f"{_key_of(each)}/quantity",
        f"Forecast, {name}",
        part.quantity,
        "The month's forecast, for the share of its days on which the rate applies, rounded to 2 decimals.",
        [input_part("The whole month", each, shown), *day_parts(each.month, part.days)],
        clause=case.terms.authority,
        shown=shown,
        assumption="Sales are even through the month.",
        is_sum=False,
    ).part(f"{name}, {count_of(part.days, 'day')}")


def _amount(figures: Figures, case: Case, result: Result, balance: Part, clause: str) -> Part:
    if not (result.continuing or result.allowed_for):
        return balance
    parts = [input_part(f"Billed, {month_name(each.month)}", each) for each in case.collected]
    for index, each in enumerate(result.continuing):
        sales = "Actual sales" if each.is_actual else "Forecast sales"
        # An order can give one statement two rates in a month.
        parts.append(_priced(figures, each, clause, sales, f"/{index}" if each.days else ""))
    parts += [input_part(each.label, each) for each in case.refunding]
    formula = "The filed rate on the forecast, for each day until the new rate takes effect."
    if case.terms.corrects:
        formula = "What was billed where that is loaded, or else the filed rate on actual or forecast sales."
    if case.refunding:
        formula += " A refund that the Gas Supply Charge has still to make is added, so it is made only once."
    expected = figures.add(
        "expected",
        expected_title(case.terms),
        result.expected,
        formula,
        parts,
        clause=clause,
        assumption="It earns no interest, and the next period trues it up.",
    )
    formula, parts = "What is left for the new rate.", [balance, expected.part(expected.title).less()]
    return figures.add("amount", "Amount", result.amount, formula, parts, clause=clause).part("Amount")


def _rate(figures: Figures, case: Case, result: Result) -> None:
    terms, clause = case.terms, case.terms.authority
    owed, recovered, interest = (
        figures.add(
            key,
            key.capitalize(),
            getattr(result, key),
            "The sum of the months.",
            [figures[f"{iso_month(month)}/{key}"].part(month_name(month)) for month in terms.months],
            clause=clause,
        ).part(key.capitalize())
        for key in ("owed", "recovered", "interest")
    )
    parts = [_opening(case), owed, recovered.less(), interest]
    formula = "Customers owe a positive balance."
    balance = figures.add("balance", "Balance", result.balance, formula, parts, clause=clause)
    if result.priced and case.recovered:
        parts = [input_part(month_name(each.month), each) for each in case.recovered]
        figures.add(
            "billed",
            "Billed under earlier statements",
            result.billed,
            "The sum of the months.",
            parts,
            clause=clause,
        )
    amount = _amount(figures, case, result, balance.part("Balance"), clause)
    months, is_discount = terms.forecast_months, result.next_discount_percent is not None
    shown: Shown = "dollars" if is_discount else "number"
    parts = [_forecast(figures, case, result, each, shown) for each in case.forecast if each.month in months]
    formula = "The forecast for the months in which the rate applies."
    quantity = figures.add(
        "quantity", "Forecast", result.quantity, formula, parts, clause=clause, shown=shown
    )
    rate = figures.add(
        "rate",
        "Adjustment to the discount rate"
        if is_discount
        else f"{RECONCILIATION if result.forward else 'Rate'} per {terms.unit}",
        result.rate,
        f"The amount over the forecast{', in percent' * is_discount}, rounded to {terms.decimals} decimals.",
        [amount, quantity.part("Forecast")],
        clause=clause,
        shown="percent" if is_discount else "rate",
        is_sum=False,
    )
    if terms.discount_percent is not None and result.next_discount_percent is not None:
        origin = Origin(terms.discount_from) if terms.discount_from else None
        figures.add(
            "next_discount",
            "Next discount rate",
            result.next_discount_percent,
            "The discount rate before the true-up, plus the adjustment.",
            [
                Part("Before the true-up", terms.discount_percent, "percent", origin=origin),
                rate.part("Adjustment"),
            ],
            clause=clause,
            shown="percent",
        )


def _forward(figures: Figures, case: Case, result: Result) -> None:
    terms, clause, lines = case.terms, case.terms.authority, list[tuple[str, Part]]()
    for index, each in enumerate(result.forward):
        key, name = f"forward/{index}", of_group(each.component, each.group)
        amounts, sales = (
            [x for x in rows if x.service_class == each.group and x.month in terms.forward_months]
            for rows in (case.required, case.forecast)
        )
        requirement = figures.add(
            f"{key}/requirement",
            f"{name}, forward requirement",
            each.requirement,
            "The sum of the months.",
            [input_part(month_name(x.month), x) for x in amounts if x.label == each.component],
            clause=clause,
        )
        quantity = figures.add(
            f"{key}/quantity",
            of_group("Forecast", each.group),
            each.quantity,
            "The sum of the months.",
            [input_part(month_name(x.month), x, "number") for x in sales],
            clause=clause,
            shown="number",
        )
        rate = figures.add(
            f"{key}/rate",
            f"{name}, per {terms.unit}",
            each.rate,
            f"The amount over the forecast, rounded to {terms.decimals} decimals.",
            [requirement.part("Amount"), quantity.part("Forecast")],
            clause=clause,
            shown="rate",
            is_sum=False,
        )
        lines.append((each.group, rate.part(each.component)))
    for index, group in enumerate(terms.paying_groups if result.forward else ()):
        figures.add(
            f"groups/{index}/rate",
            of_group(f"Rate to bill per {terms.unit}", group.name),
            result.rate_of(group.name),
            "The sum of the unit charges and the reconciliation.",
            [*(part for name, part in lines if name == group.name), figures["rate"].part(RECONCILIATION)],
            clause=clause,
            shown="rate",
        )
