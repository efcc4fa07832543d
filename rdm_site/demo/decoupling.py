"""Chained rate years of an invented mechanism, and the opening of the next."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO
from itertools import count, product

from calculations.decoupling import proposals
from calculations.decoupling.books import Books
from calculations.decoupling.filed import billed_rate
from calculations.decoupling.models import OpeningEntry, RecordedStatement
from calculations.decoupling.preparing import Request
from calculations.engine.money import cents, rounded
from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.inputs.services import confirm_upload, preview_upload
from calculations.intake.rdm_tables import TABLES
from calculations.mechanisms import services
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.mechanisms.presets import Preset
from calculations.runs.computing import compute
from calculations.runs.models import Run
from filings.audit.log import change
from filings.csvfiles import write_csv
from filings.notice.calendar import Calendar
from filings.staff.models import User
from filings.tariff.models import Schedule
from rdm_site.demo.figures import InventedClass, Row, billed_rows

_DEPOSIT_RATES = ("3.15", "4.20", "3.85", "3.40")
_INVENTED = "invented records"


@dataclass(frozen=True)
class Story:
    name: str
    preset: Preset
    classes: Sequence[InventedClass]
    off_percent: Sequence[int]  # how far each year's sales are from the forecast
    interim_in: int | None = None  # the year, from 0, that has an interim adjustment
    is_up_to_date: bool = True  # otherwise last month is left for the visitor to load


class InventedMechanism:
    """Its last whole rate year ended the month before last, and its statement can still be filed on time."""

    def __init__(
        self, story: Story, *, analyst: User, manager: User, schedule: Schedule, today: date
    ) -> None:
        self.story, self.analyst, self.manager = story, analyst, manager
        self.years = len(story.off_percent)
        self.first = add_months(month_of(today), -1 - 12 * self.years)
        self.first_effective = add_months(today + timedelta(days=40), 1 - 12 * (self.years - 1))
        self.numbers = count(1)
        self.mechanism = services.save_mechanism(
            by=analyst, mechanism=Mechanism(schedule=schedule, name=story.name)
        )

    def load(self) -> Run:
        """The last whole year's annual run. The earlier years' statements are entered as already filed."""
        self._set_up()
        for index, off_percent in enumerate(self.story.off_percent):
            year = self._open_year(index)
            months = year.months
            if index == 0:
                self._start_in_mid_life(year)
            if index == self.story.interim_in:
                self._bill(months[:7], off_percent)
                self._record_as_filed(self._run(Request(year.pk, "interim", months[8])))
                months = months[7:]
            self._bill(months, off_percent)
            run = self._run(Request(year.pk))
            if index < self.years - 1:
                self._record_as_filed(run)
        following = self._open_year(self.years)
        if self.story.is_up_to_date:
            self._bill(following.months[:1], 0)
        return run

    def _set_up(self) -> None:
        preset = self.story.preset
        terms = preset.terms(
            mechanism=self.mechanism, effective=self.first, annual_month=self.first_effective.month
        )
        terms.statement_notes += " This is a demonstration: the company and its rates are invented."
        services.add_terms(by=self.analyst, terms=terms, groups=preset.groups())
        years = range(self.first.year, self.first.year + self.years + 3)
        self._load("interest", [(date(year, 1, 1), _DEPOSIT_RATES[year % 4]) for year in years])
        months = months_through(self.first, add_months(self.first, 12 * self.years + 29))
        self._load_monthly("forecast", months, InventedClass.forecast)

    def _open_year(self, index: int) -> RateYear:
        first, effective = add_months(self.first, 12 * index), add_months(self.first_effective, 12 * index)
        year = RateYear(
            mechanism=self.mechanism,
            first=first,
            last=add_months(first, 11),
            effective=effective,
            plan_year=index + 1,
        )
        services.save_part(by=self.analyst, part=year)
        if index == 0 or not self.story.preset.terms().targets_repeat:
            self._load_monthly("targets", year.months, InventedClass.target)
        if self.story.classes[0].customers:
            self._load_monthly("customers", year.months, InventedClass.count)
        return year

    def _start_in_mid_life(self, year: RateYear) -> None:
        """With a balance of about 1% of a year's revenue, and the rate that was filed to recover it."""
        balances, rates = {}, {}
        for group in self.story.preset.groups():
            classes = [each for each in self.story.classes if each.name in group.classes]
            rate = rounded(Decimal(classes[0].price) / 60, group.decimals)
            rates[group.name] = f"{rate:f}"
            balances[group.name] = f"{cents(rate * 12 * sum(each.quantity for each in classes)):f}"
        common = {"mechanism": self.mechanism, "evidence": _INVENTED}
        self._approve(OpeningEntry(rate_year=year, figures=balances, **common))
        span = {"effective": add_months(year.effective, -12), "last_month": add_months(year.effective, -1)}
        self._approve(RecordedStatement(number=next(self.numbers), figures=rates, **span, **common))

    def _bill(self, months: Sequence[date], off_percent: int) -> None:
        self._load("billed", billed_rows(self.story.classes, months, off_percent), months)
        statements = Books(self.mechanism).statements
        self._load_monthly(
            "rdm_billed",
            months,
            lambda each, month: cents(
                each.sales(month, off_percent) * billed_rate(statements, each.name, month)
            ),
        )

    def _run(self, request: Request) -> Run:
        computed = compute(self.mechanism.pk, "rdm", request.as_asked(), by=self.analyst)
        with change(self.analyst):
            return computed.store()

    def _record_as_filed(self, run: Run) -> None:
        recorded = proposals.as_already_filed(run)
        recorded.number, recorded.filed_on = next(self.numbers), run.file_by(Calendar())
        self._approve(recorded)

    def _approve(self, proposal: proposals.P) -> None:
        proposals.propose(by=self.analyst, proposal=proposal)
        proposals.decide(by=self.manager, proposal=proposal, approve=True)

    def _load_monthly(
        self, table: str, months: Sequence[date], value: Callable[[InventedClass, date], object]
    ) -> None:
        rows = [
            (iso_month(month), each.name, value(each, month))
            for month, each in product(months, self.story.classes)
        ]
        self._load(table, rows, months)

    def _load(self, table: str, rows: Iterable[Row], months: Sequence[date] = ()) -> None:
        name = f"invented-{table}{f'-from-{iso_month(months[0])}' if months else ''}.csv"
        file = BytesIO(write_csv(TABLES[table].header, rows))
        upload = preview_upload(by=self.analyst, subject=self.mechanism, table=table, file=file, name=name)
        confirm_upload(by=self.analyst, upload=upload)
