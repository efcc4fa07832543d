"""The terms that a surcharge has in the application, beside those that the engine declares."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from calculations.engine._surcharge import declared as engine
from calculations.engine._term import Term
from calculations.engine.money import ZERO
from calculations.engine.rdm.case import DerivedRate

# fmt: off
_TIMING = (
    Term("repeats_months", "whole", "months between statements", 12,
         "1 for monthly, 6 for half-yearly, 12 for yearly.", least=1, most=60),
    Term("lag_months", "whole", "lag, in months", 3,
         "From the last month trued up to the month of the new rate. April to July is 3.", least=1, most=24),
    Term("date_is_fixed", "flag", "the tariff fixes the effective date", True, rare=True),
    Term("runs_on", "flag", "a rate is billed until the next replaces it", False,
         "Otherwise the statement gives its last day.", rare=True),
    Term("statement_notes", "prose", "notes below the rates", "", rare=True),
)
_CAP_STEPS = Term("cap_steps_after", "whole", "ask for a higher cap once it binds this many times running",
                  None, "And for the earlier cap, once the amount is within that again.", least=1, most=60,
                  rare=True)
GATHERS = Term("gathers", "names", "types of the statements that it totals", None,
               "With commas between, such as EAM, RAM. Billing is given the total in their place.")
# fmt: on

STATEMENT = (*engine.STATEMENT, *_TIMING)
LIMITS = (*engine.CHARGE, _CAP_STEPS)
SECTIONS = {
    "Statement": (*STATEMENT, GATHERS),
    "Lines and limits": LIMITS,
    "Interest": engine.INTEREST,
}
TERMS = tuple(term for section in SECTIONS.values() for term in section)


class PartKind(StrEnum):
    FIXED = "fixed"
    FORECAST = "forecast"
    LAGGED = "lagged"
    ENDED = "ended"


PART_KINDS = {
    PartKind.FIXED: "Approved sums",
    PartKind.FORECAST: "Forecast, then actual",
    PartKind.LAGGED: "Actual, in arrears",
    PartKind.ENDED: "No longer due",
}


@dataclass(frozen=True)
class PartRow:
    """Terms store these, so a new field needs a default."""

    name: str
    kind: PartKind
    allocator: str = ""
    group: str = ""


@dataclass(frozen=True)
class GroupRow:
    """Terms store these, so a new field needs a default."""

    name: str
    classes: tuple[str, ...]
    unit: str
    decimals: int
    typical_usage: Decimal | None = None
    derived: tuple[DerivedRate, ...] = ()
    opening_balance: Decimal = ZERO  # in a charge's first terms alone

    @property
    def members(self) -> tuple[str, ...]:
        return (*self.classes, *(name for each in self.derived for name in each.classes))
