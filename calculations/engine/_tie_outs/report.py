"""What the tie-outs found, and the one warning that each cause gets."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from calculations.engine.entries import Entry, Origin
from calculations.engine.money import cents, rounded, total
from filings.formats import count_of, dollars, figure, listed, month_name, rate

TERMS = "terms"
_NAMED = 3


@dataclass(frozen=True)
class Cell:
    """Where a figure is, and so where it is mended. With no month it is all of the table's months."""

    table: str  # a table's name, or TERMS, whose label is then the key
    service_class: str = ""  # or the group, supplier or rate
    month: date | None = None
    label: str = ""
    origin: Origin = Origin()

    @classmethod
    def of(cls, table: str, entry: Entry) -> "Cell":
        return cls(table, entry.service_class, entry.month, entry.label, entry.origin)

    def __str__(self) -> str:
        label = self.label.replace("_", " ") if self.table == TERMS else self.label
        name = " ".join(filter(None, (self.service_class, label)))
        text = " in ".join(filter(None, (name, month_name(self.month) if self.month else ""))) or "the total"
        return f"{text} ({self.origin.file}, row {self.origin.row})" if self.origin.row else text


@dataclass(frozen=True)
class Effect:
    """How much higher the rate is than the other figure would make it, before interest."""

    group: str
    unit: str
    rate: Decimal

    @property
    def sentence(self) -> str:
        name, moved = f"the rate of {self.group}" if self.group else "the rate", abs(self.rate)
        if not moved:
            return f"On balance it leaves {name} as it is."
        size = f"{figure(moved)} points" if self.unit == "percent" else f"{rate(moved)} per {self.unit}"
        return f"It {'raises' if self.rate > 0 else 'lowers'} {name} by about {size}."


@dataclass(frozen=True)
class Rule:
    """A kind of tie-out. Failures of an earlier rule in the tables that it `reads` can explain its own."""

    code: str
    title: str
    advice: str = ""
    reads: tuple[str, ...] = ()


@dataclass(frozen=True)
class TieOut:
    rule: Rule
    cell: Cell
    figure: Decimal
    against: Decimal
    held: bool
    measure: str = "dollars"  # or "price", "percent" or "number"
    effect: Effect | None = None
    sentence: str = ""  # where two bare figures would not say what is wrong

    @property
    def figures(self) -> tuple[str, str]:
        return _written(self.figure, self.measure), _written(self.against, self.measure)


@dataclass(frozen=True)
class NotRun:
    title: str
    why: str
    names: tuple[str, ...] = ()  # the classes or groups, where it is not all

    def __str__(self) -> str:
        return f"{self.title}{f' ({_some(self.names)})' if self.names else ''}: {self.why}"


@dataclass(frozen=True)
class Mismatch:
    """One warning. `knock_ons` are failures of other rules that its cells would explain."""

    tie_outs: tuple[TieOut, ...]
    knock_ons: tuple[TieOut, ...] = ()

    @property
    def code(self) -> str:
        return self.tie_outs[0].rule.code

    @property
    def cell(self) -> Cell:
        return self.tie_outs[0].cell

    @property
    def message(self) -> str:
        rule, shown = self.tie_outs[0].rule, self.tie_outs[:_NAMED]
        if all(each.sentence for each in shown):
            parts = list(dict.fromkeys(each.sentence for each in shown))
        else:
            pairs = (f"{each.cell} is {' against '.join(each.figures)}" for each in shown)
            parts = [f"{rule.title}: {'; '.join(pairs)}."]
        if rest := self.tie_outs[_NAMED:]:
            names = list(dict.fromkeys(each.cell.service_class for each in rest if each.cell.service_class))
            parts.append(f"And {len(rest):,} more{f', in {_some(names)}' if names else ''}.")
        parts += [self._effect(), rule.advice]
        if titles := list(dict.fromkeys(each.rule.title for each in self.knock_ons)):
            count = count_of(len(self.knock_ons), "other tie-out fails", "other tie-outs fail")
            parts.append(f"{count} with it: {'; '.join(title[0].lower() + title[1:] for title in titles)}.")
        return " ".join(filter(None, parts))

    def _effect(self) -> str:
        effects = [each.effect for each in self.tie_outs if each.effect]
        if not effects:
            return ""
        group, unit = effects[0].group, effects[0].unit
        return Effect(group, unit, total(each.rate for each in effects if each.group == group)).sentence


@dataclass(frozen=True)
class Report:
    tie_outs: tuple[TieOut, ...] = ()
    not_run: tuple[NotRun, ...] = ()
    groups: tuple[tuple[str, tuple[str, ...]], ...] = ()  # each with its classes

    @cached_property
    def warnings(self) -> tuple[Mismatch, ...]:
        """One for each rule that failed, unless an earlier rule's failures explain it."""
        causes: dict[Rule, tuple[list[TieOut], list[TieOut]]] = {}
        for each in (each for each in self.tie_outs if not each.held):
            earlier = (
                knock_ons
                for rule, (failed, knock_ons) in causes.items()
                if rule != each.rule and any(self._explains(cause.cell, each) for cause in failed)
            )
            if (knock_ons := next(earlier, None)) is None:
                causes.setdefault(each.rule, ([], []))[0].append(each)
            else:
                knock_ons.append(each)
        return tuple(Mismatch(tuple(failed), tuple(knock_ons)) for failed, knock_ons in causes.values())

    def _explains(self, cause: Cell, failed: TieOut) -> bool:
        cell = failed.cell
        if cause.table not in failed.rule.reads:
            return False
        if cause.month and cell.month and cause.month.month != cell.month.month:
            return False
        names, groups = (cause.service_class, cell.service_class), dict(self.groups)
        one, other = ({name, *groups.get(name, ())} for name in names)
        return "" in names or bool(one & other)


@dataclass(frozen=True)
class Quotient:
    """A rate as an amount over a quantity, from which a slip's effect is worked out."""

    group: str
    unit: str
    amount: Decimal
    quantity: Decimal
    decimals: int

    def effect(self, owed: Decimal, quantity: Decimal) -> Effect | None:
        if self.quantity <= max(quantity, Decimal(0)):
            return None
        moved = self.amount / self.quantity - (self.amount - owed) / (self.quantity - quantity)
        scale = 100 if self.unit == "percent" else 1
        return Effect(self.group, self.unit, rounded(moved * scale, self.decimals))


class Tally:
    """Gathers tie-outs. Run the sharper rules first: their failures explain those of the later ones."""

    def __init__(
        self,
        quotients: Mapping[str, Quotient] | None = None,
        groups: Iterable[tuple[str, tuple[str, ...]]] = (),
    ) -> None:
        self._quotients = quotients or {}
        self._groups = tuple(groups)
        self._tie_outs: list[TieOut] = []
        self._not_run: dict[tuple[str, str], list[str]] = {}

    def record(
        self,
        rule: Rule,
        cell: Cell,
        value: Decimal,
        against: Decimal,
        held: bool,
        *,
        measure: str = "dollars",
        owed: Decimal | None = None,
        quantity: Decimal | None = None,
        sentence: str = "",
    ) -> None:
        """`owed` and `quantity` are what the difference adds to the rate's amount and quantity."""
        effect = None
        if owed is not None or quantity is not None:
            effect = self.effect_on(cell.service_class, owed or Decimal(0), quantity or Decimal(0))
        if measure == "dollars":
            value, against = cents(value), cents(against)
        self._tie_outs.append(
            TieOut(rule, cell, value, against, held, measure, effect, "" if held else sentence)
        )

    def effect_on(self, name: str, owed: Decimal, quantity: Decimal = Decimal(0)) -> Effect | None:
        quotient = self._quotients.get(name) or self._quotients.get("")
        return quotient.effect(owed, quantity) if quotient else None

    def within(
        self,
        rule: Rule,
        cell: Cell,
        value: Decimal,
        span: tuple[Decimal, Decimal],
        measure: str,
        sentence: str = "",
    ) -> None:
        """The other figure is the nearer end of the range."""
        least, most = span
        nearer = least if value - least < most - value else most
        self.record(rule, cell, value, nearer, least <= value <= most, measure=measure, sentence=sentence)

    def skip(self, rule: Rule, why: str, name: str = "") -> None:
        names = self._not_run.setdefault((rule.title, why), [])
        if name and name not in names:
            names.append(name)

    def report(self) -> Report:
        not_run = (NotRun(title, why, tuple(names)) for (title, why), names in self._not_run.items())
        return Report(tuple(self._tie_outs), tuple(not_run), self._groups)


def _written(value: Decimal, measure: str) -> str:
    if measure == "dollars":
        return dollars(value)
    if measure == "price":
        return figure(rounded(value, 6), 2, "$")
    if measure == "percent":
        return f"{figure(rounded(value, 4))}%"
    return figure(rounded(value, 0 if abs(value) >= 1000 else 4))


def _some(names: Sequence[str]) -> str:
    if len(names) > _NAMED + 1:
        return listed([*names[:_NAMED], f"{len(names) - _NAMED} others"])
    return listed(names)
