"""The choices made where the leaves are silent, in words, for a run's page and its workpaper."""

from calculations.engine.rdm.case import Terms
from calculations.engine.rdm.result import Period


def assumptions(terms: Terms, period: Period) -> list[str]:
    method = terms.interest
    found = [
        "Interest is earned on the opening balance"
        + (" plus half the month's movement." if method.balance == "average" else " of each month."),
        "Interest is compounded monthly."
        if method.compound
        else "This calculation's interest earns no interest.",
        f"Interest is net of income tax at {method.tax_percent.normalize():f}%."
        if method.tax_percent
        else "Interest is not reduced for income tax.",
        "A month earns one twelfth of the yearly deposit rate in force on its first day.",
    ]
    if terms.per_customer:
        found.append("A month's target is the target per customer times that month's customers.")
        if terms.customer_count == "annual_average":
            found.append("The last month trues the year's target up to the average number of customers.")
        found.append("The interim trigger is measured in dollars.")
    if period.gap:
        found.append(
            "Until the effective date the balance earns interest"
            + (", and falls by what continuing rates should collect." if period.kind == "annual" else ".")
        )
    if period.recovery:
        found.append(
            "Interest during recovery is projected on half the balance."
            if method.projected
            else "Interest during recovery is not projected; the next reconciliation picks it up."
        )
    return found
