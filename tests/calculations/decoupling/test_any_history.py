"""Years of filings, orders, suspensions, cancellations, corrections, restatements and regrouping, at random.

Billing bills only what the API gives it. A plain model beside the product says what each rate should be.
Set RDM_TEST_HISTORIES to try more seeds.
"""

import os
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from calculations.decoupling.books import Books
from calculations.decoupling.filed import billed_rate
from calculations.engine.money import cents
from calculations.engine.months import add_months, iso_month, last_day, months_through
from calculations.runs.computing import compute
from filings.audit.verification import verify
from filings.notice.calendar import today
from filings.tariff.models import Document
from tests.calculations.decoupling.utility import SALES, TARGET, Utility, charged, deferred
from tests.helpers import filed
from tests.passes import shared_between_databases

CASE = "22-E-0001"
MONTHS = months_through(date(2021, 1, 1), date(2023, 12, 1))
SEEDS = range(int(os.environ.get("RDM_TEST_HISTORIES", "2")))
ZERO = Decimal(0)


@dataclass
class Setting:
    """What a statement or order set. For one year and kind, the last that has started governs."""

    year: int
    kind: str
    number: int | None
    rates: dict[str, Decimal]
    starts: date
    ends: date
    cancelled: date = date.max

    @property
    def takes_effect(self):
        return self.starts < self.cancelled and self.starts <= self.ends


class History:
    def __init__(self, utility, seed):
        self.utility, self.chance, self.done = utility, Random(seed), Counter()
        self.settings, self.heirs, self.month = [], {}, None
        self.billed, self.collected, self.booked = {}, defaultdict(Decimal), []
        self.exported = set()

    def rate(self, name, day):
        started = (x for x in self.settings if x.takes_effect and x.starts <= day and name in x.rates)
        governing = {(x.year, x.kind): x for x in started}.values()
        return sum((x.rates[name] for x in governing if day <= x.ends and day < x.cancelled), ZERO)

    def live(self):
        """The last word on each year and kind, while it has a few months to run."""
        last = {(x.year, x.kind): x for x in self.settings}.values()
        return [x for x in last if x.takes_effect and min(x.ends, x.cancelled) > add_months(today(), 3)]

    def soon(self):
        return today() + timedelta(days=self.chance.randint(1, 50))

    def run(self, year, **asked):
        asked = {"rate_year": self.utility.year(year).pk, **asked}
        return compute(self.utility.mechanism.pk, "rdm", asked, by=self.utility.analyst).store()

    def next_number(self):
        return Document.objects.count() + 1

    # The steps. Each returns whether it did anything.

    def bill(self, month):
        utility, self.month = self.utility, month
        utility.year(month.year)
        rates = utility.in_effect(month, last_day(month))["rates"]
        sold = {name: self.chance.randint(SALES * 9 // 10, SALES * 11 // 10) for name in utility.classes}
        collected = {name: charged(rates, name, month, sold[name]) for name in sold}
        for name in sold:
            self.billed[month, name] = TARGET + Decimal(self.chance.randint(-900_000, 600_000)).scaleb(-2)
            self.collected[name] += collected[name]
        utility.clock(str(add_months(month, 1) + timedelta(days=4)))
        utility.load("billed", [(iso_month(month), x, "energy_charge", self.billed[month, x]) for x in sold])
        utility.load("rdm_billed", [(iso_month(month), *row) for row in collected.items()])
        utility.load("sales", [(iso_month(month), *row) for row in sold.items()])
        return True

    def put_on_file(self, year, run):
        period = run.result.period
        if self.chance.random() < 0.4:
            number = self.utility.file(run).number
        else:
            number = self.utility.record_as_filed(run, self.next_number()).number
        rates = {x: each.recovery.rate for each in run.result.groups for x in each.group.classes}
        open_rates = {name: rate for name, rate in rates.items() if name not in self.heirs}
        self.settings.append(Setting(year, period.kind, number, open_rates, period.effective, period.until))
        return True

    def annual(self):
        run = self.run(self.month.year)
        for each in run.result.groups:
            for gap in each.recovery.gap:
                payers = [name for name in each.group.classes if name not in self.heirs]
                assert gap.expected == sum(cents(self.rate(x, last_day(gap.month)) * SALES) for x in payers)
        return self.put_on_file(self.month.year, run)

    def interim(self):
        year, effective = self.month.year, add_months(self.month, 2)
        earlier = [x for x in self.settings if (x.year, x.kind) == (year, "interim")]
        if self.month.month > 10 or any(x.starts >= effective for x in earlier):
            return False
        return self.put_on_file(year, self.run(year, kind="interim", effective=str(effective)))

    def order(self):
        if not (live := self.live()):
            return False
        old = self.chance.choice(live)
        starts, number = max(self.soon(), old.starts), self.chance.choice([None, self.next_number()])
        groups = self.utility.year(old.year).group_names()
        if self.heirs or self.month.year == old.year:
            return False  # Its form is by group, and those of an open year or a closed class may yet change.
        rate = Decimal(self.chance.randint(-3000, 9000)).scaleb(-6)
        facts = {
            "kind": old.kind,
            "number": number,
            "order_case": CASE,
            "rate_year": self.utility.year(old.year),
        }
        classes, self.utility.classes = self.utility.classes, groups
        self.utility.record_rates(str(starts), iso_month(old.ends), f"{rate:f}", **facts)
        self.utility.classes = classes
        self.settings.append(
            Setting(old.year, old.kind, number, dict.fromkeys(old.rates, rate), starts, old.ends)
        )
        return True

    def suspension(self):
        if not (pending := [x for x in self.live() if x.number and x.starts > today()]):
            return False
        setting = self.chance.choice(pending)
        setting.starts += timedelta(days=self.chance.randint(5, 70))
        self.utility.note(setting.number, "suspended", str(setting.starts), case=CASE)
        return True

    def cancellation(self):
        if not (standing := [x for x in self.live() if x.number and x.cancelled == date.max]):
            return False
        setting = self.chance.choice(standing)
        setting.cancelled = max(self.soon(), setting.starts + timedelta(days=1))
        self.utility.note(setting.number, "cancelled", str(setting.cancelled), case=CASE)
        return True

    def restatement(self):
        month, name = self.chance.choice(list(self.billed))
        self.billed[month, name] += self.chance.randint(-40_000, 40_000)
        self.utility.load("billed", [(iso_month(month), name, "energy_charge", self.billed[month, name])])
        return True

    def correction(self):
        from calculations.decoupling import _correcting

        books, effective = Books(self.utility.mechanism), add_months(today(), 2)
        settled = max((x.year for x in self.settings if x.kind == "annual"), default=0)
        wrong = [x for x in self.live() if x.starts < effective and x.cancelled == date.max]
        if not (wrong := [x for x in wrong if x.year > settled or (x.year, x.kind) == (settled, "annual")]):
            return False
        year = self.chance.choice(wrong).year
        statement = _correcting.correctable(books, self.utility.year(year))
        if self.heirs and year < self.month.year:
            return False  # The model does not share a rate among classes that close after it was set.
        return self.put_on_file(
            year, self.run(year, **_correcting.Correctable(statement, None).asked(books, effective))
        )

    def regrouping(self):
        """From the next month: classes merge, split, or gain a new one."""
        classes = list(self.utility.classes)
        if len(self.billed_classes()) < 4 and self.chance.random() < 0.5:
            classes.append("SC9")
        self.chance.shuffle(classes)
        cut = self.chance.randint(1, len(classes))
        parts = [sorted(part) for part in (classes[:cut], classes[cut:]) if part]
        first = add_months(self.month, 1)
        if self.utility.mechanism.terms.filter(effective=first).exists():
            return False
        self.utility.regroup(str(first), {" and ".join(x): x for x in parts}, **self.utility.options)
        if first.month > 1:
            targets = months_through(first, first.replace(month=12))
            self.utility.load("targets", [(iso_month(m), x, TARGET) for m in targets for x in classes])
        return self.bill(first)

    def closing(self):
        from calculations.decoupling._classes import save_class_dates
        from calculations.decoupling._models import ClassDates

        if self.heirs or self.month.year < 2023:
            return False
        name, heir = self.chance.sample(self.utility.classes, 2)
        facts = {"service_class": name, "last": self.month, "heir": heir, "authority": "An order"}
        save_class_dates(by=self.utility.analyst, dates=ClassDates(mechanism=self.utility.mechanism, **facts))
        self.heirs[name] = heir
        self.utility.classes = tuple(each for each in self.utility.classes if each != name)
        return True

    def conforming(self):
        if not (duties := self.utility.duties("rdm.conform")):
            return False
        client = self.utility.browser()
        effective = client.get(duties[0].url).context["form"]["effective"].value()
        if effective < today() + timedelta(days=30):
            return False  # It would need special permission.
        client.post(duties[0].url, {"effective": effective})
        filed(Document.objects.latest("pk").filings.get(), self.utility.analyst, self.utility.manager)
        assert not self.utility.duties("rdm.conform")
        return True

    def export(self):
        run = self.run(self.month.year)
        for month in (each for each in run.result.period.months if each not in self.exported):
            self.booked += self.utility.journal_entry(run, iso_month(month))
            self.exported.add(month)
        return True

    def billed_classes(self):
        return {name for _, name in self.billed}

    # What must hold after every step.

    def check_billing(self):
        """Billing is told one total, which is what the ledger expects and what the model says."""
        months = months_through(add_months(self.month, -1), add_months(self.month, 15))
        found = self.utility.in_effect(months[0], last_day(months[-1]))
        statements = Books(self.utility.mechanism).statements
        assert found["unknown"] == []
        for name in self.billed_classes():
            rows = [each for each in found["rates"] if each["service_class"] == name]
            for day in (each for month in months for each in (month, month.replace(day=15), last_day(month))):
                told = [Decimal(x["rate"]) for x in rows if x["first_day"] <= str(day) <= x["last_day"]]
                assert len(told) <= 1
                if day == last_day(day):
                    assert sum(told) == billed_rate(statements, name, day), (name, day)
                assert sum(told) == self.rate(name, day), (name, day)

    def check_the_statement_on_file(self):
        """With no duty, the statement in force prints what is billed, once any conforming one has started."""
        conforming = Document.objects.filter(source="rdm_conforming").values_list("effective", flat=True)
        first = max([today(), *conforming])
        if not self.utility.duties("rdm.conform"):
            for day in (first + timedelta(days=n) for n in (0, 40, 130)):
                rows = [
                    x.as_rate()
                    for doc in Document.objects.in_force_on(day).order_by("-number")[:1]
                    for x in doc.rates.all()
                ]
                for name in self.billed_classes():
                    printed = sum(x.rate for x in rows if name in x.classes and x.is_billed_on(day))
                    assert printed == self.rate(name, day), (name, day)

    def check_the_books(self):
        """By class, variance plus interest is collections plus the balance; and the journal is the ledger."""
        from calculations._journal.entries import journal_of

        journal = journal_of(self.utility.mechanism)
        assert journal.left_out == []
        balances, owed = defaultdict(Decimal), defaultdict(Decimal)
        for each in journal.ledger:
            name = self.heirs.get(each.service_class, each.service_class)
            balances[name] += each.amount
            owed[name] += each.amount if each.cause == "interest" else 0
        for (_, name), amount in self.billed.items():
            owed[self.heirs.get(name, name)] += TARGET - amount
        for name, amount in self.collected.items():
            owed[self.heirs.get(name, name)] -= amount
        assert owed == balances
        asked = {"rate_year": self.utility.year(self.month.year).pk}
        groups = compute(self.utility.mechanism.pk, "rdm", asked, by=self.utility.analyst).run.summary[
            "balances"
        ]
        for group, balance in groups.items():
            assert Decimal(balance) == sum(balances[x] for x in group.split(" and ") if x not in self.heirs)
        assert deferred(self.booked) + sum(each.amount for each in journal.due) == sum(balances.values())

    def check(self):
        self.check_billing()
        self.check_the_statement_on_file()
        self.check_the_books()

    def take(self, step, *arguments):
        if getattr(self, step)(*arguments):
            self.done[step] += 1
            self.check()

    def play(self, steps):
        self.take("bill", MONTHS[0])
        while self.month < MONTHS[-1]:
            for step in self.chance.sample(steps, 3):
                self.take(step)
            before = self.month
            if self.chance.random() < 0.12:
                self.take("regrouping")
            if self.month == before:
                self.take("bill", add_months(self.month, 1))
            if self.month.month == 12:
                self.take("annual")


STEPS = [
    "interim",
    "order",
    "suspension",
    "cancellation",
    "restatement",
    "correction",
    "closing",
    "conforming",
    "export",
]


@pytest.mark.parametrize("seed", shared_between_databases(SEEDS))
def test_billing_the_ledger_and_the_journal_agree_after_every_step(schedule, analyst, manager, clock, seed):
    options = {"once_a_year": False, "interim_amounts": ["0.01"], "compound": seed % 4 < 2}
    options["interest_balance"] = "average" if seed % 3 else "opening"
    percent = "4.35" if seed % 2 else 0
    utility = Utility(
        schedule, analyst, manager, clock, classes=("SC1", "SC2", "SC3"), percent=percent, **options
    )
    utility.options = options
    history = History(utility, seed)
    history.play(STEPS)
    assert len(history.done) >= 9, history.done
    assert not verify().problems
