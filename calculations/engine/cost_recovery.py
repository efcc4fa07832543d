"""Cost against recovery: what was owed, less what was recovered, with interest, over a forecast quantity."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from calculations.engine._forward import RECONCILIATION, CustomerGroup, ForwardRate, forward_rates, of_group
from calculations.engine._part_months import PartForecast, PartRate, days_in, days_within, share_of
from calculations.engine.entries import Entry
from calculations.engine.interest import Account, InterestMethod, deposit_rate
from calculations.engine.money import ZERO, cents, rounded, total
from calculations.engine.months import add_months, last_day, month_of, months_through
from filings.formats import figure, listed, long_date, month_name
from filings.notice._counting import CALENDAR
from filings.refusal import Problem, refuse_any


class Purpose(StrEnum):
    GAS_COST = "gas_cost"
    MFC = "mfc"
    POR_CHARGE = "por_charge"  # set in advance, so nothing has been recovered yet
    POR_TRUE_UP = "por_true_up"  # its rate is in percent of receivables


TITLES = {
    Purpose.GAS_COST: "Annual gas cost reconciliation",
    Purpose.MFC: "Merchant Function Charge reconciliation",
    Purpose.POR_CHARGE: "POR Administration Charge",
    Purpose.POR_TRUE_UP: "POR true-up",
}


@dataclass(frozen=True)
class Terms:
    purpose: Purpose
    company: str
    schedule: str
    service: str
    authority: str
    first: date
    last: date
    effective: date
    until: date
    unit: str
    decimals: int
    notice_days: int | None = None
    classes: tuple[str, ...] = ()
    opening_balance: Decimal = ZERO
    interest: InterestMethod | None = None
    discount_percent: Decimal | None = None  # before the true-up
    carried_from: str = ""  # the period whose closing balance is the opening balance
    corrects: str = ""  # the filed statement that this rate takes over from
    discount_from: str = ""  # the approved true-up or the order that set `discount_percent`
    notice_basis: str = CALENDAR
    groups: tuple[CustomerGroup, ...] = ()
    forward_from: date | None = None  # the first month of the forward requirement, where there is one
    statement_type: str = ""  # where it is not the usual one of its purpose

    @property
    def paying_groups(self) -> tuple[CustomerGroup, ...]:
        """With no groups, all who pay are one that has no name."""
        return self.groups or (CustomerGroup("", self.classes),)

    @property
    def forward_months(self) -> tuple[date, ...]:
        return months_through(self.forward_from, self.until) if self.forward_from else ()

    @property
    def months(self) -> tuple[date, ...]:
        return months_through(self.first, self.last)

    @property
    def gap_months(self) -> tuple[date, ...]:
        """After the period, and before its rate takes effect."""
        return months_through(add_months(self.last, 1), add_months(self.effective, -1))

    @property
    def forecast_months(self) -> tuple[date, ...]:
        return months_through(month_of(self.effective), self.until)

    @property
    def scale(self) -> int:
        return 100 if self.purpose == Purpose.POR_TRUE_UP else 1


@dataclass(frozen=True)
class Case:
    """`recovered` is as billed. The MFC also recovers its `unit_charges` on its `sales`."""

    terms: Terms
    owed: tuple[Entry, ...]
    forecast: tuple[Entry, ...]
    recovered: tuple[Entry, ...] = ()
    sales: tuple[Entry, ...] = ()
    unit_charges: tuple[Entry, ...] = ()
    interest: tuple[Entry, ...] = ()
    earlier_rates: tuple[Entry, ...] = ()  # by month, those filed to collect the opening balance
    part_rates: tuple[PartRate, ...] = ()  # the same, where one holds for part of a month
    # For a correction, the months since the period: what earlier rates billed, or else the actual sales.
    collected: tuple[Entry, ...] = ()
    sold: tuple[Entry, ...] = ()
    # Refunds of a wrong gas factor of adjustment: their interest, and what the GSC has still to return.
    refund_interest: tuple[Entry, ...] = ()
    refunding: tuple[Entry, ...] = ()
    required: tuple[Entry, ...] = ()  # the approved amounts of the forward months

    @property
    def components(self) -> list[str]:
        months = self.terms.months
        owed = [each.label for each in self.owed + self.refund_interest if each.month in months]
        charged = [each.label for each in self.unit_charges if each.month <= self.terms.last]
        return list(dict.fromkeys(owed + charged))


@dataclass(frozen=True)
class Priced:
    """What a charge per unit brings in on a month's sales, actual or forecast."""

    month: date
    sales: Entry
    charge: Entry
    amount: Decimal
    days: int | None = None  # where the charge holds for part of the month
    is_actual: bool = False  # an earlier rate on actual sales, in place of the forecast


@dataclass(frozen=True)
class LedgerMonth:
    month: date
    opening: Decimal
    owed: Decimal
    recovered: Decimal
    base: Decimal
    percent: Decimal
    interest: Decimal
    balance: Decimal


@dataclass(frozen=True)
class Component:
    name: str
    owed: Decimal
    recovered: Decimal | None  # None where revenue is not billed by component

    @property
    def difference(self) -> Decimal | None:
        return None if self.recovered is None else self.owed - self.recovered


@dataclass(frozen=True)
class Result:
    ledger: tuple[LedgerMonth, ...]
    components: tuple[Component, ...]
    priced: tuple[Priced, ...]
    owed: Decimal
    recovered: Decimal
    interest: Decimal
    balance: Decimal
    quantity: Decimal
    rate: Decimal
    next_discount_percent: Decimal | None
    continuing: tuple[Priced, ...] = ()  # earlier rates, on the forecast for the gap
    part_months: tuple[PartForecast, ...] = ()  # those of the forecast that count by days
    allowed_for: tuple[Entry, ...] = ()  # the case's `collected` and `refunding`
    forward: tuple[ForwardRate, ...] = ()

    def rate_of(self, group: str) -> Decimal:
        """What the statement bills that group: any unit charges that it sets, and the reconciliation."""
        return sum((each.rate for each in self.forward if each.group == group), self.rate)

    @property
    def expected(self) -> Decimal:
        """What is billed outside the ledger by anything but the new rate."""
        return total(each.amount for each in self.continuing) + total(each.value for each in self.allowed_for)

    @property
    def amount(self) -> Decimal:
        """What the new rate is to collect."""
        return self.balance - self.expected

    @property
    def billed(self) -> Decimal:
        """What was recovered other than by unit charges."""
        return self.recovered - total(each.amount for each in self.priced)


def reconcile(case: Case) -> Result:
    """16 NYCRR 720-6.5; Leaf 81.1, MFC; Leaf 127.46.3, 15.C. Customers owe a positive balance."""
    refuse_any(_problems(case))
    terms = case.terms
    priced, charged = tuple(_priced(case)), case.owed + case.refund_interest
    account, ledger = Account(terms.interest or InterestMethod(), terms.opening_balance), []
    for month in terms.months:
        owed = _sum(charged, [month])
        recovered = _sum(case.recovered, [month]) + total(
            each.amount for each in priced if each.month == month
        )
        deposit = deposit_rate(case.interest, month) if terms.interest else None
        percent = deposit.value if deposit else ZERO
        row = account.roll(owed - recovered, percent)
        ledger.append(
            LedgerMonth(month, row.opening, owed, recovered, row.base, percent, row.interest, row.closing)
        )
    continuing, allowed_for = tuple(_continuing(case)), case.collected + case.refunding
    expected = total(each.amount for each in continuing) + total(each.value for each in allowed_for)
    amount, quantity = account.balance - expected, _quantity(case)
    rate = rounded(amount * terms.scale / quantity, terms.decimals)
    return Result(
        ledger=tuple(ledger),
        components=tuple(
            Component(
                name,
                _sum((each for each in charged if each.label == name), terms.months),
                total(each.amount for each in priced if each.charge.label == name) if priced else None,
            )
            for name in case.components
        ),
        priced=priced,
        owed=total(each.owed for each in ledger),
        recovered=total(each.recovered for each in ledger),
        interest=account.interest_to_date,
        balance=account.balance,
        quantity=quantity,
        rate=rate,
        next_discount_percent=None if terms.discount_percent is None else terms.discount_percent + rate,
        continuing=continuing,
        part_months=tuple(_part_months(case)),
        allowed_for=allowed_for,
        forward=tuple(
            each
            for group in terms.paying_groups
            for each in forward_rates(
                group.name, case.required, case.forecast, terms.forward_months, terms.decimals
            )
        ),
    )


def assumptions_of(terms: Terms, result: Result | None = None) -> Iterator[str]:
    """Give a stored run's `result`: an earlier version counted whole months where this one counts days."""
    if method := terms.interest:
        tax = f", net of {figure(method.tax_percent)}% income tax" if method.tax_percent else ""
        yield (
            f"{'Compound' if method.compound else 'Simple'} interest accrues monthly on the {method.balance} "
            f"balance, at a twelfth of the deposit rate{tax}. None is projected past the last month."
        )
    else:
        yield "No interest accrues."
    if result.part_months if result else _counts_days(terms):
        yield "The forecast of the rate's first and last months counts by their share of days in effect."
    else:
        yield "The forecast counts whole months, from that of the effective date to that of the last day."
    if result and any(each.days for each in result.continuing):
        yield "An earlier rate that holds for part of a month is billed on that share of the month's days."
    if terms.corrects:
        yield (
            "What earlier statements bill before the correction takes effect is taken as billed where that "
            "is loaded, or else as the filed rate on actual sales, or else on the forecast."
        )
    if terms.carried_from:
        yield f"The ledger opens at the closing balance of {terms.carried_from}, on today's inputs."
    if terms.purpose == Purpose.MFC:
        yield "Each component's unit charge times a month's sales is rounded to the cent."
    if terms.groups:
        yield "The groups have one ledger, and its balance is returned or collected at one rate for them all."
    if terms.forward_from:
        yield (
            "Each forward unit charge is rounded by itself. Its requirement and its forecast count the same "
            f"whole months, {_months_named(terms.forward_months)}."
        )
    if terms.purpose == Purpose.POR_TRUE_UP:
        yield "The balance, as a percent of the next twelve months' receivables, adjusts the discount rate."


def repeated_rows(entries: Iterable[Entry]) -> Iterator[Problem]:
    """For a table whose rows do not add up."""
    seen: dict[tuple[date, str, str], Entry] = {}
    for entry in entries:
        first = seen.setdefault((entry.month, entry.service_class, entry.label), entry)
        if first is not entry:
            yield entry.origin.problem(f"this is a second row for the same figure as row {first.origin.row}.")


def _sum(entries: Iterable[Entry], months: Sequence[date]) -> Decimal:
    return total(each.value for each in entries if each.month in months)


def _unit_charge(case: Case, group: str, component: str, month: date) -> Entry | None:
    own = (each for each in case.unit_charges if (each.service_class, each.label) == (group, component))
    earlier = (each for each in own if each.month <= month)
    return max(earlier, key=lambda each: each.month, default=None)


def _priced(case: Case) -> Iterator[Priced]:
    """Leaf 81.1: the MFC captures the variance between actual sales and those that set the charge."""
    months, components = case.terms.months, case.components
    for sales in (each for each in case.sales if each.month in months):
        for name in components:
            if charge := _unit_charge(case, sales.service_class, name, sales.month):
                yield Priced(sales.month, sales, charge, cents(sales.value * charge.value))


def _counts_days(terms: Terms) -> bool:
    """A span that only starts in mid-month counts that month whole, as the RDM's does.

    A correction never does: the wrong rate has had the month's earlier days.
    """
    return terms.until != last_day(terms.until) or bool(terms.corrects and terms.effective.day != 1)


def _part_months(case: Case) -> Iterator[PartForecast]:
    terms = case.terms
    for each in case.forecast if _counts_days(terms) else ():
        days = days_within(each.month, terms.effective, terms.until)
        if 0 < days < days_in(each.month):
            yield PartForecast(each, days, rounded(share_of(each.value, each.month, days), 2))


def _quantity(case: Case) -> Decimal:
    left_out = total(each.forecast.value - each.quantity for each in _part_months(case))
    return _sum(case.forecast, case.terms.forecast_months) - left_out


def _running_on(case: Case) -> list[tuple[Entry, int | None]]:
    """The earlier rates whose billing is neither in the ledger nor loaded, each with its days."""
    terms, loaded = case.terms, {each.month for each in case.collected}
    # The POR charge is billed during its own months, and its ledger holds none of that.
    is_por, gap = terms.purpose == Purpose.POR_CHARGE, terms.gap_months
    rates: list[tuple[Entry, int | None]] = [
        (e, None) for e in case.earlier_rates if is_por or e.month in gap
    ]
    rates += [(each.rate, each.days) for each in case.part_rates]
    return sorted((each for each in rates if each[0].month not in loaded), key=lambda each: each[0].month)


def _continuing(case: Case) -> Iterator[Priced]:
    """An earlier rate runs on until the new one starts, which must not collect the same dollars again."""
    quantities = {(each.month, each.service_class): each for each in case.forecast + case.sold}
    for rate, days in _running_on(case):
        for group in case.terms.paying_groups:
            sales = quantities[rate.month, group.name]
            amount = cents(share_of(sales.value * rate.value, rate.month, days))
            yield Priced(rate.month, sales, rate, amount, days, sales in case.sold)


def _months_named(months: Sequence[date]) -> str:
    if len(months) > 2 and tuple(months) == months_through(months[0], months[-1]):
        return f"{month_name(months[0])} through {month_name(months[-1])}"
    return listed(map(month_name, months))


def _missing(what: str, wanted: Iterable[date], entries: Iterable[Entry], group: str = "") -> Iterator[str]:
    present = {each.month for each in entries}
    if absent := [month for month in wanted if month not in present]:
        yield f"There is no {of_group(what, group)} for {_months_named(absent)}."


def _problems(case: Case) -> Iterator[str]:
    terms, months = case.terms, case.terms.months
    if terms.until < terms.effective:
        yield f"The rate would end on {long_date(terms.until)}, before it takes effect."
        return
    fields = ("owed", "unit_charges", "sales", "sold", "forecast", "required")
    groups: dict[str, Case] = {}
    for name in (each.name for each in terms.paying_groups):
        own: dict[str, Any] = {
            x: tuple(e for e in getattr(case, x) if e.service_class == name) for x in fields
        }
        groups[name] = replace(case, **own)
        yield from _ledger_problems(groups[name], name)
    for entry in (each for field in fields for each in getattr(case, field)):
        if entry.service_class not in groups:
            yield str(
                entry.origin.problem(f"{entry.service_class or 'a row'} is in none of the period's groups.")
            )
            break
    if terms.purpose == Purpose.MFC:
        rated = {each.month for each in case.earlier_rates}
        yield from _missing("MFC Statement revenue", (m for m in months if m in rated), case.recovered)
    elif terms.purpose != Purpose.POR_CHARGE:
        yield from _missing("amount recovered", months, case.recovered)
    if terms.interest and not deposit_rate(case.interest, terms.first):
        yield f"There is no deposit rate for {month_name(terms.first)}."
    for name, its_case in groups.items():
        yield from _rate_problems(its_case, name)


def _ledger_problems(case: Case, group: str) -> Iterator[str]:
    """`case` has that group's rows alone."""
    terms, months = case.terms, case.terms.months
    yield from _missing("amount owed", months, case.owed, group)
    if terms.purpose == Purpose.MFC:
        yield from _missing("sales figure", months, case.sales, group)
        for name in case.components:
            yield from _missing(
                f"approved amount of {name}", months, (e for e in case.owed if e.label == name), group
            )
            if not _unit_charge(case, group, name, terms.first):
                yield f"There is no unit charge for {of_group(name, group)} in {month_name(terms.first)}."


def _rate_problems(case: Case, group: str) -> Iterator[str]:
    """`case` has that group's rows alone."""
    terms, ahead = case.terms, case.terms.forward_months
    what = "forecast of receivables" if terms.purpose == Purpose.POR_TRUE_UP else "forecast"
    unsold = {rate.month for rate, _ in _running_on(case)} - {each.month for each in case.sold}
    unmet = list(_missing(what, sorted({*unsold, *terms.forecast_months, *ahead}), case.forecast, group))
    yield from unmet
    if not unmet and (_quantity(case) <= 0 or (ahead and _sum(case.forecast, ahead) <= 0)):
        yield f"The {of_group(what, group)} must add up to more than zero."
    if not case.required:
        yield from _missing("approved amount to set the unit charges from", ahead, (), group)
    for name in dict.fromkeys(each.label for each in case.required):
        rows = [each for each in case.required if each.label == name]
        yield from _missing(f"approved amount of {name}", ahead, rows, group)
        if name.casefold() == RECONCILIATION.casefold():
            yield f"The statement has a line of its own named {RECONCILIATION}. Rename that component."
