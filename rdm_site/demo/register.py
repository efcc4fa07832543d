"""A small invented register with some history, one draft revision, and a rate case with no drafts yet."""

from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from calculations._rate_case.models import RateCase
from calculations._rate_case.services import save_case
from filings.importing.services import confirm_import, start_import
from filings.jobs.queue import finish
from filings.revising import drafts
from filings.staff.models import User
from filings.tariff._unconfirmed import confirm, unconfirmed
from filings.tariff.models import Document, Schedule
from filings.tariff.notes import settle_conflict

CONTENTS = """TABLE OF CONTENTS
General Information          Leaf 12
Late Payment Charge          Leaf 45
Revenue Decoupling Mechanism     Leaf 81.1
Service Classification No. 1     Leaf 160"""
DEFINITIONS = """GENERAL INFORMATION
1. DEFINITIONS
A. "Company" means the corporation that issues this schedule.
B. "Customer" means a person or business that takes service at one location.
C. "Billing month" means the {days} days between two scheduled meter readings."""
LATE_PAYMENT = """GENERAL INFORMATION
3. LATE PAYMENT CHARGE
A. A bill is due when it is rendered, and is late {days} days afterwards.
B. A late bill bears a charge of {percent}% a month on the amount that remains unpaid."""
DECOUPLING = """GENERAL INFORMATION
4. REVENUE DECOUPLING MECHANISM (RDM)
A. Each month the Company compares billed delivery revenue with the target for each class.
B. The difference accrues interest, and is surcharged or refunded over the next {months} months.
C. The Company files an RDM Statement at least 30 days before an annual adjustment takes effect."""
INTERIM = "\nD. An interim adjustment may be made once in a rate year, on ten days' notice."
RESIDENTIAL = """SERVICE CLASSIFICATION NO. 1
RESIDENTIAL SERVICE
1. APPLICABLE TO
All use in a single dwelling that is metered separately.
2. DELIVERY RATES
Charge                  Unit            Rate
Customer charge         per month       ${customer}
Energy charge           per kWh         ${energy}
Bill issuance charge    per bill        $0.95
3. MINIMUM CHARGE
The minimum charge is the customer charge."""


@dataclass(frozen=True)
class _Leaf:
    number: str
    revision: int
    supersedes: int | None
    effective: date
    body: str
    case: str = ""
    notes: tuple[str, ...] = ()


def load(*, analyst: User, manager: User, schedule: Schedule, today: date) -> None:
    book = "\f".join(_page(schedule, leaf) for leaf in _leaves(today))
    batch = start_import(by=analyst, files=[("demonstration-tariff.txt", book.encode())])
    finish(batch.job)
    finish(confirm_import(by=analyst, batch=batch))

    late_payment = schedule.documents.get(kind=Document.Kind.REVISION, series="45", number=2)
    reason = "Revision 2 was filed under the later order, which takes in the change that Revision 1 made."
    settle_conflict(by=manager, document=late_payment, day=late_payment.effective, reason=reason)
    for each in unconfirmed(schedule.pk):
        confirm(by=analyst, event=each.event, authority="The later order, as it is cited on Revision 2")

    effective = today + relativedelta(months=3, day=1)
    draft = drafts.start_revision(by=analyst, base=drafts.base_of(schedule, "160"), effective=effective)
    draft.body = draft.body.replace("$21.00", "$22.25").replace("$0.04712", "$0.04935")
    drafts.save_draft(by=analyst, document=draft)

    years = [str(today + relativedelta(years=year, month=5, day=1)) for year in (2, 3, 4)]
    case = RateCase(
        schedule=schedule, title="Invented three-year rate plan", years=years, leaves=["45", "160"]
    )
    case.order_case, case.order_date = f"{today:%y}-E-9004", today
    save_case(by=analyst, case=case)


def _leaves(today: date) -> list[_Leaf]:
    def ago(years: int, months: int = 0) -> date:
        return today - relativedelta(years=years, months=months, day=1)

    def rates(
        revision: int, earlier: int | None, day: date, customer: str, energy: str, *notes: str
    ) -> _Leaf:
        body = RESIDENTIAL.format(customer=customer, energy=energy)
        return _Leaf("160", revision, earlier, day, body, case if revision > 2 else "", notes)

    case = f"{ago(3):%y}-E-9001"
    suspended = (
        f"Suspended to {ago(2, 9):%m/%d/%Y} by order in Case {case}. See Supplement No. 1.",
        f"Suspended to {ago(2, 3):%m/%d/%Y} by order in Case {case}. See Supplement No. 2.",
        f"Cancelled by supplement No. 3 effective {ago(2, 4):%m/%d/%Y}",
    )
    return [
        _Leaf("1", 0, None, ago(9), CONTENTS),
        _Leaf("12", 0, None, ago(9), DEFINITIONS.format(days="25 to 35")),
        _Leaf("12", 1, 0, ago(0, 6), DEFINITIONS.format(days="26 to 34")),
        _Leaf("45", 0, None, ago(9), LATE_PAYMENT.format(days=20, percent="1.5")),
        _Leaf("45", 1, 0, ago(4, 2), LATE_PAYMENT.format(days=23, percent="1.5")),
        _Leaf("45", 2, 0, ago(4), LATE_PAYMENT.format(days=23, percent="1.25"), f"{ago(5):%y}-M-9002"),
        _Leaf("81.1", 8, 7, ago(9), DECOUPLING.format(months="six")),
        _Leaf("81.1", 9, 8, ago(7), DECOUPLING.format(months="twelve")),
        _Leaf("81.1", 10, 9, ago(5, 1), DECOUPLING.format(months="twelve") + INTERIM, f"{ago(6):%y}-M-9003"),
        rates(0, None, ago(9), "17.00", "0.03815"),
        rates(1, 0, ago(6), "19.00", "0.04160"),
        rates(2, 1, ago(3), "24.50", "0.05290", *suspended),
        rates(3, 1, ago(2, 4), "21.00", "0.04712"),
    ]


def _page(schedule: Schedule, leaf: _Leaf) -> str:
    company, earlier = schedule.company, "" if leaf.supersedes is None else leaf.supersedes
    lines = [
        f"PSC NO: {schedule.number} {schedule.service} LEAF: {leaf.number}",
        f"COMPANY: {company.name}",
        f"REVISION: {leaf.revision}",
        f"INITIAL EFFECTIVE DATE: {leaf.effective:%m/%d/%Y} SUPERSEDING REVISION: {earlier}",
        f"Issued in compliance with Order in Case {leaf.case}." if leaf.case else "",
        leaf.body,
        f"Issued by: {company.issued_by}" if company.issued_by else "",
        *leaf.notes,
    ]
    return "\n".join(filter(None, lines))
