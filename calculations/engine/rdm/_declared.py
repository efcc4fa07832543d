"""Every term of an RDM, declared once.

A declaration gives the term's key in terms.toml, its column, its field on the form and in the API, its row
on the terms page and its line among a run's assumptions. A default that the engine has is named, not copied.
"""

from decimal import Decimal
from typing import Any

from calculations.engine._term import Term
from calculations.engine.interest import InterestMethod
from calculations.engine.rdm.case import UNITS, Group, InterimTerms, Terms
from filings._units import PERCENT, is_percent
from filings.formats import figure
from filings.notice._counting import BASES, BUSINESS
from filings.notice.periods import MOST_NOTICE_DAYS

NO_INTERIM = "none"  # a case folder says so by having no [interim]
LONGEST_RATE_YEAR = 24
_MOST_MONTHS = 120
_MONTHS = "January February March April May June July August September October November December"
_DUTIES = {
    "obliges": "Obliges the company to file",
    "allows": "Allows the company to file",
    "decision": "Calls for a manager's decision",
}


def unit_as_written(text: str) -> str:
    """Any text is a unit. Those that checks and arithmetic know have one spelling."""
    if is_percent(text):
        return PERCENT
    return next((each for each in UNITS if each.casefold() == text.strip().casefold()), text.strip())


def _notice(statement: str, days: int, **place: Any) -> tuple[Term, Term]:
    table = place.pop("within")
    return (
        Term(
            f"{statement}_notice_days", "whole", "days of notice", days, most=MOST_NOTICE_DAYS,
            key=f"{statement}.notice_days", engine=f"{table}notice_days", **place,
        ),
        Term(
            f"{statement}_notice_basis", "choice", "notice is counted in", Terms.notice_basis, choices=BASES,
            key=f"{statement}.notice_basis", engine=f"{table}notice_basis", rare=True,
            assumed={
                BUSINESS: f"Business days of notice of an {statement} statement leave out its effective date."
            }.get,
        ),
    )  # fmt: skip


# fmt: off
_REVENUE = (
    Term("basis", "choice", "basis", Terms.basis, key="basis",
         choices={"revenue": "Revenue", "revenue_per_customer": "Revenue per customer"}),
    Term("customer_count", "choice", "customers are counted", Terms.customer_count,
         "For revenue per customer only.", key="customer_count",
         choices={"monthly": "Month by month", "annual_average": "As the year's average"}),
    Term("counted", "names", "charges counted", key="counted", api="counted_components", required=True),
    Term("excluded", "names", "charges excluded", (), key="excluded", api="excluded_components"),
    Term("targets_repeat", "flag", "targets repeat each year until they are changed", False),
)

_ANNUAL = (
    Term("annual_month", "choice", "takes effect on the first of", 11,
         choices=dict(enumerate(_MONTHS.split(), 1))),
    *_notice("annual", 30, within="", required=True),
    Term("annual_date_is_fixed", "flag", "the tariff fixes that date", True),
    Term("statement_notes", "prose", "notes below the rates", ""),
    Term("year_months", "whole", "months in a rate year", 12,
         "6 for half-yearly settlement. It sets the dates that are offered for the next rate year.",
         least=1, most=LONGEST_RATE_YEAR, rare=True),
    Term("recovery_months", "whole", "months of recovery", Terms.recovery_months,
         "How long the annual rate is billed.", least=1, most=_MOST_MONTHS,
         key="annual.recovery_months", engine="recovery_months", rare=True),
    Term("mid_month", "choice", "a statement that takes effect in mid-month", Terms.mid_month,
         "Annual or interim. The second is for one that takes effect with next month's first billing cycle.",
         choices={"whole": "Is billed at once", "next": "Is billed from the next month"},
         key="annual.mid_month", engine="mid_month", rare=True),
)

_INTERIM = (
    Term("interim_rule", "choice", "trigger", NO_INTERIM, key="interim.rule", required=True,
         choices={NO_INTERIM: "No interim adjustments", "amount": "The amount, of variance",
                  "percent": "The percent, of variance", "either": "The percent or the amount",
                  "balance": "A deferral over the amount"}),
    Term("interim_percent", "number", "percent of target", most=100, key="interim.percent"),
    Term("interim_amounts", "amounts", "amounts, by year of the rate plan", (),
         "Such as 3,620,000; 4,140,000."),
    Term("last_amount_repeats", "flag", "the last amount holds for later years too", False),
    Term("amount_duty", "choice", "reaching the amount", "obliges", choices=_DUTIES),
    Term("percent_duty", "choice", "reaching the percent", "obliges", choices=_DUTIES),
    Term("listed_percent_duty", "choice", "reaching the percent in a year that has an amount", "decision",
         choices=_DUTIES, api="percent_duty_with_amount"),
    *_notice("interim", InterimTerms.notice_days, within="interim."),
    Term("once_a_year", "flag", "at most one in a rate year", InterimTerms.once_a_year,
         key="interim.once_a_year", api="interim_once_a_year"),
    Term("interim_base", "choice", "the percent is of", InterimTerms.base, key="interim.base", rare=True,
         choices={"to_date": "The target to date", "whole_year": "The whole year's target"},
         assumed={"whole_year": "The whole year's target is the sum of its months, unadjusted."}.get),
    Term("interim_scope", "choice", "the trigger is tested on", InterimTerms.scope,
         "Tested alone, only a group that has met it gets an interim rate.", key="interim.scope", rare=True,
         choices={"all": "All groups together", "group": "Each group alone"},
         assumed={"group": "A group that has met the trigger in any month so far gets an interim rate."}.get),
    Term("interim_minimum_months", "whole", "least months of recovery", InterimTerms.minimum_months,
         "An interim rate runs to the rate year's end, or this long if that is longer.",
         least=1, most=_MOST_MONTHS, key="interim.minimum_months", rare=True),
    Term("interim_months", "whole", "fixed months of recovery", InterimTerms.months,
         "If given, an interim rate runs just this long.",
         least=1, most=_MOST_MONTHS, key="interim.months", rare=True),
)

INTEREST = (
    Term("interest_balance", "choice", "earned on", InterestMethod.balance, key="interest.balance",
         choices={"average": "The month's average balance", "opening": "The month's opening balance"},
         assumed={"average": "Interest is earned on the opening balance plus half the month's movement.",
                  "opening": "Interest is earned on the opening balance of each month."}.get),
    Term("tax_percent", "number", "net of income tax at (percent)", InterestMethod.tax_percent, most=100,
         key="interest.tax_percent", api="interest_tax_percent",
         assumed=lambda percent: f"Interest is net of income tax at {figure(percent)}%."
         if percent else "Interest is not reduced for income tax."),
    Term("compound", "flag", "compounded monthly", InterestMethod.compound,
         key="interest.compound", api="interest_compounded",
         assumed={True: "Interest is compounded monthly.",
                  False: "This calculation's interest earns no interest."}.get),
    Term("projected", "flag", "projected over the recovery months", InterestMethod.projected,
         key="interest.projected", api="interest_projected"),
    Term("interest_starts", "choice", "a year's variance earns interest", Terms.interest_starts,
         key="interest.starts", engine="interest_starts", rare=True,
         choices={"accrual": "As it accrues", "year_end": "From the end of the rate year"},
         assumed={"year_end": "The current account earns no interest until the rate year has ended."}.get),
)

_WARNINGS = (
    Term("surcharge_percent", "number", "a surcharge or credit over this percent of delivery revenue",
         Decimal(5), most=100, api="surcharge_warning_percent"),
    Term("far_percent", "number", "an input over this percent from last year's", Decimal(25), most=100,
         api="input_warning_percent"),
)

_RATE = (
    Term("name", "text", "group", None, "As the statement prints it", most=100, key="name", required=True),
    Term("classes", "names", "service classes", None, "As in your files, with commas between",
         key="classes", api="service_classes", required=True),
    Term("unit", "unit", "unit", "kWh", "Any, or percent", most=40, key="unit", required=True),
    Term("decimals", "whole", "decimals", 6, most=12, key="decimals", required=True),
)

DERIVED = (*_RATE, Term("factor", "number", "factor", key="factor", required=True))

GROUP = (
    *_RATE,
    Term("typical_usage", "number", "typical usage", None, "A month's; optional"),
    Term("interim_percent", "number", "percent of the balance that an interim recovers",
         Group.interim_percent, most=100, key="interim_percent", rare=True),
    Term("cap_percent", "number", "cap, in percent of target revenue", Group.cap_percent,
         "What is over the cap stays in the ledger.", most=100, key="cap_percent", rare=True,
         assumed=lambda percent: "A cap is a percent of the average monthly target so far, times the months "
         "of recovery. It holds credits as well as surcharges."),
    Term("excess_to", "text", "group that takes the excess", Group.excess_to,
         "What the cap keeps out of the filed annual rate passes to it in the next opening balances.",
         most=100, key="excess_to", rare=True),
    Term("derived", "rows", "derived rates", Group.derived,
         "The group's rate times a factor, as for standby service.", parts=DERIVED, key="derived", rare=True,
         assumed=lambda rates: "The classes of a derived rate have no part in the forecast. What they are "
         "billed is trued up with their group."),
)
# fmt: on

SECTIONS = {
    "Revenue": _REVENUE,
    "Annual statement": _ANNUAL,
    "Interim adjustment": _INTERIM,
    "Interest (the leaves do not give its method)": INTEREST,
    "Warn before filing of": _WARNINGS,
}
TERMS = tuple(term for section in SECTIONS.values() for term in section)


def choice(name: str, value: str) -> tuple[str, str]:
    """A term's value with its label, for code that names the value."""
    return value, next(term for term in TERMS if term.name == name).choices[value]
