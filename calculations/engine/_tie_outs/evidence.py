"""What a case is held against. All of it is optional, and none of it changes a rate."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.entries import Entry
from calculations.engine.gas.cost import Case


@dataclass(frozen=True)
class Evidence:
    thresholds: Thresholds = field(default_factory=Thresholds)
    # Rows that the case does not hold, by the name of their table. The case's own rows win.
    earlier: Mapping[str, tuple[Entry, ...]] = field(default_factory=dict)
    # The general ledger's total for a month, for one class or, with no class, for all. The label names the
    # table; with none it is counted revenue, or cost owed.
    control_totals: tuple[Entry, ...] = ()
    # The order's targets for the rate year, by class or group. The name "" is all classes together.
    # Of a surcharge, the amount that an order approved, by part.
    order_totals: Mapping[str, Decimal] = field(default_factory=dict)
    filed_rates: tuple[Entry, ...] = ()  # by class and month. Rows add up
    sales: tuple[Entry, ...] = ()  # billed quantities by class and month, of any year
    # The rates that the new ones replace, by group. The name "" is a statement's only rate.
    last_rates: Mapping[str, Decimal] = field(default_factory=dict)
    opening_balances: Mapping[str, Decimal] = field(default_factory=dict)  # the general ledger's, likewise
    last_worksheet: Case | None = None
    plan_year: int | None = None
    last_statement_number: int | None = None  # in the register; 0 where it has none
    adjustment_totals: tuple[Entry, ...] = ()  # the general ledger's, by month. The label is the kind
    last_parts: Mapping[str, Decimal] = field(default_factory=dict)  # what the last filing took of each


NO_EVIDENCE = Evidence()
