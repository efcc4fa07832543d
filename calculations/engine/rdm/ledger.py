"""The monthly comparison of actual with target, and the two accounts that carry it forward."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entries
from calculations.engine.interest import Account
from calculations.engine.money import ZERO, cents, total
from calculations.engine.rdm.case import CURRENT, PRIOR, REVENUE_ADJUSTMENTS, Adjustment, Case, Group
from calculations.engine.rdm.result import ClassMonth, LedgerMonth, Period


class Ledger:
    def __init__(self, case: Case, period: Period, percents: Mapping[date, Decimal]) -> None:
        self.terms = case.terms
        self.period = period
        self.percents = percents
        self.targets = Entries(case.targets)
        self.billed = Entries(case.billed)
        self.customers = Entries(case.customers)
        self.collections = Entries(case.collections)
        self.adjustments = Entries(case.adjustments)
        self.migrations_in = [entry for entry in case.adjustments if entry.label == Adjustment.MIGRATION_IN]

    def of(self, group: Group) -> tuple[LedgerMonth, ...]:
        """3.b and 3.d: accrue each month's variance, and true up what earlier statements collected."""
        current = Account(self.terms.interest)
        prior = Account(self.terms.interest, group.opening_balance)
        months = []
        for month in self.period.months:
            names = group.members if month in self.period.target_months else ()
            classes = tuple(self._class_month(name, month) for name in names)
            target = total(row.target for row in classes)
            actual = total(row.actual for row in classes)
            current_collected = self.collections.total(month, group.members, [CURRENT])
            prior_collected = self.collections.total(month, group.members, [PRIOR])
            percent = self.percents[month]
            months.append(
                LedgerMonth(
                    month=month,
                    percent=percent,
                    classes=classes,
                    target=target,
                    actual=actual,
                    current_collected=current_collected,
                    prior_collected=prior_collected,
                    current=current.roll(
                        target - actual - current_collected, percent, earns=self.terms.current_earns(month)
                    ),
                    prior=prior.roll(ZERO - prior_collected, percent),
                )
            )
        return tuple(months)

    def _class_month(self, name: str, month: date) -> ClassMonth:
        """3.a, 3.e and 3.f: one class's actual and target, with proration and migration."""
        migrated = (e for e in self.migrations_in if e.service_class == name and e.month <= month)
        return ClassMonth(
            service_class=name,
            month=month,
            allowed=self._allowed(name, month),
            target_correction=self.adjustments.total(month, [name], [Adjustment.TARGET_CORRECTION]),
            migration_in=total(cents(entry.value / 12) for entry in migrated),
            migration_out=self.adjustments.total(month, [name], [Adjustment.MIGRATION_OUT]),
            year_end_true_up=self._year_end_true_up(name, month),
            billed=self.billed.total(month, [name], self.terms.counted),
            revenue_adjustments=self.adjustments.total(month, [name], REVENUE_ADJUSTMENTS),
        )

    def _allowed(self, name: str, month: date) -> Decimal:
        """PSC 16, Leaf 127.46.3, 3.a: a gas target is revenue per customer."""
        target = self.targets.total(month, [name])
        return cents(target * self.customers.total(month, [name])) if self.terms.per_customer else target

    def _year_end_true_up(self, name: str, month: date) -> Decimal:
        """PSC 16, Leaf 127.46.3, 3.b: at its end, the rate year is compared as a whole."""
        terms, months = self.terms, self.period.target_months
        averaged = terms.per_customer and terms.customer_count == "annual_average"
        if not averaged or month != terms.last_target_month:
            return ZERO
        months = tuple(each for each in months if terms.is_open(name, each))
        if not months:
            return ZERO
        per_customer = total(self.targets.total(each, [name]) for each in months)
        customer_months = total(self.customers.total(each, [name]) for each in months)
        whole_year = cents(per_customer * customer_months / len(months))
        return whole_year - total(self._allowed(name, each) for each in months)
