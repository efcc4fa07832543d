"""An invented utility whose billing system bills only what the API gives it.

Rate years are calendar years from 2021, the annual rate takes effect on March 1, and there is no interest.
Each class has a target of $100,000 and sells 1,000,000 kWh a month.
"""

import csv
from datetime import date, timedelta
from decimal import Decimal

from django.test import Client

from calculations.decoupling.books import Books
from calculations.decoupling.filed import billed_rate
from calculations.engine.money import cents
from calculations.engine.months import add_months, last_day
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.runs.services import draft_statement
from filings.desk.duties import all_duties
from filings.notice.calendar import today
from filings.tariff.models import Document
from filings.tariff.notes import record_note
from tests.calculations.books import Office, months
from tests.calculations.invented import day
from tests.helpers import filed
from tests.rdm_site.api.clients import Program

TARGET, SALES = 100_000, 1_000_000


class Utility(Office):
    def __init__(self, schedule, analyst, manager, clock, *, percent=0, **terms):
        clock("2021-01-04")
        self.schedule, self.clock, self.years = schedule, clock, {}
        super().__init__(schedule, analyst, manager, percent=percent, **terms)
        self.load("interest", [(f"{year}-01-01", percent) for year in range(2021, 2024)])
        self.load_monthly("forecast", "2021-01", "2027-12", SALES)
        self.billing_system = Program(analyst)

    def year(self, number):
        if number not in self.years:
            self.load_monthly("targets", f"{number}-01", f"{number}-12", TARGET)
            dates = {
                "first": date(number, 1, 1),
                "last": date(number, 12, 1),
                "effective": date(number + 1, 3, 1),
            }
            self.years[number] = self.save(
                RateYear(mechanism=self.mechanism, plan_year=number - 2020, **dates)
            )
        return self.years[number]

    def regroup(self, effective, groups, **terms):
        known, self.classes = self.classes, tuple(name for names in groups.values() for name in names)
        self.add_terms(effective=day(effective), groups=groups, **terms)
        for name in set(self.classes) - set(known):
            self.load("forecast", [(month, name, SALES) for month in months(effective[:7], "2027-12")])

    def in_effect(self, first, last=None):
        days = {"first_day": str(first), "last_day": str(last or first)}
        return self.billing_system.get(f"schedules/{self.schedule.pk}/rates-in-effect/", **days)

    def told(self, on, name="SC1"):
        """What the billing system is told to bill a class on a day."""
        found = self.in_effect(on)
        [row] = [each for each in found["rates"] if each["service_class"] == name] or [{"rate": 0}]
        return "unknown" if found["unknown"] else Decimal(row["rate"])

    def expected(self, month, name="SC1"):
        return billed_rate(Books(Mechanism.objects.get(pk=self.mechanism.pk)).statements, name, day(month))

    def both(self, month, name="SC1"):
        """The rate on the month's last day, if billing and the ledger agree on it."""
        told = self.told(last_day(day(month)), name)
        assert told == self.expected(month, name)
        return f"{told:.6f}"

    def operate(self, first, last, **short):
        """Bills those months, each class `short` of its target, and loads them in the month after."""
        self.year(int(first[:4]))
        cells = [(month, name) for month in months(first, last) for name in self.classes]
        self.load("billed", [(*cell, "energy_charge", TARGET - short.get(cell[1], 0)) for cell in cells])
        rates = self.in_effect(day(first), last_day(day(last)))["rates"]
        self.load(
            "rdm_billed", [(month, name, charged(rates, name, day(month), SALES)) for month, name in cells]
        )
        self.clock(str(add_months(day(last), 1) + timedelta(days=4)))

    def file(self, run):
        return filed(draft_statement(by=self.analyst, run=run), self.analyst, self.manager).documents.get()

    def file_annual(self, number):
        return self.file(self.run(self.year(number)))

    def file_interim(self, number, effective):
        return self.file(self.run(self.year(number), kind="interim", effective=effective))

    def note(self, number, kind, on, **facts):
        statement = Document.objects.get(schedule=self.schedule, series="RDM", number=number, state="filed")
        record_note(by=self.analyst, document=statement, kind=kind, day=day(on), **facts)

    def duties(self, key):
        return [each for each in all_duties(today()) if each.key.startswith(key)]

    def browser(self, user=None):
        client = Client()
        client.force_login(user or self.analyst)
        return client

    def journal_entry(self, run, month):
        response = self.browser().get(f"/runs/{run.pk}/journal/{month}/")
        return list(csv.DictReader(response.getvalue().decode("utf-8-sig").splitlines()))


def charged(rates, name, month, quantity):
    """Each day's share of the month's sales, at that day's rate."""
    days = [str(month + timedelta(days=n)) for n in range(last_day(month).day)]
    own = [each for each in rates if each["service_class"] == name]
    daily = [Decimal(x["rate"]) for on in days for x in own if x["first_day"] <= on <= (x["last_day"] or on)]
    return cents(sum(daily, Decimal(0)) * quantity / len(days))


def deferred(rows):
    """What these lines of a journal entry add to the deferral."""
    own = [row for row in rows if row["account"] == "RDM deferral"]
    return sum(Decimal(row["debit"] or 0) - Decimal(row["credit"] or 0) for row in own)


def rates_of(run):
    return [f"{each.recovery.rate:f}" for each in run.result.groups]


def first_year(utility):
    utility.operate("2021-01", "2021-12", SC1=10_000, SC2=5_000)
    utility.record_as_filed(utility.run(utility.year(2021)), number=1)
    return utility
