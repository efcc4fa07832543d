"""One charge's figures as they stand today, month by month, and what they lack."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property

from calculations.engine.cost_recovery import _months_named
from calculations.engine.entries import Entry, Origin
from calculations.engine.interest import deposit_rate
from calculations.engine.months import last_day
from calculations.inputs.models import InputRow
from calculations.intake._surcharge_tables import COLLECTIONS, COST_FORECAST, COSTS, FORECAST
from calculations.recoveries._surcharges.billed import Record
from calculations.recoveries._surcharges.declared import PartKind
from calculations.recoveries._surcharges.models import (
    Allocator,
    ApprovedSum,
    InterestRate,
    Surcharge,
    SurchargeTerms,
)
from filings.formats import dollars, listed, long_date
from filings.names import folded


def _by_month(entries: Iterable[Entry]) -> dict[date, list[Entry]]:
    found = defaultdict(list)
    for entry in entries:
        found[entry.month].append(entry)
    return found


class Inputs:
    def __init__(self, charge: Surcharge, record: Record) -> None:
        self.charge, self.record = charge, record

    @cached_property
    def tables(self) -> dict[str, list[Entry]]:
        tables = InputRow.objects.filter(upload__subject=self.charge.pk).current()
        if lender := self.charge.forecast_of_id:
            lent = InputRow.objects.filter(upload__subject=lender, upload__table=FORECAST.name).current()
            ours = self._our_names
            tables[FORECAST.name] = [
                Entry(x.month, ours[folded(x.service_class)], x.label, x.value, origin=x.origin)
                for x in lent[FORECAST.name]
                if folded(x.service_class) in ours
            ]
        return tables

    @cached_property
    def sums(self) -> list[ApprovedSum]:
        return list(self.charge.sums.filter(withdrawn=False))

    @cached_property
    def _indexed(self) -> dict[str, dict[date, list[Entry]]]:
        return {name: _by_month(entries) for name, entries in self.tables.items()}

    @cached_property
    def _instalments(self) -> dict[date, list[Entry]]:
        return _by_month(
            Entry(
                month,
                "",
                each.part,
                amount,
                f"Instalment {number} of {each.months} of {dollars(each.amount)}",
                Origin(each.authority),
            )
            for each in self.sums
            for number, (month, amount) in enumerate(each.instalments(), 1)
        )

    @cached_property
    def _our_names(self) -> dict[str, str]:
        groups = (group for terms in self.charge.dated_terms for group in terms.group_rows)
        return {folded(name): name for group in groups for name in group.members}

    def rows(self, table: str, months: Iterable[date]) -> list[Entry]:
        return [entry for month in months for entry in self._indexed.get(table, {}).get(month, ())]

    def instalments(self, months: Iterable[date]) -> list[Entry]:
        return [entry for month in months for entry in self._instalments.get(month, ())]

    def parts_in(self, month: date, *kinds: PartKind) -> list[str]:
        return [each.name for each in self.charge.terms_on(last_day(month)).part_rows if each.kind in kinds]

    def actual_costs(self, months: Sequence[date]) -> list[Entry]:
        return self.instalments(months) + self.rows(COSTS.name, months)

    def costs_to_come(self, months: Sequence[date]) -> list[Entry]:
        """A lagged part has none: its costs are known only once they are in a period."""
        forecast = self.rows(COST_FORECAST.name, months)
        counted = (x for x in forecast if x.label in self.parts_in(x.month, PartKind.FORECAST))
        return [*self.instalments(months), *counted]

    def missing_in_period(self, months: Sequence[date]) -> Iterator[str]:
        """The method takes an absent row for nothing, and so would pass over a month never loaded."""
        costs, collections = defaultdict(list), defaultdict(list)
        for month in months:
            loaded = {each.label for each in self.rows(COSTS.name, [month])}
            for part in self.parts_in(month, PartKind.FORECAST, PartKind.LAGGED):
                if part not in loaded:
                    costs[part].append(month)
            loaded = {each.service_class for each in self.rows(COLLECTIONS.name, [month])}
            for name in self._classes_billed(month):
                if name not in loaded:
                    collections[name].append(month)
        yield from _missing("no actual cost of", costs, "Load 0 for a month that had none.")
        yield from _missing("no collections from", collections, "A rate was billed then.")

    def missing_to_come(self, months: Sequence[date]) -> Iterator[str]:
        absent = defaultdict(list)
        for month in months:
            loaded = {each.label for each in self.rows(COST_FORECAST.name, [month])}
            for part in self.parts_in(month, PartKind.FORECAST):
                if part not in loaded:
                    absent[part].append(month)
        yield from _missing("no forecast cost of", absent, "Load 0 for a month that will have none.")

    def _classes_billed(self, month: date) -> Iterator[str]:
        """A standby class may have no customer, so it counts from its first collection on."""
        for group in self.charge.terms_on(last_day(month)).group_rows:
            for name in group.members:
                is_expected = name in group.classes or self._first_collected.get(name, date.max) < month
                days = (month, last_day(month)) if is_expected else ()
                if any(x.rate for day in days for x in self.record.rates(self.charge, name, day)):
                    yield name

    @cached_property
    def _first_collected(self) -> dict[str, date]:
        return {x.service_class: x.month for x in reversed(self.tables[COLLECTIONS.name]) if x.value}

    def sums_no_longer_due(self, months: Sequence[date]) -> Iterator[str]:
        for each in self.instalments(months):
            if each.label not in self.parts_in(each.month, PartKind.FIXED):
                yield (
                    f"An approved sum of {each.label} still has instalments, and the terms no longer take "
                    "approved sums for that part. Shorten or withdraw the sum, or correct the terms."
                )

    @cached_property
    def allocators(self) -> list[Allocator]:
        names = {part.allocator for terms in self.charge.dated_terms for part in terms.part_rows} - {""}
        company = self.charge.schedule.company_id
        return (
            list(Allocator.objects.filter(company=company, name__in=names, withdrawn=False)) if names else []
        )

    def shares(self, terms: SurchargeTerms, days: Collection[date]) -> list[Entry]:
        """The versions in force on those days. With none, the earliest, for the engine to say so."""
        used: dict[Allocator, None] = {}
        for name in dict.fromkeys(part.allocator for part in terms.part_rows if part.allocator):
            versions = [each for each in self.allocators if each.name == name]
            for day in sorted(days):
                used |= dict.fromkeys([x for x in versions if x.effective <= day][-1:] or versions[:1])
        return [entry for each in used for entry in self.entries_of(each)]

    def entries_of(self, allocator: Allocator) -> Iterator[Entry]:
        origin = Origin(f"{allocator}: {allocator.source}")
        for name, percent in allocator.percents.items():
            if percent or folded(name) in self._our_names:
                ours = self._our_names.get(folded(name), name)
                yield Entry(allocator.effective, ours, allocator.name, percent, origin=origin)

    @cached_property
    def interest_series(self) -> dict[str, list[Entry]]:
        names = {terms.interest_series for terms in self.charge.dated_terms} - {""}
        company, found = self.charge.schedule.company_id, defaultdict(list)
        for each in InterestRate.objects.filter(company=company, name__in=names, withdrawn=False):
            origin = Origin(f"{each.name}: {each.source}")
            found[each.name].append(Entry(each.effective, "", "", each.percent, origin=origin))
        return found

    def interest(self, terms: SurchargeTerms, months: Sequence[date]) -> list[Entry]:
        rates = self.interest_series.get(terms.interest_series, [])
        return list(dict.fromkeys(filter(None, (deposit_rate(rates, month) for month in months))))

    def missing_of_the_company(self, terms: SurchargeTerms, earning: Sequence[date]) -> Iterator[str]:
        known = {each.name for each in self.allocators}
        for name in dict.fromkeys(x.allocator for x in terms.part_rows if x.allocator not in ("", *known)):
            yield f"The allocator {name} has no percents yet."
        if terms.interest_series and earning and not self.interest(terms, earning[:1]):
            yield f"The interest series {terms.interest_series} has no rate on {long_date(earning[0])}."


def _missing(what: str, months: dict[str, list[date]], advice: str) -> Iterator[str]:
    """One sentence for all the names that lack the same months."""
    names = defaultdict(list)
    for name, own in months.items():
        names[tuple(own)].append(name)
    verb = "are" if "collections" in what else "is"
    for absent, each in names.items():
        yield f"There {verb} {what} {listed(each)} for {_months_named(absent)}. {advice}"
