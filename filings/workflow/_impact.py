"""What a statement does to customers, as those who work out rates tell it to the letter."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from filings._units import is_percent, rate_in, rate_per
from filings.formats import dollars, figure
from filings.tariff.models import Document


@dataclass(frozen=True)
class BillEffect:
    name: str
    unit: str
    before: Decimal | None  # None where no earlier rate is on file
    after: Decimal
    usage: Decimal | None
    change: Decimal | None  # in a month's bill for that usage

    @property
    def usage_in_words(self) -> str:
        if self.usage is None or self.change is None:
            return ""
        if is_percent(self.unit):
            return f"{dollars(self.usage)} of charges"
        return f"{figure(self.usage)} {'therms' if self.unit == 'therm' and self.usage != 1 else self.unit}"

    def __str__(self) -> str:
        before = "" if self.before is None else f" from {rate_in(self.before, self.unit)}"
        bill = "" if self.change is None else f", {dollars(self.change)} a month on {self.usage_in_words}"
        return f"{self.name}:{before} to {rate_per(self.after, self.unit)}{bill}."


@dataclass(frozen=True)
class Impact:
    document: Document
    dollars: str  # in a sentence or two, or empty where no calculation gives them
    bills: tuple[BillEffect, ...]

    def __str__(self) -> str:
        return "\n".join(filter(None, [self.dollars, *map(str, self.bills)]))


IMPACTS: list[Callable[[Document], Impact]] = []


def impacts_of(documents: list[Document]) -> Iterator[Impact]:
    statements = (each for each in documents if each.kind == Document.Kind.STATEMENT)
    found = (impact_of(each) for each in statements for impact_of in IMPACTS)
    return (each for each in found if each.dollars or each.bills)
