"""Keeps a small invented mechanism through the real services.

Left alone it has calendar rate years from 2024 and one class, SC1, with a target of $1,000 and a forecast of
10,000 kWh a month. The deposit rate is 12%, so 1% a month, on the opening balance. Rates change on March 1.
"""

from datetime import date
from decimal import Decimal
from io import BytesIO

from calculations.decoupling import proposals
from calculations.decoupling.models import OpeningEntry, RecordedStatement
from calculations.engine.months import iso_month, months_through
from calculations.inputs.services import confirm_upload, preview_upload
from calculations.mechanisms import services
from calculations.mechanisms.models import Mechanism, RateYear, Terms, TermsGroup
from calculations.runs.models import Run
from calculations.runs.services import start_run
from filings.csvfiles import write_csv
from filings.jobs.queue import work_through_queue
from filings.refusal import Refusal
from tests.calculations.invented import day
from tests.helpers import confirm_changes, proof


def months(first, last):
    return [iso_month(month) for month in months_through(day(first), day(last))]


class Office:
    def __init__(
        self, schedule, analyst, manager=None, *, name="Electric RDM", classes=("SC1",), percent=12, **terms
    ):
        self.analyst, self.manager, self.classes = analyst, manager, classes
        self.mechanism = services.save_mechanism(
            by=analyst, mechanism=Mechanism(schedule=schedule, name=name)
        )
        self.terms = self.add_terms(**terms)
        self.load("interest", [(f"{year}-01-01", percent) for year in range(2024, 2031)])
        self.load_monthly("forecast", "2024-01", "2030-12", 10_000)

    def add_terms(self, groups=None, measured_with=(), options=None, **changes):
        """`options` gives further terms of each group, by its name."""
        values = {
            "effective": date(2020, 1, 1),
            "leaf": "12",
            "revision": 3,
            "counted": ["energy_charge"],
            "excluded": ["sbc"],
            "annual_month": 3,
            "interest_balance": "opening",
            "interim_rule": "amount",
            "interim_amounts": ["500"],
            "last_amount_repeats": True,
            "surcharge_percent": Decimal(100),
        }
        groups = groups or {name: [name] for name in self.classes}
        return services.add_terms(
            by=self.analyst,
            terms=Terms(mechanism=self.mechanism, **values | changes),
            groups=[
                TermsGroup(
                    name=name, classes=classes, **{"typical_usage": 600} | (options or {}).get(name, {})
                )
                for name, classes in groups.items()
            ],
            measured_with=measured_with,
        )

    def open_year(self, year=2024, target=1000):
        if target is not None:
            self.load_monthly("targets", f"{year}-01", f"{year}-12", target)
        dates = {"first": date(year, 1, 1), "last": date(year, 12, 1), "effective": date(year + 1, 3, 1)}
        return self.save(RateYear(mechanism=self.mechanism, plan_year=year - 2023, **dates))

    def save(self, part):
        return services.save_part(by=self.analyst, part=part)

    def save_settings(self):
        return services.save_mechanism(by=self.analyst, mechanism=self.mechanism)

    def preview(self, table, rows):
        content = write_csv(self.mechanism.intake.tables()[table].header, rows)
        subject = Mechanism.objects.get(pk=self.mechanism.pk)
        return preview_upload(
            by=self.analyst, subject=subject, table=table, file=BytesIO(content), name=f"{table}.csv"
        )

    def load(self, table, rows):
        return confirm_upload(by=self.analyst, upload=self.preview(table, rows))

    def load_monthly(self, table, first, last, value, *label):
        return self.load(
            table, [(m, name, *label, value) for m in months(first, last) for name in self.classes]
        )

    def bill(self, first, last=None, amount=1000):
        return self.load_monthly("billed", first, last or first, amount, "energy_charge")

    def start(self, year, **asked):
        return start_run(
            by=self.analyst, subject=self.mechanism, method="rdm", asked={"rate_year": year.pk, **asked}
        )

    def run(self, year, **asked):
        job = self.start(year, **asked)
        work_through_queue()
        job.refresh_from_db()
        if job.problems:
            raise Refusal(*job.problems)
        return Run.objects.latest("pk")

    def approve(self, proposal):
        if isinstance(proposal, RecordedStatement):
            vars(proposal).update(proof(proposal.effective))
        proposals.propose(by=self.analyst, proposal=proposal)
        confirm_changes(self.manager, self.analyst)
        return proposals.decide(by=self.manager, proposal=proposal, approve=True)

    def open_with(self, year, kind="balances", **figures):
        entry = {"mechanism": self.mechanism, "rate_year": year, "evidence": "the general ledger"}
        return self.approve(OpeningEntry(kind=kind, figures=figures, **entry))

    def record_rates(self, effective, last_month, rate, **facts):
        dates = {"effective": day(effective), "last_month": day(last_month)}
        figures = dict.fromkeys(self.classes, rate)
        return self.approve(
            RecordedStatement(
                mechanism=self.mechanism, evidence="a statement", figures=figures, **dates, **facts
            )
        )

    def record_as_filed(self, run, number=None):
        recorded = proposals.as_already_filed(run)
        recorded.number = number
        return self.approve(recorded)
