"""Stored terms in words, for their page."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.text import capfirst

from calculations.engine._term import Term
from calculations.engine.rdm._declared import GROUP, NO_INTERIM, SECTIONS
from calculations.mechanisms._columns import derived_rates
from calculations.mechanisms.models import Terms
from filings._units import per
from filings.formats import _in_words, dollars, figure, listed

Row = tuple[str, str]


def sections_of(terms: Terms) -> dict[str, list[Row]]:
    sections = {heading: list(rows_in_words(declared, terms)) for heading, declared in SECTIONS.items()}
    interim = sections["Interim adjustment"]
    if terms.interim_rule == NO_INTERIM:
        del interim[1:]
    elif terms.pk and (others := terms.measured_with.all()):
        interim.append(("Measured together with", listed(others)))
    return sections


def groups_of(terms: Terms) -> list[tuple[Any, list[Row]]]:
    """Each with the rare terms that it uses."""
    return [(group, list(rows_in_words((x for x in GROUP if x.rare), group))) for group in terms.groups.all()]


def rows_in_words(declared: Iterable[Term], stored: Any) -> Iterator[Row]:
    for term in declared:
        if term.is_used(value := getattr(stored, term.name)):
            yield capfirst(term.label), _text(term, value, stored)


def _text(term: Term, value: Any, stored: Any) -> str:
    match term.kind:
        case "choice":
            return term.choices[value]
        case "flag":
            return "Yes" if value else "No"
        case "whole" | "number":
            return figure(value)
        case "names":
            return ", ".join(value) if term.name == "classes" else _in_words(", ".join(value))
        case "amounts":
            return "\n".join(f"Year {year}: {dollars(each)}" for year, each in enumerate(stored.amounts, 1))
        case "rows":
            return "\n".join(
                f"{x.name} ({listed(x.classes)}): {figure(x.factor)} times, {per(x.unit)}, "
                f"to {x.decimals} decimals"
                for x in derived_rates(value)
            )
        case _:
            return str(value)
