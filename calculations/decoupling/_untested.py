"""A trigger that cannot be tested must not pass for one that is not met."""

from calculations.mechanisms.models import RateYear, Terms

NO_AMOUNT = "The terms list no trigger amount"


def lacks_amount(terms: Terms, year: RateYear) -> str:
    """Empty where the rule needs no amount, or has one."""
    if (
        terms.interim_rule in (Terms.Rule.AMOUNT, Terms.Rule.BALANCE)
        and terms.amount_in(year.plan_year) is None
    ):
        return f"{NO_AMOUNT} for year {year.plan_year} of the rate plan. Enter it in the terms."
    return ""
