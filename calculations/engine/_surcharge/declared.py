"""Every term of a surcharge, declared once, for terms.toml, the forms, the API and a run's assumptions."""

from calculations.engine._surcharge.case import Part, Terms
from calculations.engine._term import Term
from calculations.engine.rdm import _declared as rdm
from filings.notice._counting import BASES, BUSINESS
from filings.notice.periods import MOST_NOTICE_DAYS

MOST_MONTHS = 120
_LONGEST_SPREAD = 600

# fmt: off
STATEMENT = (
    Term("title", "text", "title", None, "As the statement prints it", most=100, key="title", required=True),
    Term("authority", "text", "authority", None, "The rule or leaf that sets the charge", most=200,
         key="authority", required=True),
    Term("notice_days", "whole", "days of notice", 15, most=MOST_NOTICE_DAYS, key="notice_days",
         required=True),
    Term("notice_basis", "choice", "notice is counted in", Terms.notice_basis, choices=BASES,
         key="notice_basis", assumed={BUSINESS: "Business days of notice leave out the effective date."}.get),
)

RECOVERY_MONTHS = Term("recovery_months", "whole", "months of recovery", Terms.recovery_months,
                       "How long the rate is billed.", least=1, most=MOST_MONTHS, key="recovery_months")

CHARGE = (
    Term("itemized", "flag", "each part has a line of its own", Terms.itemized,
         "The statement prints the lines and their total. Only the total is billed.", key="itemized",
         assumed={True: "Each line is rounded alone, and the rate is the sum of the rounded lines."}.get),
    Term("threshold", "number", "threshold, in dollars", Terms.threshold,
         "Nothing is billed unless the amount for all groups is above it. Not for an itemized charge.",
         key="limit.threshold", engine="threshold",
         assumed=lambda _: "The threshold is tested on all groups together, parts and true-up alike, and "
         "holds credits as well as surcharges."),
    Term("cap", "number", "cap, in dollars", Terms.cap,
         "The most that one filing recovers or credits. The rest stays in the ledger. Not for an itemized "
         "charge.", key="limit.cap", engine="cap",
         assumed=lambda _: "Over the cap, every group's amount is cut in the same proportion, be the total a "
         "surcharge or a credit."),
)

PART = (
    Term("name", "text", "part", None, "As in your file of costs", most=100, key="name", required=True),
    Term("allocator", "text", "allocator", Part.allocator, "That shares it among the groups",
         most=100, key="allocator"),
    Term("group", "text", "group", Part.group, "That bears it whole, in place of an allocator",
         most=100, key="group"),
    Term("over_months", "whole", "months that it is spread over", Part.over_months,
         "If longer than the months of recovery", least=1, most=_LONGEST_SPREAD, key="over_months"),
)
# fmt: on

INTEREST = tuple(term for term in rdm.INTEREST if term.name != "interest_starts")
DERIVED = rdm.DERIVED
GROUP = tuple(
    term
    for term in rdm.GROUP
    if term.name in ("name", "classes", "unit", "decimals", "typical_usage", "derived")
)
TERMS = (*STATEMENT, RECOVERY_MONTHS, *CHARGE, *INTEREST)
