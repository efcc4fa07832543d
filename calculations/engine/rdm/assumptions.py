"""The choices made where the leaves are silent, in words, for a run's page and its workpaper."""

from calculations.engine.interest import InterestMethod
from calculations.engine.rdm._declared import GROUP, INTEREST, TERMS
from calculations.engine.rdm.case import CURRENT, Terms
from calculations.engine.rdm.result import Period


def assumptions(terms: Terms, period: Period) -> list[str]:
    return list(assumptions_by_subject(terms, period).values())


def assumptions_by_subject(terms: Terms, period: Period) -> dict[str, str]:
    found = interest_assumptions(terms.interest)
    used = [(term, term.value_in(terms)) for term in TERMS if term.key and term.rare]
    used += [(term, term.value_in(group)) for term in GROUP if term.key for group in terms.groups]
    for term, value in used:
        if term.assumed and term.is_used(value) and (words := term.assumed(value)):
            found[term.name] = words
    if terms.per_customer:
        found["customers"] = "A month's target is the target per customer times that month's customers."
        if terms.customer_count == "annual_average":
            found["year_end"] = (
                "The last month trues the year's target up to the average number of customers."
            )
        found["trigger"] = "The interim trigger is measured in dollars."
    if period.gap:
        earlier_interim = any(rate.account == CURRENT for group in terms.groups for rate in group.continuing)
        falls = period.kind == "annual" or earlier_interim
        earns = "earns interest" if terms.current_earns(period.gap[0]) else "is carried forward"
        found["gap"] = f"Until the effective date the balance {earns}" + (
            ", and falls by what continuing rates should collect." if falls else "."
        )
    if terms.corrects and period.recovery:
        found["correction"] = (
            f"This replaces the rate of {terms.corrects.statement} for the rest of its months. What that has "
            "collected is taken as billed where it is loaded, and otherwise from the forecast."
        )
    if terms.spans:
        found["spans"] = "A class has no target or forecast before it opens or after it closes."
    if period.starts != period.effective:
        found["mid_month"] = "The new rate is billed from the month after its statement takes effect."
    elif period.effective and period.effective.day != 1:
        found["mid_month"] = "A rate that starts in mid-month counts the whole month's forecast."
    if period.recovery:
        found["projected"] = (
            "Interest during recovery is projected on half the balance."
            if terms.interest.projected
            else "Interest during recovery is not projected; the next reconciliation picks it up."
        )
    return found


def interest_assumptions(method: InterestMethod) -> dict[str, str]:
    words = {x.name: x.assumed(getattr(method, x.place[1])) for x in INTEREST if x.assumed and not x.rare}
    return {
        "base": words["interest_balance"] or "",
        "compound": words["compound"] or "",
        "tax": words["tax_percent"] or "",
        "percent": "A month earns one twelfth of the yearly deposit rate in force on its first day.",
    }
