"""From one figure to another, by cause. The steps of a bridge always add up exactly."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine.money import ZERO, cents, rounded
from filings._units import scale_of

Step = tuple[str, Decimal]
NO_LAST = "No last rate on file"
_USUAL_MONTH = {"kWh": Decimal(600), "therm": Decimal(100)}  # a home's, where staff give no other
_WIDTH = 300


@dataclass(frozen=True)
class Bar:
    """A row of a waterfall. Floats here are pixels, never money."""

    label: str
    value: Decimal
    style: str
    x: float
    width: float


@dataclass(frozen=True)
class Bridge:
    start: Step
    steps: tuple[Step, ...]
    end: Step

    @property
    def change(self) -> Decimal:
        return self.end[1] - self.start[1]

    @property
    def bars(self) -> list[Bar]:
        level, spans = self.start[1], [(*self.start, "level", ZERO, self.start[1])]
        for label, value in self.steps:
            spans.append((label, value, "up" if value > 0 else "down", level, level + value))
            level += value
        spans.append((*self.end, "level", ZERO, self.end[1]))
        edges = [edge for *_, one, other in spans for edge in (one, other)]
        low, scale = min(edges), _WIDTH / ((max(edges) - min(edges)) or Decimal(1))
        return [
            Bar(
                label,
                value,
                style,
                round(float((min(a, b) - low) * scale), 1),
                round(float(abs(b - a) * scale), 1),
            )
            for label, value, style, a, b in spans
        ]


def bridge(start: Step, steps: Iterable[Step], end: Step, *, rest: str) -> Bridge:
    """Steps of nothing are left out. `rest` names whatever the others do not account for."""
    kept = [step for step in steps if step[1]]
    left = end[1] - start[1] - sum(value for _, value in kept)
    return Bridge(start, (*kept, *([(rest, left)] if left else [])), end)


@dataclass(frozen=True)
class RateChange:
    """A rate beside the one that it follows."""

    name: str
    unit: str
    bridge: Bridge
    usage: Decimal | None = None
    has_last: bool = True
    is_added: bool = False  # on top of other rates, so that a first one moves a bill by the whole of it
    explained: str = ""  # the key under which its run explains these figures, if it does

    @property
    def typical_usage(self) -> Decimal | None:
        return self.usage or _USUAL_MONTH.get(self.unit)

    @property
    def bill_change(self) -> Decimal | None:
        if self.typical_usage is None or not (self.has_last or self.is_added):
            return None
        return cents(self.bridge.change * self.typical_usage / scale_of(self.unit))

    @property
    def percent(self) -> Decimal | None:
        last = self.bridge.start[1]
        return rounded(abs(self.bridge.change * 100 / last), 1) if last else None


@dataclass(frozen=True)
class Quotient:
    """A rate as dollars, by cause, over a forecast."""

    causes: Mapping[str, Decimal]
    quantity: Decimal
    rate: Decimal


def by_cause(new: Quotient, last: Quotient | None, *, decimals: int, scale: int = 1) -> list[Step]:
    """Each cause's change in dollars, over the last forecast; and then what the new forecast does."""
    before, quantity = (last.causes, last.quantity) if last else ({}, new.quantity)
    amount = sum(new.causes.values(), ZERO)
    moved = [
        (name, (new.causes.get(name, ZERO) - before.get(name, ZERO)) / quantity)
        for name in {**new.causes, **before}
    ]
    moved.append(("Forecast", amount / new.quantity - amount / quantity))
    return [(name, rounded(value * scale, decimals)) for name, value in moved]
