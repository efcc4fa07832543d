"""`filings.formats` as filters, built into every template. What is absent prints as nothing."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import template

from filings import formats
from filings._units import per, rate_in

register = template.Library()


def _filter(name: str, write: Callable[..., str]) -> None:
    register.filter(name, lambda value: "" if value is None or value == "" else write(value))


_FILTERS: dict[str, Callable[[Any], str]] = {
    "figure": formats.figure,
    "amount": partial(formats.figure, places=2),
    "dollars": formats.dollars,
    "rate": formats.rate,
    "long_date": formats.long_date,
    "month": formats.month_name,
    "listed": formats.listed,
    "per": per,
}
for _name, _write in _FILTERS.items():
    _filter(_name, _write)

register.filter("rate_in", lambda value, unit: "" if value is None or value == "" else rate_in(value, unit))
register.filter("count_of", formats.count_of)
register.filter("in_words", formats._in_words)
