"""What each charge of a statement was billed at, from the one record of filed rates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from calculations.engine._surcharge.case import StatementCase
from calculations.engine._surcharge.result import StatementResult
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.timing import Filed
from filings._classes import ALL_CLASSES, OTHER_CLASSES, means_all
from filings._units import unit_key
from filings.formats import listed
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from filings.statements.in_effect import RateInEffect, RatesInEffect, Unknown, rates_in_effect


@dataclass(frozen=True)
class Billed:
    rate: Decimal
    unit: str
    source: str


def holds_on(each: RateInEffect | Unknown, day: date) -> bool:
    return each.starts <= day <= (each.ends or day)


def paid_by(name: str, rates: Sequence[RateInEffect]) -> list[RateInEffect]:
    """Of one statement type on one day: in each unit, the class's own rate or else the general one."""
    general = {unit_key(x.unit): x for x in rates if x.service_class in (ALL_CLASSES, OTHER_CLASSES)}
    own = {unit_key(x.unit): x for x in rates if folded(x.service_class) == folded(name)}
    return list((general | own).values())


class Record:
    def __init__(self, lead: Surcharge, filed: Sequence[Filed], charges: Sequence[Surcharge]) -> None:
        self.lead, self.charges = lead, charges
        self.filed = {each.statement.pk: each for each in filed}
        self._days: dict[date, list[RateInEffect]] = {}

    @cached_property
    def _found(self) -> RatesInEffect:
        lead = self.lead
        return rates_in_effect(
            schedule=lead.schedule, first=date.min, last=date.max, statement_type=lead.type
        )

    def doubts_on(self, day: date) -> Iterator[str]:
        """Why what is billed that day cannot be told. A day with no statement has no rate, which is clear."""
        yield from (x.message for x in self._found.unknown if x.kind != "not_filed" and holds_on(x, day))

    def stray_lines_on(self, day: date) -> Iterator[str]:
        """A statement that was only typed in is read by its lines' names."""
        for each in self._on(day):
            filed = self.filed.get(each.document or 0)
            if filed and not filed.run and not self._is_alone(each):
                labels = dict.fromkeys(row.label for row in filed.statement.rates.all())
                stray = [x for x in labels if not any(_is_of(x, charge) for charge in self.charges)]
                if len(stray) < len(labels):  # beside named lines, a total is as it should be
                    stray = [x for x in stray if not folded(x).startswith("total")]
                if stray:
                    yield (
                        f"{each.statement} has a line for {listed(stray)}, which is none of "
                        f"{listed(self.charges)}. Name each line as its charge is named, or what each has "
                        "collected cannot be told."
                    )

    def last_day_before(self, day: date) -> date:
        """On which anything was billed."""
        ends = (min(x.ends or day, day - ONE_DAY) for x in self._found.rates if x.starts < day)
        return max(ends, default=day - ONE_DAY)

    def rates(self, charge: Surcharge, name: str, day: date) -> list[Billed]:
        """A class's rates that day, one for each unit."""
        if not (totals := paid_by(name, self._on(day))):
            return []
        filed, source = self.filed.get(totals[0].document or 0), totals[0].statement
        if filed and filed.run:
            return [Billed(*each, source) for each in _of_run(filed.run.case, filed.run.result, charge, name)]
        if filed is None or self._is_alone(totals[0]):
            return [Billed(x.rate, x.unit, source) for x in totals] if charge == self.lead else []
        sums: dict[str, Decimal] = defaultdict(Decimal)
        for row in filed.statement.rates.all():
            is_theirs = all(map(means_all, row.classes)) or folded(name) in map(folded, row.classes)
            if is_theirs and _is_of(row.label, charge) and row.starts <= day <= (row.ends or day):
                sums[row.unit] += row.rate
        return [Billed(rate, unit, source) for unit, rate in sums.items()]

    def _on(self, day: date) -> list[RateInEffect]:
        if day not in self._days:
            self._days[day] = [each for each in self._found.rates if holds_on(each, day)]
        return self._days[day]

    def _is_alone(self, rate: RateInEffect) -> bool:
        return not any(each != self.lead and each.begins <= (rate.ends or date.max) for each in self.charges)


def _is_of(label: str, charge: Surcharge) -> bool:
    """An itemized charge's lines are named “Charge: part”."""
    return folded(charge.name) in (folded(label), folded(label.partition(":")[0]))


def _of_run(
    case: StatementCase, result: StatementResult, charge: Surcharge, name: str
) -> Iterator[tuple[Decimal, str]]:
    for own, figures in zip(case.charges, result.charges, strict=True):
        if own.charge == charge.pk:
            for group, worked in zip(own.terms.groups, figures.groups, strict=True):
                for each, rate in zip(group.rates, (worked.rate, *worked.derived), strict=True):
                    if folded(name) in map(folded, each.classes):
                        yield rate, each.unit
