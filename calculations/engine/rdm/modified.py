"""The gas leaf's two tests of a modified mechanism against the original (PSC 16, Leaf 127.46.3)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entry, Origin
from calculations.engine.money import ZERO, shared_out, total
from calculations.engine.rdm.case import Adjustment
from calculations.engine.rdm.result import Result
from filings.refusal import Refusal

_WORKED_OUT = "the modified mechanism's variance less the original's"  # the reason on its corrections


@dataclass(frozen=True)
class GroupTest:
    name: str
    original: Decimal  # what each mechanism yields: target less actual
    modified: Decimal
    base: Decimal
    is_material: bool
    deferred: Decimal = ZERO
    cancelled_in: str = ""  # an earlier rate year, whose test cancelled the modification for good

    @property
    def additional(self) -> Decimal:
        """Nothing, where the modification is cancelled."""
        return self.modified - self.original if self.is_material else ZERO


@dataclass(frozen=True)
class Comparison:
    groups: tuple[GroupTest, ...]
    percent: Decimal
    excess_earnings: Decimal

    @property
    def additional(self) -> Decimal:
        return total(group.additional for group in self.groups)

    @property
    def deferred(self) -> Decimal:
        return total(group.deferred for group in self.groups)


def compare(
    original: Result,
    modified: Result,
    *,
    percent: Decimal,
    bases: Mapping[str, Decimal],
    excess_earnings: Decimal,
    cancelled: Mapping[str, str] | None = None,
) -> Comparison:
    """3.b.i, materiality, and 3.b.ii, earnings above the allowed return. The groups are the original's."""
    yields = _yields(modified)
    if yields.keys() != _yields(original).keys():
        raise Refusal("The original and the modified terms must cover the same service classes.")
    groups = []
    for each in original.groups:
        base = bases.get(each.group.name, each.target)
        own = total(amount for (name, _), amount in yields.items() if name in each.group.members)
        since = next((year for name, year in (cancelled or {}).items() if name in each.group.members), "")
        stands = not since and abs(each.variance) * 100 >= base * percent
        groups.append(GroupTest(each.group.name, each.variance, own, base, stands, cancelled_in=since))
    deferred = min(total(group.additional for group in groups), excess_earnings)
    if deferred > 0:
        shares = shared_out(deferred, [max(group.additional, ZERO) for group in groups])
        groups = [replace(group, deferred=share) for group, share in zip(groups, shares, strict=True)]
    return Comparison(tuple(groups), percent, excess_earnings)


def corrections(
    original: Result, modified: Result, comparison: Comparison, origin: Origin
) -> Iterator[Entry]:
    """Target corrections that turn the original's variances into the modified ones, where those stand."""
    pairs = zip(original.groups, comparison.groups, strict=True)
    standing = {name for each, test in pairs if test.is_material for name in each.group.members}
    before = _yields(original)
    for (name, month), amount in _yields(modified).items():
        if name in standing and (difference := amount - before[name, month]):
            yield Entry(month, name, Adjustment.TARGET_CORRECTION, difference, _WORKED_OUT, origin)


def _yields(result: Result) -> dict[tuple[str, date], Decimal]:
    rows = (row for group in result.groups for month in group.ledger for row in month.classes)
    return {(row.service_class, row.month): row.target - row.actual for row in rows}
