"""Which of a schedule's mechanisms has each class."""

from dataclasses import replace
from datetime import date
from functools import cached_property

from calculations.decoupling._filed_statement import FiledStatement
from calculations.mechanisms.models import Mechanism, RateYear, Terms, TermsGroup
from filings.names import folded
from filings.printing.statement import Rate
from filings.tariff.models import Schedule


class Roll:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule

    @cached_property
    def mechanisms(self) -> dict[int, Mechanism]:
        return {each.pk: each for each in Mechanism.objects.filter(schedule=self.schedule)}

    @cached_property
    def years(self) -> list[RateYear]:
        return list(RateYear.objects.filter(mechanism__schedule=self.schedule))

    @cached_property
    def groups(self) -> list[TermsGroup]:
        """Of standing terms, the latest last."""
        standing = {"terms__correction": None, "terms__modified": False}
        groups = TermsGroup.objects.filter(terms__mechanism__in=list(self.mechanisms), **standing)
        return list(groups.select_related("terms").order_by("terms__effective", "pk"))

    @cached_property
    def classes(self) -> dict[str, tuple[str, int]]:
        """By folded name: its spelling in the terms, and its mechanism."""
        return {folded(x): (x, each.terms.mechanism_id) for each in self.groups for x in each.members}

    def recovery_months(self, mechanism: int, day: date) -> int:
        """Under the terms in force the day before, or failing those the first."""
        own = [each.terms for each in self.groups if each.terms.mechanism_id == mechanism] or [Terms()]
        return next((x for x in reversed(own) if x.pk and x.effective < day), own[0]).recovery_months

    def respelt(self, statement: FiledStatement) -> FiledStatement:
        return replace(
            statement, rates=tuple(self.in_own_names(x, statement.mechanism) for x in statement.rates)
        )

    def in_own_names(self, rate: Rate, mechanism: int | None = None) -> Rate:
        """Where corrected terms have renamed all its classes, a rate follows the name of its group."""
        if mechanism and not any(folded(name) in self.classes for name in rate.classes):
            same = [x for x in self.groups if (x.terms.mechanism_id, x.name) == (mechanism, rate.label)]
            return replace(rate, classes=tuple(same[0].classes)) if same else rate
        names = (self.classes.get(folded(name), (name, None))[0] for name in rate.classes)
        return replace(rate, classes=tuple(dict.fromkeys(names)))
