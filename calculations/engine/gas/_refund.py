"""The refund of a wrong factor of adjustment. Customers owe a positive amount, so a refund is negative."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine._part_months import share_of
from calculations.engine.entries import Entry
from calculations.engine.interest import Account, InterestMethod, deposit_rate
from calculations.engine.money import ZERO, cents, rounded, total
from calculations.engine.months import add_months, months_through
from filings.formats import listed, month_name
from filings.refusal import refuse_any

INTEREST = InterestMethod()


@dataclass(frozen=True)
class Terms:
    company: str
    schedule: str
    service: str
    authority: str
    first: date
    last: date
    decimals: int
    interest_through: date | None = None
    # The months whose GSC carries it. With none, the annual gas cost reconciliation returns it.
    added_in: tuple[date, ...] = ()

    @property
    def months(self) -> tuple[date, ...]:
        return months_through(self.first, self.last)

    @property
    def ledger_months(self) -> tuple[date, ...]:
        return months_through(self.first, self.interest_through or self.last)

    @property
    def title(self) -> str:
        span = " to ".join(dict.fromkeys(map(month_name, (self.first, self.last))))
        return f"Factor of adjustment correction, {span}"


@dataclass(frozen=True)
class Filed:
    """A GSC Statement, for the days of a month on which it was in effect."""

    statement: str
    month: date
    days: int
    charge: Decimal
    average_cost: Decimal
    additions: Decimal
    decimals: int
    factor: Decimal
    right_factor: Decimal

    @property
    def right_charge(self) -> Decimal:
        return rounded(self.average_cost * self.right_factor, self.decimals) + self.additions


@dataclass(frozen=True)
class Case:
    terms: Terms
    filed: tuple[Filed, ...]
    therms: tuple[Entry, ...]
    settled: tuple[Entry, ...] = ()  # by month, what earlier refunds have covered, before interest
    interest: tuple[Entry, ...] = ()
    forecast: tuple[Entry, ...] = ()


@dataclass(frozen=True)
class Line:
    filed: Filed
    therms: Entry
    right_charge: Decimal
    amount: Decimal


@dataclass(frozen=True)
class LedgerMonth:
    month: date
    opening: Decimal
    difference: Decimal  # less what is settled
    base: Decimal
    percent: Decimal
    interest: Decimal
    balance: Decimal


@dataclass(frozen=True)
class Result:
    lines: tuple[Line, ...]
    ledger: tuple[LedgerMonth, ...]
    difference: Decimal
    interest: Decimal
    amount: Decimal
    quantity: Decimal
    rate: Decimal | None


def refund(case: Case) -> Result:
    """Leaf 69, H(2), with the right factor, against the charge as filed, on the therms billed."""
    refuse_any(_problems(case))
    terms, therms = case.terms, {each.month: each for each in case.therms}
    lines = tuple(_line(each, therms[each.month]) for each in case.filed)
    account, ledger = Account(INTEREST), []
    for month in terms.ledger_months:
        difference = total(each.amount for each in lines if each.filed.month == month)
        difference -= total(each.value for each in case.settled if each.month == month)
        deposit = deposit_rate(case.interest, month) if terms.interest_through else None
        percent = deposit.value if deposit else ZERO
        row = account.roll(difference, percent)
        ledger.append(
            LedgerMonth(month, row.opening, difference, row.base, percent, row.interest, row.closing)
        )
    quantity = _forecast(case)
    return Result(
        lines=lines,
        ledger=tuple(ledger),
        difference=total(each.difference for each in ledger),
        interest=account.interest_to_date,
        amount=account.balance,
        quantity=quantity,
        rate=rounded(account.balance / quantity, terms.decimals) if terms.added_in else None,
    )


def still_to_return(case: Case, result: Result, month: date, missed: Mapping[date, int]) -> Decimal:
    """Of what had arisen by the end of that month, the part that later GSCs carry.

    `missed` gives each month's days on which the GSC does not carry it after all.
    """
    if result.rate is None:
        return ZERO
    if month < case.terms.added_in[0]:
        arisen = total(row.difference + row.interest for row in result.ledger if row.month <= month)
        return arisen - cents(arisen * therms_on(case, missed) / result.quantity)
    return total(
        cents((each.value - share_of(each.value, each.month, missed.get(each.month, 0))) * result.rate)
        for each in case.forecast
        if each.month > month
    )


def therms_on(case: Case, days: Mapping[date, int]) -> Decimal:
    """The forecast for that many days of each month."""
    return sum((share_of(x.value, x.month, days.get(x.month, 0)) for x in case.forecast), Decimal(0))


def assumptions_of(terms: Terms) -> Iterator[str]:
    yield "A month's therms were billed at that month's charges, each for its share of the month's days."
    if terms.interest_through:
        yield (
            "Compound interest accrues monthly on the average balance, at a twelfth of the deposit rate, "
            f"through {month_name(terms.interest_through)}. An annual reconciliation that earns interest "
            "puts its own in place of this."
        )
    else:
        yield "No interest accrues."
    if terms.added_in:
        yield "The annual gas cost reconciliation leaves this out of its rate, and trues up the forecast."
    else:
        yield "GSC revenue has the difference in it, so the annual gas cost reconciliation settles it."


def _line(filed: Filed, therms: Entry) -> Line:
    whole = therms.value * (filed.right_charge - filed.charge)
    return Line(filed, therms, filed.right_charge, cents(share_of(whole, filed.month, filed.days)))


def _forecast(case: Case) -> Decimal:
    return sum((each.value for each in case.forecast if each.month in case.terms.added_in), Decimal(0))


def _problems(case: Case) -> Iterator[str]:
    terms = case.terms
    if terms.last < terms.first:
        yield "The last month is before the first."
        return
    if terms.interest_through and terms.interest_through < terms.last:
        yield f"Interest runs at least through the last month, {month_name(terms.last)}."
    ends = max(terms.last, terms.interest_through or terms.last)
    if terms.added_in and terms.added_in[0] <= ends:
        yield f"It can be added to the GSC from {month_name(add_months(ends, 1))} at the earliest."
    for what, wanted, present in (
        ("GSC in effect", terms.months, {each.month for each in case.filed}),
        ("figure of therms billed", terms.months, {each.month for each in case.therms}),
        ("sales forecast", terms.added_in, {each.month for each in case.forecast}),
    ):
        if absent := [month_name(month) for month in wanted if month not in present]:
            yield f"There is no {what} for {listed(absent)}."
    if case.forecast and terms.added_in and _forecast(case) <= 0:
        yield "The forecast must add up to more than zero."
    if terms.interest_through and not deposit_rate(case.interest, terms.first):
        yield f"There is no deposit rate for {month_name(terms.first)}."
