"""An office that sets up, calculates and files surcharges through the services."""

from datetime import date
from decimal import Decimal
from io import BytesIO

from calculations.engine.months import iso_month, months_through
from calculations.inputs.services import confirm_upload, preview_upload
from calculations.recording.services import record_as_filed
from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.models import (
    Allocator,
    ApprovedSum,
    InterestRate,
    Surcharge,
    SurchargeTerms,
)
from calculations.recoveries._surcharges.preparing import Preparer, load
from calculations.runs.models import Run
from calculations.runs.services import draft_statement
from filings.csvfiles import write_csv
from filings.jobs.queue import work_through_queue
from filings.refusal import Refusal
from filings.statements import past
from filings.statements.in_effect import rates_in_effect
from tests.helpers import confirm_changes, filed, proof


def day(text):
    """From 2026-07 or 2026-07-15."""
    return date.fromisoformat(text if len(text) > 7 else f"{text}-01")


def group(name, *classes, unit="kWh", decimals=6, **more):
    return {"name": name, "classes": list(classes or [name]), "unit": unit, "decimals": decimals, **more}


def part(name, kind="fixed", **more):
    return {"name": name, "kind": kind, **more}


class Desk:
    def __init__(self, schedule, analyst, manager, clock):
        self.schedule, self.analyst, self.manager, self.clock = schedule, analyst, manager, clock

    def set_up(self, series="RAM", first="2026-01", *, begins=None, charge=None, **terms):
        facts = {
            "name": f"{series} charge",
            "first_effective": day(first),
            "begins": day(begins or first[:7]),
        }
        surcharge = Surcharge(schedule=self.schedule, type=series, **facts | (charge or {}))
        usual = {"title": f"{series} Charge", "authority": "Rule 1", "notice_days": 3}
        if not surcharge.is_total:
            usual |= {"parts": [part("Storms")], "groups": [group("SC1")]}
        return services.set_up(by=self.analyst, surcharge=surcharge, terms=SurchargeTerms(**usual | terms))

    def new_terms(self, charge, effective, **changes):
        terms = charge.terms.last()
        terms.pk, terms.edition, terms.effective, terms._state.adding = None, 0, day(effective), True
        terms.groups = [each | {"opening_balance": "0"} for each in terms.groups]
        vars(terms).update(changes)
        return services.save_terms(by=self.analyst, terms=terms)

    def approve_sum(self, charge, amount, first="2026-01", months=12, name="Storms", by=None):
        facts = {"part": name, "amount": Decimal(amount), "first": day(first), "months": months}
        approved = ApprovedSum(surcharge=charge, authority="An invented order", **facts)
        return services.save_sum(by=by or self.analyst, approved=approved)

    def allocator(self, name, effective="2020-01", by=None, **percents):
        shares = {key: str(value) for key, value in percents.items()}
        return self._dated(Allocator(shares=shares), name, effective, by)

    def interest(self, name, percent, effective="2020-01"):
        return self._dated(InterestRate(percent=Decimal(percent)), name, effective, None)

    def _dated(self, version, name, effective, by):
        version.company, version.name = self.schedule.company, name
        version.effective, version.source = day(effective), "An invented study"
        return services.save_dated(by=by or self.analyst, version=version)

    def load(self, charge, table, rows):
        charge = load(charge.pk)
        file = BytesIO(write_csv(charge.intake.tables()[table].header, rows))
        upload = preview_upload(by=self.analyst, subject=charge, table=table, file=file, name=f"{table}.csv")
        confirm_upload(by=self.analyst, upload=upload)
        return upload

    def monthly(self, charge, table, first, last, figures):
        """The same figure in each month, by class or part."""
        months = months_through(day(first), day(last))
        return self.load(
            charge, table, [(iso_month(m), name, x) for m in months for name, x in figures.items()]
        )

    def problems(self, charge):
        prepare = Preparer(load(charge.pk))
        try:
            prepare(prepare.upcoming.asked)
        except Refusal as refusal:
            return list(map(str, refusal.problems))
        return []

    def run(self, charge, dates=None):
        job = services.calculate(by=self.analyst, surcharge=charge, dates=dates)
        work_through_queue()
        job.refresh_from_db()
        assert job.result_url, vars(job)
        return Run.objects.latest("pk")

    def draft(self, run):
        return draft_statement(by=self.analyst, run=run)

    def file(self, run):
        return filed(self.draft(run), self.analyst, self.manager)

    def record(self, run):
        """As already filed, which prints no PDF and so is quick."""
        numbers = self.schedule.documents.filter(series=run.case.terms.type).values_list("number", flat=True)
        confirm_changes(self.manager, self.analyst)
        number = max(numbers, default=0) + 1
        entered = record_as_filed(by=self.analyst, run=run, number=number, **proof(run.effective))
        return past.decide(by=self.manager, past=entered, approve=True)

    def billing(self, on, series=""):
        return rates_in_effect(schedule=self.schedule, first=day(on), statement_type=series)

    def billed(self, on, series=""):
        return {(x.type, x.service_class, x.unit): x.rate for x in self.billing(on, series).rates}


def rates(run):
    return {each.name: each.rate for each in run.result.totals}


def findings(run, statement=None):
    return {each.code: each.message for each in run.method.findings(run, statement)}
