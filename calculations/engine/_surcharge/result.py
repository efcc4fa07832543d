"""What a charge comes to. Runs store these, so a new field needs a default."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.interest import AccountMonth
from calculations.engine.money import total


@dataclass(frozen=True)
class Month:
    """A month of a group's account. In the gap, `collected` is what the continuing rates should bring."""

    month: date
    shares: tuple[Decimal, ...]  # of each part's costs, in the parts' order
    collected: Decimal
    percent: Decimal
    account: AccountMonth

    @property
    def costs(self) -> Decimal:
        return total(self.shares)


@dataclass(frozen=True)
class Line:
    name: str
    rate: Decimal


@dataclass(frozen=True)
class GroupResult:
    name: str
    ledger: tuple[Month, ...]
    balance: Decimal
    interest: Decimal
    gap: tuple[Month, ...]
    expected: Decimal  # of the continuing rates, in the recovery months
    projected: Decimal
    true_up: Decimal
    shares: tuple[Decimal, ...]  # of what this filing takes of each part
    allocated: Decimal
    deferred: Decimal
    amount: Decimal
    quantity: Decimal
    rate: Decimal
    lines: tuple[Line, ...] = ()
    derived: tuple[Decimal, ...] = ()


@dataclass(frozen=True)
class Result:
    taken: tuple[Decimal, ...]  # of each part, by this filing
    groups: tuple[GroupResult, ...]
    limited_by: str = ""  # "threshold" or "cap", where one of them changed the amounts
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Total:
    """Classes that pay the same lines in one unit. Only `rate`, the lines' sum, is billed."""

    name: str
    classes: tuple[str, ...]
    unit: str
    lines: tuple[Line, ...]  # none where the statement is one charge that is not itemized
    rate: Decimal


@dataclass(frozen=True)
class StatementResult:
    charges: tuple[Result, ...]
    totals: tuple[Total, ...]
    warnings: tuple[str, ...] = ()  # the charges', and the statement's own
