"""What a run's rates would do to bills."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from calculations.decoupling.preparing import BilledRate, Reconciliation
from calculations.engine._to_rate import collected_by
from calculations.engine.money import rounded
from calculations.engine.rdm.doubts import percent_of_revenue
from calculations.engine.rdm.result import GroupResult, Result


@dataclass(frozen=True)
class Impact:
    """A group's whole RDM rate on the day before the statement and on its first day."""

    result: GroupResult
    new_rate: Decimal
    other_rates: tuple[BilledRate, ...]
    typical_usage: Decimal | None
    percent_of_revenue: Decimal | None
    lead_class: str = ""  # where the group's classes pay different earlier rates, the one that is shown
    index: int = 0  # of its group, among those with a rate and those without

    @property
    def before(self) -> Decimal:
        zero = rounded(Decimal(0), self.result.group.decimals)
        return sum((each.rate for each in self.other_rates if each.before), zero)

    @property
    def after(self) -> Decimal:
        return sum((each.rate for each in self.other_rates if each.after), self.new_rate)

    @property
    def change(self) -> Decimal:
        return self.after - self.before

    @property
    def bill_change(self) -> Decimal | None:
        return (
            None
            if self.typical_usage is None
            else collected_by(self.change, self.typical_usage, self.result.group.unit)
        )


def impacts(case: Reconciliation, result: Result) -> Iterator[Impact]:
    for index, each in enumerate(result.groups):
        if each.recovery:
            name = each.group.name
            others = tuple(rate for rate in case.other_rates if rate.group == name)
            usage = case.typical_usage.get(name)
            yield Impact(
                each,
                each.recovery.rate,
                others,
                usage,
                percent_of_revenue(each, result),
                case.lead_classes.get(name, ""),
                index,
            )
