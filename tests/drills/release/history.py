"""Two invented years of work, with a filing of every kind, for the backup that a release leaves.

`scripts/store-backup` runs this inside `rdm shell` of the release, whose helpers it imports.
"""

from datetime import date, datetime
from decimal import Decimal

import time_machine

from calculations.decoupling import proposals
from calculations.decoupling.models import RecordedStatement
from calculations.recording.services import record_as_filed
from calculations.recoveries import presets
from calculations.recoveries.services import save_period
from calculations.runs.services import draft_statement
from filings.audit.log import change, save_record
from filings.jobs.queue import work_through_queue
from filings.management.base import prepare_database
from filings.notice.calendar import NEW_YORK, today
from filings.printing.statement import Rate
from filings.revising import drafts, supplements
from filings.staff.models import User
from filings.statements import past
from filings.statements.typed import Content, draft_typed
from filings.tariff.models import Company, Schedule
from filings.workflow import aftermath
from filings.workflow.models import Filing
from tests import helpers
from tests.calculations.books import Office
from tests.calculations.gas import DECEMBER, NOVEMBER, GasDesk
from tests.filings.commission import COMPANY, imported, leaf
from tests.helpers import approved, filed

# The first release had no changes to confirm.
confirm_changes = getattr(helpers, "confirm_changes", lambda *people: None)


class History:
    """Each strand has a schedule or a statement type to itself, and sets the clock as it needs."""

    def __init__(self, traveller):
        self.traveller = traveller
        self.analyst, self.manager, _ = (
            User.objects.create_user(role, roles=[role]) for role in ("analyst", "manager", "administrator")
        )
        officer = {"officer_title": "Vice President, Rates", "place": "Example, New York"}
        with change(None):
            self.company = save_record(None, Company(name=COMPANY, is_invented=True, **officer))
            self.electric, self.lighting, self.farms = (
                save_record(None, Schedule(company=self.company, number=number, service="Electricity"))
                for number in ("19", "18", "17")
            )
        self.desk = GasDesk(self.company, self.analyst, self.manager)

    def on(self, day):
        self.traveller.move_to(datetime.fromisoformat(f"{day} 10:00").replace(tzinfo=NEW_YORK).timestamp())

    def file(self, filing):
        return filed(filing, self.analyst, self.manager)

    def file_run(self, run):
        return self.file(draft_statement(by=self.analyst, run=run))

    def decoupling_filed_here(self):
        """An interim, an annual statement that is suspended, a restatement, and the next year so far."""
        self.on("2024-07-15")
        groups = {"Homes": ["SC1"], "Businesses": ["SC2", "SC3"]}
        office = Office(
            self.electric, self.analyst, self.manager, classes=("SC1", "SC2", "SC3"), groups=groups
        )
        year = office.open_year(2024)
        office.open_with(year, Homes="120.00", Businesses="-45.50")
        office.bill("2024-01", "2024-06", 900)
        self.file_run(office.run(year, kind="interim", effective="2024-08-01"))
        self.on("2025-01-15")
        office.bill("2024-07", "2024-12", 980)
        office.load_monthly("rdm_billed", "2024-08", "2024-12", 50)
        annual = self.file_run(office.run(year))
        self.on("2025-02-20")
        suspension = {"kind": "suspended", "day": date(2025, 4, 1), "case": "25-E-0001"}
        aftermath.record_disposition(by=self.analyst, filing=annual, **suspension)
        self.on("2025-05-15")
        office.bill("2024-10", amount=800)
        following = office.open_year(2025)
        office.bill("2025-01", "2025-04", 995)
        office.load_monthly("rdm_billed", "2025-01", "2025-04", 40)
        office.run(following)

    def decoupling_entered_on_its_rate_year(self):
        """Typed in, taken from a run, withdrawn, ordered with no number, and waiting."""
        self.on("2025-03-10")
        office = Office(self.lighting, self.analyst, self.manager, name="Lighting RDM")
        year = office.open_year(2024)
        office.open_with(year, SC1="120.00")
        mistake = office.record_rates("2024-03-01", "2025-02", "0.010000", number=1)
        proposals.withdraw(by=self.manager, proposal=mistake, reason="A zero was dropped.")
        office.record_rates("2024-03-01", "2025-02", "0.001000", number=1, filed_on=date(2024, 1, 26))
        office.bill("2024-01", "2024-12", 980)
        office.load_monthly("rdm_billed", "2024-03", "2024-12", 10)
        from_run = proposals.as_already_filed(office.run(year))
        from_run.number, from_run.filed_on = 2, date(2025, 1, 27)
        office.approve(from_run)
        self.on("2025-07-10")
        office.record_rates("2025-07-01", "2026-02", "0.001500", rate_year=year, order_case="25-E-0002")
        following = office.open_year(2025)
        office.bill("2025-01", "2025-06", 990)
        office.run(following)
        self.on("2025-10-10")
        waiting = RecordedStatement(
            mechanism=office.mechanism,
            rate_year=following,
            kind="interim",
            number=3,
            effective=date(2025, 10, 1),
            last_month=date(2026, 2, 1),
            figures={"SC1": "0.000700"},
            evidence="a statement",
        )
        proposals.propose(by=self.analyst, proposal=waiting)

    def statements_entered_from_rates(self):
        """An RDM Statement beside a mechanism's books; another type's, withdrawn, approved and waiting."""
        self.on("2025-01-15")
        office = Office(self.farms, self.analyst, self.manager, name="Farm RDM")
        year = office.open_year(2024)

        def enter(kind, number, effective, rate, ends=None):
            content = typed(kind, effective, rate, ends)
            return past.enter(
                by=self.analyst, schedule=self.farms, content=content, number=number, evidence="The file"
            )

        def approve(entered):
            return past.decide(by=self.manager, past=entered, approve=True)

        approve(enter("RDM", 1, date(2024, 3, 1), "0.002000", date(2025, 2, 28)))
        office.bill("2024-01", "2024-12", 970)
        office.run(year)
        mistake = approve(enter("SBC", 1, date(2024, 1, 1), "0.050000"))
        past.withdraw(by=self.manager, past=mistake, reason="A zero was dropped.")
        confirm_changes(self.analyst)
        approve(enter("SBC", 1, date(2024, 1, 1), "0.005000"))
        enter("SBC", 2, date(2025, 1, 1), "0.005200")

    def typed_statements_and_leaves(self):
        def draft(effective, rate):
            content = typed("SBC", effective, rate)
            return draft_typed(by=self.analyst, schedule=self.electric, content=content, notice_days=15)

        def file_page(page):
            order = {"order_case": "25-E-0003", "order_date": date(2025, 5, 15)}
            filing = Filing(schedule=self.electric, title=str(page), effective=page.effective, **order)
            self.file(drafts.put_in_filing(by=self.analyst, filing=filing, documents=[page]))

        self.on("2025-06-02")
        self.file(draft(date(2025, 7, 1), "0.005412"))
        imported(self.analyst, leaf())
        august = date(2025, 8, 1)
        base = drafts.base_of(self.electric, "12")
        revision = drafts.start_revision(by=self.analyst, base=base, effective=august)
        revision.body = "1. The charge is $6.00."
        file_page(drafts.save_draft(by=self.analyst, document=revision))
        self.on("2025-07-14")
        revision.refresh_from_db()
        act = {"targets": [revision], "kind": "postponed", "day": date(2025, 10, 1), "effective": august}
        file_page(supplements.draft_supplement(by=self.analyst, schedule=self.electric, **act))
        self.on("2025-12-01")
        approved(draft(date(2026, 2, 1), "0.005687"), self.analyst, self.manager)

    def gas_cost(self):
        """The annual reconciliation, with interest; months entered as already filed; a replacement."""
        desk = self.desk
        self.on("2025-10-14")
        period = desk.gas_year()
        period.earns_interest = True
        save_period(by=self.analyst, period=period)
        desk.load(period.recovery, "interest", [("2024-01-01", 3), ("2025-01-01", 4)])
        desk.file(desk.reconcile(period))

        def enter(month, price, number):
            desk.save(month, price)
            return record_as_filed(by=self.analyst, run=desk.run(month), number=number, filed_on=month)

        enter(date(2025, 8, 1), "3.60", 1)  # left waiting
        for month, price, number in ((9, "3.70", 2), (10, "39.00", 3)):
            entered = past.decide(
                by=self.manager, past=enter(date(2025, month, 1), price, number), approve=True
            )
        past.withdraw(by=self.manager, past=entered, reason="The price was mistyped.")
        confirm_changes(self.analyst)
        past.decide(by=self.manager, past=enter(date(2025, 10, 1), "3.90", 3), approve=True)
        self.on("2025-10-27")
        desk.save(NOVEMBER)
        desk.file(desk.run(NOVEMBER))
        self.on("2025-11-05")
        desk.save(NOVEMBER, "4.30", day=6, actual=True)
        desk.file(desk.run(NOVEMBER, actual=True))
        self.on("2025-11-24")
        desk.save(DECEMBER, "4.40")
        desk.file(desk.run(DECEMBER))

    def merchant_function(self):
        """$120,000 short, over 1,000,000 kWh a month from October 17 to October 16; then a plain year."""
        desk = self.desk
        self.on("2024-09-10")
        span = {"effective": date(2024, 10, 17), "until": date(2025, 10, 16)}
        first = desk.open_period("mfc", today(), **span)
        mfc = first.recovery
        second = presets.next_period(mfc, [first], today())
        second.effective, second.until = date(2025, 11, 1), date(2026, 10, 31)
        desk.monthly(mfc, "owed", first.first, second.last, "Cost", 12_000)
        desk.load(mfc, "unit_charges", [("2023-01", "Cost", "0.002")])
        desk.monthly(mfc, "sales", first.first, second.last, 1_000_000)
        desk.monthly(mfc, "forecast", date(2024, 10, 1), second.until, 1_000_000)
        desk.file(desk.reconcile(first))
        self.on("2025-09-10")
        desk.monthly(mfc, "recovered", date(2024, 10, 1), second.last, 9_000)
        desk.file(desk.reconcile(save_period(by=self.analyst, period=second)))

    def purchase_of_receivables(self):
        desk = self.desk
        self.on("2024-10-28")
        period = desk.open_period("por_charge", today(), discount_percent=Decimal("1.80"))
        desk.monthly(period.recovery, "owed", period.first, period.last, "Cost", 500)
        desk.monthly(period.recovery, "forecast", period.first, period.last, 100_000)
        desk.file(desk.reconcile(period))
        self.on("2025-11-30")
        desk.monthly(period.recovery, "recovered", period.first, period.last, 400)
        desk.monthly(period.recovery, "receivables", DECEMBER, date(2026, 11, 1), 50_000)
        desk.reconcile(period, "por_true_up")


def typed(kind, effective, rate, ends=None):
    rates = [Rate("Homes", ("SC1",), "kWh", Decimal(rate), effective, ends)]
    return Content(kind, f"{kind} Statement", effective, rates, "Rule 4")


if __name__ == "__main__":
    prepare_database()
    with time_machine.travel(datetime(2024, 1, 2, tzinfo=NEW_YORK).timestamp()) as traveller:
        history = History(traveller)
        history.decoupling_filed_here()
        history.decoupling_entered_on_its_rate_year()
        history.statements_entered_from_rates()
        history.merchant_function()
        history.purchase_of_receivables()
        history.gas_cost()
        history.typed_statements_and_leaves()
        work_through_queue()
