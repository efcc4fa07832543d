"""What an analyst enters for a month."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.gas.cost import FIGURE_NAMES, Addition, Figures, Purchase

# The incentive lines, by the field of the terms that holds the customers' share.
INCENTIVES = {
    "migration_percent": "Migration capacity release",
    "release_percent": "Non-migration capacity release",
    "off_system_percent": "Off-system sales net of gas costs",
    "local_percent": "Local production",
}


@dataclass(frozen=True)
class Saving:
    line: str  # a key of INCENTIVES
    amount: Decimal
    already_in_cost: bool = False


@dataclass(frozen=True)
class Inputs:
    effective: date
    determined_on: date
    forecast_from: date
    purchases: tuple[Purchase, ...]
    figures: Figures
    savings: tuple[Saving, ...] = ()
    additions: tuple[Addition, ...] = ()

    def purchase_names(self) -> Iterator[str]:
        """A name that is used again is numbered, so that each row is compared with its own."""
        seen: Counter[str] = Counter()
        for each in self.purchases:
            seen[each.name] += 1
            yield each.name if seen[each.name] == 1 else f"{each.name} ({seen[each.name]})"

    def by_name(self) -> dict[str, Decimal]:
        named: dict[str, Decimal] = {}
        for name, each in zip(self.purchase_names(), self.purchases, strict=True):
            named |= {f"{name} quantity": each.quantity, f"{name} rate": each.rate}
        named |= {name: getattr(self.figures, key) for key, name in FIGURE_NAMES.items()}
        named |= {INCENTIVES[each.line]: each.amount for each in self.savings}
        return named | {f"{each.name} (addition)": each.rate for each in self.additions}

    def unchanged_from(self, earlier: "Inputs | None") -> tuple[str, ...]:
        """A figure that stays at zero has nothing in it to go stale."""
        before = earlier.by_name() if earlier else {}
        return tuple(name for name, value in self.by_name().items() if value and before.get(name) == value)
