"""What earlier statements collected, against their rates and the balance that they were set to collect."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import combinations

from calculations.engine._tie_outs.evidence import Evidence
from calculations.engine._tie_outs.report import TERMS, Cell, Rule, Tally
from calculations.engine._tie_outs.series import Fit, Series, Values, by_class, near, same_season, values_of
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months, month_of, months_through
from calculations.engine.rdm._continuing import payers
from calculations.engine.rdm.case import CURRENT, PRIOR, Case, ContinuingRate
from calculations.engine.rdm.result import GroupResult, Period
from filings._units import scale_of
from filings.formats import month_name, rate

_READS = ("collections", "forecast")
_ADVICE = "Look for a reversed sign, rows doubled or dropped, or a wrong rate or unit."
_FILED = Rule("collections.rate", "Collections against the filed rate times the quantity", _ADVICE, _READS)
_CONTINUING = Rule(
    "collections.rate", "Collections against the continuing rate times the forecast", _ADVICE, _READS
)
_MONTHS = Rule("collections.month", "Collections against their other months", _ADVICE, (*_READS, "targets"))
_SIZE = Rule("collections.large", "Collections against the most that a rate should bill", _ADVICE, _READS)
_OPENING = Rule(
    "opening.collected",
    "The opening balance against what earlier statements collect of it",
    "Check the balance and its sign, and that all collections are loaded.",
    (*_READS, TERMS),
)
_RUNS_ON = Rule("rate.continuing", "Continuing rates against the rate year", "", (*_READS, TERMS))
_SLIGHT = Decimal("0.0002")  # of revenue: too little to move a printed rate
_OVERHANG = 4  # months of this rate year that last year's interim can be billed in


def tie_filed_rates(
    tally: Tally,
    collections: Sequence[Entry],
    evidence: Evidence,
    forecast: Iterable[Entry],
    units: Mapping[str, str],
    months: Iterable[date] = (),
) -> set[tuple[str, date]]:
    """Gives the classes and months that hold. With `months`, a rate billed in one must collect something."""
    explained = set()
    limits, collected, due = evidence.thresholds, by_class(collections), set(months)
    sales, forecasts = by_class(evidence.sales), by_class(forecast)
    if not evidence.filed_rates:
        tally.skip(_FILED, "the filed rates are not at hand.")
    for name, rates in by_class(evidence.filed_rates).items():
        rows = collected.get(name, {})
        for month in sorted(rows.keys() | (rates.keys() & due)):
            percent = limits.billing_percent
            if month in sales.get(name, {}):
                quantity: Decimal | None = sales[name][month].value
            else:
                quantity = same_season(values_of(forecasts.get(name, {})), month)
                percent = limits.collections_percent + limits.weather_for(units.get(name, ""))
            if quantity is None:
                tally.skip(_FILED, "there is neither a billed quantity nor a forecast.", name)
                continue
            now = rates[month].value if month in rates else ZERO
            before = rates.get(add_months(month, -1))
            # Bills that straddle a change are prorated, so the month lies between the two rates.
            quantity /= scale_of(units.get(name, ""))
            ends = (now * quantity, (before.value if before else now) * quantity)
            value = rows[month].value if month in rows else ZERO
            slack = max(map(abs, ends)) * percent / 100 + limits.control_dollars
            held = min(ends) - slack <= value <= max(ends) + slack
            cell = Cell.of("collections", rows[month]) if month in rows else Cell("collections", name, month)
            tally.record(_FILED, cell, value, ends[0], held, owed=ends[0] - value)
            if held:
                explained.add((name, month))
    return explained


@dataclass
class Collections:
    """One group's, with nothing but the case to go on."""

    tally: Tally
    limits: Thresholds
    case: Case
    period: Period
    result: GroupResult
    forecast: Mapping[str, Values]
    targets: Mapping[str, Values]
    explained: Collection[tuple[str, date]] = ()  # by the filed rate, however large that is

    def tie(self) -> None:
        for account in (PRIOR, CURRENT):
            for name, rows in self._rows[account].items():
                self._tie_months(account, name, rows)
        self._tie_rates()
        self._tie_dates()
        self._tie_opening()

    @cached_property
    def _rows(self) -> dict[str, dict[str, Series]]:
        classes, months = self.result.group.classes, self.period.months
        own = [e for e in self.case.collections if e.service_class in classes and e.month in months]
        return {account: by_class(e for e in own if e.label == account) for account in (PRIOR, CURRENT)}

    @cached_property
    def _month(self) -> Decimal:
        """An average month's target."""
        return abs(self.result.target) / max(len(self.period.target_months), 1)

    @property
    def _scale(self) -> int:
        return scale_of(self.result.group.unit)

    @cached_property
    def _renewal(self) -> date:
        """When the next annual rate starts. A correction keeps the date of the statement that it corrects."""
        terms = self.case.terms
        if terms.corrects and self.period.kind == "annual":
            return add_months(terms.corrects.last_month, 1 - terms.recovery_months)
        return month_of(terms.effective)

    @cached_property
    def _since(self) -> date:
        """When the last annual statement took effect. Before that an older rate was billed."""
        return max(add_months(self._renewal, -self.case.terms.recovery_months), self.case.terms.first)

    def _pattern(self, name: str, months: Iterable[date]) -> dict[date, Decimal]:
        """What collections rise and fall with: the forecast, or failing one the target."""
        months = list(months)
        for values in (self.forecast.get(name, {}), self.targets.get(name, {})):
            found = {m: size for m in months if (size := same_season(values, m)) is not None}
            if len(found) == len(months):
                break
        return found

    def _fit(self, account: str, name: str) -> Fit | None:
        rows = self._rows[account][name]
        start = self._since if account == PRIOR else min(rows)
        # A class that has opened or closed has no target outside its months.
        billing = self.targets.get(name) or self.period.months
        months = [month for month in self.period.months if month >= start and month in billing]
        values = {month: rows[month].value if month in rows else ZERO for month in months}
        return Fit.of(values, self._pattern(name, months))

    def _tie_months(self, account: str, name: str, rows: Series) -> None:
        targets, limits = self.targets.get(name, {}), self.limits
        for month, entry in rows.items():
            if target := max(abs(targets.get(month, ZERO)), self._share(name)):
                most = (target * limits.surcharge_percent / 100).copy_sign(entry.value)
                held = abs(entry.value) <= abs(most) or (name, month) in self.explained
                self.tally.record(_SIZE, Cell.of("collections", entry), entry.value, most, held)
        fit = self._fit(account, name)
        if fit is None or len(fit.gaps) < 3:
            self.tally.skip(_MONTHS, "a rate was billed for fewer than three months.", name)
            return
        percent = limits.collections_percent + limits.weather_for(self.result.group.unit)
        settled = max(self._since, add_months(self.case.terms.first, _OVERHANG - 1))
        early = [month for month in targets if month < min(fit.gaps)] if account == PRIOR else []
        changing = True
        for month, size in self._pattern(name, [*early, *fit.gaps]).items():
            value, expected = rows[month].value if month in rows else ZERO, size * fit.level
            held = near(value, expected, percent) or abs(value - expected) <= self._month * _SLIGHT
            held = held or (month in fit.gaps and fit.is_scatter(month, limits.scatter))
            # Until the usual rate is first seen, an older one or a part month explains a modest difference.
            seen = near(value, expected, limits.month_percent) or (held and month >= self._since)
            changing = changing and not seen and month <= (settled if account == PRIOR else min(rows))
            if changing and not held:
                held = abs(value - expected) * 100 <= abs(targets.get(month, ZERO)) * limits.rate_move_percent
            cell = (
                Cell.of("collections", rows[month])
                if month in rows
                else Cell("collections", name, month, account)
            )
            self.tally.record(_MONTHS, cell, value, expected, held, owed=expected - value)

    def _share(self, name: str) -> Decimal:
        targets = self.targets.get(name, {})
        return abs(total(targets.values())) / max(len(targets), 1)

    def _tie_rates(self) -> None:
        group, through = self.result.group, self.period.through
        for name in group.classes:
            live = [
                each for each in group.continuing if each.through >= through and name in payers(each, group)
            ]
            for account in (PRIOR, CURRENT):
                rows = self._rows[account].get(name, {})
                candidates = self._candidates(account, name, live)
                start = self._since if account == PRIOR else min(rows, default=through)
                months = [month for month in self.targets.get(name, {}) if month >= start]
                # The first month of a rate is billed in part.
                months = months[1:] if len(months) > 1 else months
                sizes = [same_season(self.forecast.get(name, {}), month) for month in months]
                if not candidates or not months or None in sizes:
                    if rows:
                        self.tally.skip(
                            _CONTINUING, f"no rate of the {account} account is listed, or no forecast.", name
                        )
                    continue
                value = total(rows[month].value for month in months if month in rows)
                quantity = total(size for size in sizes if size) / self._scale
                expected = min((each * quantity for each in candidates), key=lambda each: abs(each - value))
                percent = self.limits.collections_percent
                if len(months) < _OVERHANG:
                    percent += self.limits.weather_for(group.unit)
                if rows and (fit := self._fit(account, name)):
                    percent = fit.total_percent(percent)
                held = near(value, expected, percent) or abs(value - expected) <= self._month * _SLIGHT
                cell = Cell("collections", name, label=account)
                if rows:
                    cell = replace(cell, origin=next(iter(rows.values())).origin)
                self.tally.record(_CONTINUING, cell, value, expected, held, owed=expected - value)

    def _candidates(self, account: str, name: str, live: Sequence[ContinuingRate]) -> list[Decimal]:
        """The terms need not say which rate is this year's interim, so each possible reading is tried."""
        has_interim = self.period.through in self._rows[CURRENT].get(name, {})
        last_annual = add_months(self._renewal, -1)
        unmarked = [each for each in live if each.account != CURRENT]
        annual = [each for each in unmarked if each.through == last_annual]
        if account == CURRENT:
            marked = [each for each in live if each not in unmarked]
            others = [each for each in live if each not in annual]
            if not has_interim:
                return []
            if marked or not annual:
                return [total(each.rate for each in marked)] if marked else []
            return [each.rate for each in (others or (annual if len(annual) > 1 else []))]
        if not annual or (name not in self._rows[PRIOR] and not self.result.group.opening_balance):
            return []
        pool = annual if has_interim else unmarked
        sets = (each for size in (1, 2, 3) for each in combinations(pool, size))
        return [total(x.rate for x in each) for each in sets if any(x in annual for x in each)]

    def _tie_dates(self) -> None:
        group, period = self.result.group, self.period
        if period.kind != "annual" or not (recovery := self.result.recovery):
            return
        cell = Cell(TERMS, group.name, label="continuing")
        price = self._month * len(period.recovery) / recovery.quantity * self._scale
        most = price * self.limits.surcharge_percent / 100
        longest = max(self.case.terms.recovery_months, 12) - 2
        for each in group.continuing:
            if (
                not period.through
                <= each.through
                < add_months(max(self._renewal, period.recovery[0]), longest)
            ):
                sentence = f"The continuing rate of {group.name}, {rate(each.rate)}, ends in "
                sentence += f"{month_name(each.through)}. Is the year right?"
                self.tally.record(_RUNS_ON, cell, each.rate, ZERO, False, measure="price", sentence=sentence)
            elif most:
                self.tally.within(_RUNS_ON, cell, each.rate, (-most, most), "price")
        last = self.result.ledger[-1].prior_collected
        if period.gap and not group.continuing and abs(last) > self._month * _SLIGHT * 10:
            sentence = f"{group.name} was still billed an earlier rate in {month_name(period.through)}, "
            sentence += "but its terms list no continuing rate."
            self.tally.record(
                _RUNS_ON, cell, ZERO, last, False, owed=last * len(period.gap), sentence=sentence
            )

    def _tie_opening(self) -> None:
        """The last annual rate was set to bring the balance to nothing by the time the next one starts."""
        group = self.result.group
        if self.period.through < self._since or not self._month:
            self.tally.skip(_OPENING, "the last annual rate has not been billed yet.", group.name)
            return
        ahead = months_through(add_months(self.period.through, 1), add_months(self._renewal, -1))
        collected = total(month.prior_collected for month in self.result.ledger)
        fits = {name: fit for name in self._rows[PRIOR] if (fit := self._fit(PRIOR, name))}
        for name, fit in fits.items():
            sizes = self._pattern(name, [*fit.gaps, *ahead])
            if not sizes.keys() >= set(ahead):
                self.tally.skip(_OPENING, "there is no forecast for the months to come.", group.name)
                return
            usual = total(fit.expected.values()) / (total(sizes[month] for month in fit.gaps) or 1)
            collected += usual * total(sizes[month] for month in ahead)
        opening = group.opening_balance
        percent = self.limits.collections_percent + self.limits.weather_for(group.unit) / 2
        percent = max((fit.total_percent(percent) for fit in fits.values()), default=percent)
        held = near(collected, opening, percent) or abs(collected - opening) <= self._month / 40
        if len(months_through(self.case.terms.first, self.case.terms.last)) < self.case.terms.recovery_months:
            # A short year ends before a rate that was set for a whole one has done its work.
            held = held or (collected * opening > 0 and abs(collected) < abs(opening) < 3 * abs(collected))
        cell = Cell(TERMS, group.name, label="opening_balance")
        self.tally.record(_OPENING, cell, opening, collected, held, owed=opening - collected)
