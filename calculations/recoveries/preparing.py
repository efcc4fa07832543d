"""From stored terms and uploads to the engine's case."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, cast

from calculations.engine._part_months import PartRate, days_in
from calculations.engine.cost_recovery import Case, Purpose, Terms, reconcile
from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import InterestMethod, deposit_rate
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.inputs.models import InputRow
from calculations.intake._group_tables import BY_GROUP, tables_of
from calculations.recording.services import statements_of
from calculations.recoveries._discount import starting_discount
from calculations.recoveries._factor_refunds import APPROVED_REFUNDS, Refund, with_refunds
from calculations.recoveries._groups import groups_in
from calculations.recoveries._lines import FiledLines
from calculations.recoveries.models import Period, Recovery
from calculations.recoveries.statement import STATEMENT_TYPES
from calculations.runs.methods import Asked
from calculations.runs.models import Run
from filings.formats import long_date
from filings.notice.calendar import ONE_DAY
from filings.refusal import Refusal
from filings.statements.in_effect import RatesInEffect, rates_in_effect
from filings.tariff.models import Document, Schedule


def filed_rates(schedule: Schedule, purpose: Purpose) -> RatesInEffect:
    """Every rate that a statement of that purpose's usual type has put in effect."""
    return _of_series(schedule, STATEMENT_TYPES[purpose])


def _of_series(schedule: Schedule, series: str) -> RatesInEffect:
    return rates_in_effect(schedule=schedule, first=date.min, last=date.max, statement_type=series)


class Preparer:
    """Reads a reconciliation's rows once, and builds any of its cases."""

    def __init__(self, recovery: Recovery) -> None:
        self.recovery = recovery
        self.periods = {each.pk: each for each in recovery.periods.all()}
        self.tables = InputRow.objects.filter(upload__subject=recovery).current()
        self._closing: dict[Period, Decimal] = {}

    def __call__(self, asked: Asked) -> Case:
        if asked["period"] not in self.periods or asked["purpose"] not in self.recovery.purposes:
            raise Refusal(f"{self.recovery} has no such calculation.")
        period = self.periods[asked["period"]]
        terms = self._terms(period, Purpose(asked["purpose"]))
        if "effective" in asked:
            terms = replace(terms, effective=date.fromisoformat(asked["effective"]))
        if before := period.carries_from(self.periods.values()):
            terms = replace(terms, opening_balance=self._carried(before, period), carried_from=str(before))
        # From this day until the new rate starts, what is billed goes toward the same balance.
        since = add_months(terms.last, 1) if self._has_earlier_rates(terms) else None
        if "corrects" in asked:
            corrected, began = self._corrected(period, asked["corrects"], terms)
            terms, since = replace(terms, corrects=str(corrected)), since or began
        running = list(self._billed(terms, since, terms.effective - ONE_DAY)) if since else []
        whole = [each.rate for each in running if each.days == days_in(each.rate.month)]
        rated = {each.rate.month for each in running}
        tables: dict[str, Any] = {
            field: _used(field, self._rows(terms, field), terms, rated) for field in tables_of(terms)
        }
        case = Case(
            terms,
            **tables,
            required=tuple(x for x in self._rows(terms, "owed") if x.month in terms.forward_months),
            earlier_rates=(*self._rates_in_ledger(terms), *whole),
            part_rates=tuple(each for each in running if each.days < days_in(each.rate.month)),
        )
        if since and terms.corrects:
            case = self._with_actuals(case, since, rated)
        if self.recovery.is_billed_in_gsc:
            case = with_refunds(case, self._refunds, is_first=before is None)
        return case

    def _rows(self, terms: Terms, field: str) -> list[Entry]:
        """Periods overlap in their months ahead, so a table can also have rows of another's groups."""
        if not (terms.groups and field in BY_GROUP):
            columns = tables_of(terms).get(field)  # the therms billed of a gas cost correction have none
            return self.tables[columns.name if columns else field]
        names = {each.name for each in terms.groups}
        return [each for each in self.tables[BY_GROUP[field].name] if each.service_class in names]

    @cached_property
    def statements(self) -> list[tuple[Document, Run]]:
        return statements_of(self.recovery)

    @cached_property
    def _refunds(self) -> list[Refund]:
        return [each for find in APPROVED_REFUNDS for each in find(self.recovery.schedule)]

    def _refunds_missed(self, period: Period | None = None) -> list[Refund]:
        """Those that the GSC did not carry in full, and that the period, or else the last, takes up."""
        period = period or next(reversed(self.periods.values()), None)
        if period is None or not self.recovery.is_billed_in_gsc:
            return []
        return [
            x for x in self._refunds if x.missed and x.case.terms.first <= period.last < x.missed[-1].month
        ]

    def _corrected(self, period: Period, number: int, terms: Terms) -> tuple[Document, date]:
        """The statement, and the day on which the period's first statement took effect."""
        filed = [
            statement
            for statement, run in self.statements
            if run.asked["period"] == period.pk and statement.state == Document.State.FILED
        ]
        corrected = next((each for each in filed if each.number == number), None)
        if corrected is None:
            raise Refusal(f"No statement numbered {number} stands filed for {period}.")
        earliest = min(corrected.effective, corrected.starts or corrected.effective)
        if not earliest <= terms.effective <= terms.until:
            span = f"{long_date(earliest)} through {long_date(terms.until)}"
            raise Refusal(f"A correction of {corrected} takes effect from {span}.")
        if self.recovery.is_billed_in_gsc and terms.effective.day != 1:
            raise Refusal("The rate is billed in each month's GSC, so its correction starts on the 1st.")
        return corrected, min(each.starts or each.effective for each in filed)

    def _with_actuals(self, case: Case, since: date, rated: set[date]) -> Case:
        """A month's revenue is one figure, so it serves only where all of it is to be allowed for."""
        terms = case.terms
        months = list(months_through(month_of(since), add_months(terms.effective, -1)))
        if months and any(self._billed(terms, months[0], since - ONE_DAY)):
            del months[0]
        # GSC revenue is the whole charge, of which this rate is a part.
        revenue = [] if terms.purpose == Purpose.GAS_COST else self.tables["recovered"]
        collected = tuple(each for each in revenue if each.month in months)
        unbilled = rated - {each.month for each in collected}
        sold = tuple(each for each in self._rows(terms, "sales") if each.month in unbilled)
        return replace(case, collected=collected, sold=sold)

    def _carried(self, before: Period, period: Period) -> Decimal:
        """From today's inputs, so that a restated period reaches every later one."""
        if period.first != add_months(before.last, 1):
            raise Refusal(f"The balance of {before} cannot be carried: open a period for the months between.")
        if period.opening_balance:
            raise Refusal(f"The opening balance is carried from {before}. Set the one in the terms to zero.")
        if before not in self._closing:
            try:
                case = self({"period": before.pk, "purpose": self.recovery.charge})
                self._closing[before] = reconcile(case).balance
            except Refusal as refusal:
                cause = f"The opening balance is carried from {before}, which is not ready."
                raise Refusal(cause, *refusal.problems) from refusal
        return self._closing[before]

    @cached_property
    def _lines(self) -> FiledLines:
        return FiledLines(_of_series(self.recovery.schedule, self.recovery.series))

    @cached_property
    def _filed(self) -> RatesInEffect:
        """Less any unit charges that the same statements set."""
        if self.recovery.charge != Recovery.Charge.MFC:
            return self._lines.found
        return self._lines.reconciliations(list(self.periods.values()))

    def _has_earlier_rates(self, terms: Terms) -> bool:
        return not self.recovery.is_por and bool(terms.carried_from or terms.opening_balance)

    def _rates_in_ledger(self, terms: Terms) -> list[Entry]:
        """GSC revenue has the earlier rate in it already. The MFC's is loaded apart, for these months."""
        if terms.purpose != Purpose.MFC or not self._has_earlier_rates(terms):
            return []
        billed = self._billed(terms, terms.first, last_day(terms.last))
        return list({each.rate.month: each.rate for each in billed}.values())

    def _billed(self, terms: Terms, first: date, last: date) -> Iterator[PartRate]:
        """Each filed rate between those days, month by month."""

        def rate_on(day: date) -> Entry | None:
            if rate := self._filed.sole_rate(day, terms.unit):
                return Entry(month_of(day), "", rate.statement, rate.rate, origin=Origin(rate.statement))
            return None

        days = (first + timedelta(days=step) for step in range((last - first).days + 1))
        for rate, run in groupby(days, key=rate_on):
            if rate:
                yield PartRate(rate, len(list(run)))

    def _terms(self, period: Period, purpose: Purpose) -> Terms:
        schedule = self.recovery.schedule
        interest = InterestMethod(cast(Any, period.interest_balance), period.compound, period.tax_percent)
        groups = groups_in(period.groups)
        terms = Terms(
            purpose=purpose,
            company=schedule.company.name,
            schedule=schedule.number,
            service=schedule.service,
            authority=period.authority,
            first=period.first,
            last=period.last,
            effective=period.effective,
            until=period.until,
            unit=period.unit,
            decimals=period.decimals,
            notice_days=period.notice_days,
            notice_basis=period.notice_basis,
            classes=tuple(period.classes or (name for each in groups for name in each.classes)),
            statement_type=self.recovery.statement_type,
            groups=groups,
            forward_from=month_of(period.effective) if period.sets_unit_charges else None,
            opening_balance=period.opening_balance or ZERO,
            interest=interest if period.earns_interest and purpose != Purpose.POR_CHARGE else None,
        )
        if purpose != Purpose.POR_TRUE_UP:
            return terms
        discount, source = starting_discount(period, self.periods.values())
        # Leaf 127.46.3, 15.C: the discount rate changes on the day after the charge ends.
        effective = period.until + ONE_DAY
        return replace(
            terms,
            effective=effective,
            until=last_day(add_months(month_of(effective), 11)),
            decimals=period.discount_decimals,
            notice_days=None,
            discount_percent=discount,
            discount_from=source,
        )


def _used(field: str, entries: list[Entry], terms: Terms, rated: set[date]) -> tuple[Entry, ...]:
    """Only what the calculation reads, so that another period's upload leaves this one's runs current."""
    if field == "interest":
        rates = (deposit_rate(entries, month) for month in terms.months if terms.interest)
        return tuple(dict.fromkeys(filter(None, rates)))
    if field == "unit_charges":
        opening = {(x.service_class, x.label): x for x in entries if x.month <= terms.first}
        return (*opening.values(), *(each for each in entries if terms.first < each.month <= terms.last))
    months = terms.months
    if field == "forecast":
        months = (*rated, *terms.forecast_months, *terms.forward_months)
    return tuple(each for each in entries if each.month in months)
