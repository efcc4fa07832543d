"""An RDM's adjustments against the general ledger's totals of them, and against their size."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs.evidence import Evidence
from calculations.engine._tie_outs.report import Cell, Rule, Tally
from calculations.engine._tie_outs.series import Values
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, total
from calculations.engine.rdm.case import Adjustment
from calculations.engine.rdm.modified import _WORKED_OUT
from calculations.engine.rdm.result import Result
from filings.formats import dollars

_LEDGER = Rule(
    "input.control",
    "Adjustments against the general ledger",
    "Look for a wrong digit, sign or month, or one that is missing or entered twice.",
    ("adjustments",),
)
_SIZE = Rule(
    "input.adjustment",
    "An adjustment against the most that its class should have",
    "",
    ("adjustments", "targets"),
)
_TWICE = Rule("input.repeat", "Adjustments against copies", "Was it entered twice?", ("adjustments",))
_MIGRATIONS = (Adjustment.MIGRATION_IN, Adjustment.MIGRATION_OUT)


@dataclass
class Adjustments:
    """`rows` are those that the calculation used. `allowed` has each class's targets, in dollars."""

    tally: Tally
    evidence: Evidence
    result: Result
    rows: Sequence[Entry]
    allowed: Mapping[str, Values]

    def tie(self) -> None:
        self._name_untied(self._against_ledger())
        self._for_copies()
        self._against_size()
        if departed := [each for each in self.rows if each.label == Adjustment.MIGRATION_OUT]:
            title = "A departed customer's sales"
            sales = Monthly(self.tally, self.evidence.thresholds, "adjustments", title, departed)
            sales.worth = lambda cell: Decimal(-1)
            sales.against_neighbours()

    def _owed(self, entry: Entry) -> Decimal:
        """What it adds to the amount that customers owe."""
        if entry.label == Adjustment.MIGRATION_IN:
            months = self.allowed.get(entry.service_class, {})
            return entry.value * sum(month >= entry.month for month in months) / 12
        return entry.value if entry.label == Adjustment.TARGET_CORRECTION else -entry.value

    def _against_ledger(self) -> list[Entry]:
        """Gives the rows for whose month and kind there is no total."""
        entered: dict[tuple[date, str], list[Entry]] = defaultdict(list)
        for entry in (each for each in self.rows if each.reason != _WORKED_OUT):
            entered[entry.month, entry.label].append(entry)
        booked: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
        for entry in self.evidence.adjustment_totals:
            if entry.month in self.result.period.target_months or (entry.month, entry.label) in entered:
                booked[entry.month, entry.label] += entry.value
        for (month, kind), amount in booked.items():
            rows = entered.pop((month, kind), [])
            value, cell, owed = total(x.value for x in rows), Cell("adjustments", "", month, kind), None
            if len({each.service_class for each in rows}) == 1:
                cell, owed = (
                    Cell.of("adjustments", rows[0]),
                    self._owed(replace(rows[0], value=value - amount)),
                )
            held = abs(value - amount) <= self.evidence.thresholds.control_dollars
            self.tally.record(_LEDGER, cell, value, amount, held, owed=owed)
        return [entry for rows in entered.values() for entry in rows]

    def _name_untied(self, untied: Sequence[Entry]) -> None:
        """Only a person can check these, so the manager is told which ones matter."""
        revenue = {name: abs(each.actual) for each in self.result.groups for name in each.group.members}
        kinds: dict[tuple[str, str], list[Entry]] = defaultdict(list)
        for entry in untied:
            kinds[entry.service_class, entry.label].append(entry)
        for (name, kind), rows in kinds.items():
            owed = total(map(self._owed, rows))
            if (
                not owed
                or abs(owed) * 100 < revenue.get(name, ZERO) * self.evidence.thresholds.untied_percent
            ):
                self.tally.skip(_LEDGER, "no total was given. As entered, these move a rate little.", name)
                continue
            effect = self.tally.effect_on(name, owed)
            balance = f"It {'raises' if owed > 0 else 'lowers'} the balance by {dollars(abs(owed))}."
            why = (
                f"no total was given, so nothing confirms the {kind.replace('_', ' ')} of "
                f"{dollars(total(each.value for each in rows))} for {name}. "
                f"{effect.sentence if effect else balance} Read it against its source."
            )
            self.tally.skip(_LEDGER, why)

    def _for_copies(self) -> None:
        seen: Counter[tuple[date, str, str, Decimal]] = Counter()
        for entry in self.rows:
            key = entry.month, entry.service_class, entry.label, entry.value
            seen[key] += 1
            if seen[key] > 1 and entry.value:
                cell = Cell.of("adjustments", entry)
                self.tally.record(_TWICE, cell, entry.value, entry.value, False, owed=self._owed(entry))

    def _against_size(self) -> None:
        limits = self.evidence.thresholds
        for entry in self.rows:
            if not (months := self.allowed.get(entry.service_class)) or self._ends_a_migration(entry):
                continue
            is_sizeable = entry.label in (Adjustment.PRORATION, *_MIGRATIONS)
            percent = limits.adjustment_percent if is_sizeable else limits.correction_percent
            most = abs(total(months.values())) / len(months) * percent / 100
            if entry.label == Adjustment.MIGRATION_IN:
                most *= 3  # it is a whole year's revenue
            least = ZERO if entry.label in _MIGRATIONS else -most
            other, held = least if entry.value < 0 else most, least <= entry.value <= most
            self.tally.record(
                _SIZE, Cell.of("adjustments", entry), entry.value, other, held, owed=self._owed(entry)
            )

    def _ends_a_migration(self, entry: Entry) -> bool:
        """Once new targets allow for the customer, a later row takes the same amount out again."""
        opposite = entry.service_class, Adjustment.MIGRATION_IN, -entry.value
        earlier = ((x.service_class, x.label, x.value) for x in self.rows if x.month < entry.month)
        return entry.label == Adjustment.MIGRATION_IN and entry.value < 0 and opposite in earlier
