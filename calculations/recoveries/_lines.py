"""What part of a filed MFC is its reconciliation, where the statement also sets the unit charges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine._forward import RECONCILIATION
from calculations.engine.cost_recovery import Terms
from calculations.engine.entries import Entry, Origin
from calculations.recoveries.models import Period
from filings._classes import means_all
from filings.names import folded
from filings.statements.in_effect import RateInEffect, RatesInEffect, Unknown
from filings.tariff.models import StatementRate


class FiledLines:
    """`found` has whole rates. Only their reconciliation goes toward the balance that was carried."""

    def __init__(self, found: RatesInEffect) -> None:
        self.found = found
        documents = {each.document for each in found.rates}
        self._rows = list(StatementRate.objects.filter(statement__in=documents, label__iexact=RECONCILIATION))

    def reconciliation_in(self, whole: RateInEffect) -> Decimal | None:
        """None where its statement has no such line."""
        rows = (x for x in self._rows if x.statement_id == whole.document and x.starts <= whole.starts)
        own = [
            x
            for x in rows
            if _pays(whole.service_class, x.classes) and x.as_rate().is_billed_on(whole.starts)
        ]
        return sum((each.rate for each in own), Decimal(0)) if own else None

    def reconciliations(self, periods: Sequence[Period]) -> RatesInEffect:
        """A bare rate is all reconciliation, unless it is of a time when statements set the unit charges."""
        rates, unknown = [], list(self.found.unknown)
        for whole in self.found.rates:
            begun = [each for each in periods if each.effective <= whole.starts] or periods[:1]
            if (line := self.reconciliation_in(whole)) is not None:
                rates.append(replace(whole, rate=line, components=whole.components[-1:]))
            elif begun and begun[-1].sets_unit_charges:
                message = (
                    f"{whole.statement} has no line named “{RECONCILIATION}”, so what it collects of the "
                    "earlier balance cannot be told from its unit charges. Enter it with that line."
                )
                documents = (whole.document,) if whole.document else ()
                unknown.append(Unknown(whole.type, "no_rates", documents, whole.starts, whole.ends, message))
            else:
                rates.append(whole)
        return replace(self.found, rates=tuple(rates), unknown=tuple(dict.fromkeys(unknown)))

    def last_before(self, day: date, classes: Sequence[str]) -> RateInEffect | None:
        """That of the first of these classes, or of any where none is named."""
        earlier = [x for x in self.found.rates if x.starts < day and _pays(x.service_class, classes[:1])]
        return max(earlier, key=lambda each: each.starts, default=None)

    def unit_charges(self, terms: Terms) -> Iterator[Entry]:
        """Each group's in total, for the months of the period in which a statement set them."""
        for group in terms.paying_groups:
            for month in terms.months:
                day = month.replace(day=15)
                whole = self.last_before(day, group.classes)
                if (
                    whole
                    and (whole.ends or day) >= day
                    and (line := self.reconciliation_in(whole)) is not None
                ):
                    yield Entry(month, group.name, "", whole.rate - line, origin=Origin(whole.statement))


def _pays(service_class: str, classes: Sequence[str]) -> bool:
    is_general = means_all(service_class) or all(map(means_all, classes))
    return is_general or folded(service_class) in map(folded, classes)
