"""Two runs side by side: what came out differently, and which inputs differ."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from calculations.engine.rdm._declared import GROUP
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.result import Result
from calculations.intake.rdm_tables import TABLES
from filings.formats import long_date, month_name

_TERMS = {
    "first": "first month",
    "last": "last month",
    "effective": "effective date",
    "interim": "interim trigger",
    "interest": "interest method",
    "counted": "charges counted",
    "excluded": "charges excluded",
}

Key = tuple[str, str]  # a heading, and a line under it


@dataclass(frozen=True)
class Difference:
    heading: str
    line: str
    first: Decimal | None
    second: Decimal | None

    @property
    def change(self) -> Decimal:
        return (self.second or Decimal(0)) - (self.first or Decimal(0))


def in_results(first: Result, second: Result) -> list[Difference]:
    return list(_differences(dict(_outputs(first)), dict(_outputs(second))))


def in_inputs(first: Case, second: Case) -> list[Difference]:
    return list(_differences(_inputs(first), _inputs(second)))


def in_terms(first: Case, second: Case) -> list[str]:
    """The names of the terms that differ, apart from balances."""

    def value(case: Case, name: str) -> Any:
        if name == "groups":
            return [[term.value_in(group) for term in GROUP if term.key] for group in case.terms.groups]
        return getattr(case.terms, name)

    names = (field.name for field in fields(first.terms))
    return [
        _TERMS.get(name, name.replace("_", " "))
        for name in names
        if value(first, name) != value(second, name)
    ]


def _differences(first: Mapping[Key, Decimal], second: Mapping[Key, Decimal]) -> Iterator[Difference]:
    keys = list({**first, **second})
    order = {heading: index for index, heading in enumerate(dict.fromkeys(heading for heading, _ in keys))}
    for key in sorted(keys, key=lambda key: order[key[0]]):
        if first.get(key) != second.get(key):
            yield Difference(*key, first.get(key), second.get(key))


def _outputs(result: Result) -> Iterator[tuple[Key, Decimal]]:
    for each in result.groups:
        for name in ("target", "actual", "variance", "collected", "interest", "balance"):
            yield (each.group.name, name.capitalize()), getattr(each, name)
        for name in ("amount", "quantity", "rate") if each.recovery else ():
            yield (each.group.name, name.capitalize()), getattr(each.recovery, name)
        if each.recovery and each.recovery.deferred:
            yield (each.group.name, "Deferred, over the cap"), each.recovery.deferred
        for rate, value in each.derived:
            yield (each.group.name, f"Rate of {rate.name}"), value


def _inputs(case: Case) -> dict[Key, Decimal]:
    figures: dict[Key, Decimal] = defaultdict(Decimal)
    for group in case.terms.groups:
        figures["Opening balances", group.name] = group.opening_balance
        for rate in group.continuing:
            figures["Continuing rates", f"{group.name}, through {month_name(rate.through)}"] += rate.rate
    for name, table in TABLES.items():
        for entry in getattr(case, name, ()):
            when = long_date(entry.month) if name == "interest" else month_name(entry.month)
            figures[table.title, ", ".join(filter(None, [when, entry.service_class, entry.label]))] += (
                entry.value
            )
    return figures
