"""Every figure of a Gas Supply Charge, down to its inputs."""

from calculations.engine.gas.cost import FIGURE_NAMES, Case, Result
from calculations.explanations.figure import Figures, Part, Shown


def figures_of(case: Case, result: Result) -> Figures:
    figures = Figures()
    _costs(figures, case, result)
    _charge(figures, case, result)
    return figures


def _clause(case: Case, paragraph: str = "") -> str:
    return ", ".join(filter(None, [case.terms.authority, f"H(2){paragraph}"]))


def _entered(case: Case, key: str, shown: Shown = "number") -> Part:
    return Part(FIGURE_NAMES[key], getattr(case.figures, key), shown, origin=case.origin)


def _costs(figures: Figures, case: Case, result: Result) -> None:
    rows = [
        figures.add(
            f"purchases/{index}",
            each.name,
            each.cost,
            "The quantity times the rate, rounded to the cent.",
            [
                Part("Quantity", each.quantity, "number", origin=each.origin),
                Part("Rate", each.rate, "rate", origin=each.origin),
            ],
            clause=_clause(case, "(a)"),
            is_sum=False,
        ).part(each.name)
        for index, each in enumerate(case.purchases)
    ]
    formula = "Each supplier's estimated rates, applied to the quantities of the twelve forecast months."
    purchases = figures.add(
        "purchases", "Purchases", result.purchases, formula, rows, clause=_clause(case, "(a)")
    )
    storage = figures.add(
        "storage",
        "Storage",
        result.storage,
        "Withdrawals times the unit cost, which has storage services in it and no carrying charges.",
        [_entered(case, "withdrawn_dth"), _entered(case, "unit_cost", "rate")],
        clause=_clause(case, "(b)"),
        is_sum=False,
    )
    departments = figures.add(
        "interdepartmental",
        "Other departments",
        result.interdepartmental,
        "Deliveries to other departments times the interdepartmental rate.",
        [_entered(case, "interdepartmental_dth"), _entered(case, "interdepartmental_rate", "rate")],
        clause=_clause(case, "(d)"),
        is_sum=False,
    )
    incentives = [
        figures.add(
            f"incentives/{index}",
            each.name,
            each.effect,
            "The savings less the customers' rounded share are added back."
            if each.already_in_cost
            else "The customers' share of the savings, rounded to the cent, reduces the cost.",
            [
                Part("Savings", each.savings, origin=case.origin),
                Part("Customers' share", each.customer_percent, "percent"),
            ],
            clause=_clause(case, "(f)"),
            assumption="The purchases already reflect the whole saving." * each.already_in_cost,
            is_sum=False,
        ).part(each.name)
        for index, each in enumerate(case.incentives)
    ]
    parts = [
        purchases.part("Purchases"),
        storage.part("Storage"),
        departments.part("Other departments").less(),
        _entered(case, "curtailment_compensation", "dollars"),
        *incentives,
    ]
    formula = "The cost of gas for the twelve forecast months."
    figures.add("total_cost", "Total cost", result.total_cost, formula, parts, clause=_clause(case))


def _charge(figures: Figures, case: Case, result: Result) -> None:
    places = case.terms.decimals
    therms = figures.add(
        "therms",
        "Therms",
        result.therms,
        "Ten times the dekatherms delivered, less those to transportation customers and other departments.",
        [
            _entered(case, "delivered_dth"),
            _entered(case, "transportation_dth").less(),
            _entered(case, "interdepartmental_dth").less(),
        ],
        clause=_clause(case, "(c)"),
        shown="number",
        is_sum=False,
    )
    average = figures.add(
        "average_cost",
        "Average cost of gas",
        result.average_cost,
        f"The total cost over the therms, rounded to {places} decimals.",
        [figures["total_cost"].part("Total cost"), therms.part("Therms")],
        clause=_clause(case),
        shown="rate",
        is_sum=False,
    )
    adjusted = figures.add(
        "adjusted_cost",
        "Average cost after the factor",
        result.adjusted_cost,
        f"The rounded average cost times the factor of adjustment, rounded to {places} decimals.",
        [
            average.part("Average cost"),
            Part("Factor of adjustment", case.terms.factor_of_adjustment, "number"),
        ],
        clause=_clause(case),
        shown="rate",
        assumption="The leaf has no such factor. It allows for gas lost after the city gate.",
        is_sum=False,
    )
    additions = [Part(each.name, each.rate, "rate", origin=each.origin) for each in case.additions]
    figures.add(
        "charge",
        "Gas Supply Charge",
        result.charge,
        "The average cost after the factor, plus the other charges and credits.",
        [adjusted.part(adjusted.title), *additions],
        clause=_clause(case),
        shown="rate",
    )
