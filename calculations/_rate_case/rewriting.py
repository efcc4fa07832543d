"""A leaf's text with the order's figures in place of its own."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations._rate_case.date_columns import in_date_columns
from calculations._rate_case.figures import as_printed, reprinted, symbol_of
from calculations._rate_case.leaves import BaseLeaf
from calculations._rate_case.workbook import Entry
from calculations.intake.cells import quoted
from filings.formats import long_date
from filings.refusal import Refusal
from filings.tariff._leaf_rates import applying, figures_of

# For each of a leaf's rates, in its own units.
Values = list[Decimal]


def values_by_year(base: BaseLeaf, entries: list[list[Entry]]) -> list[Values]:
    """A rate with no figure stays what it was the year before."""
    years = [[as_printed(each.printed) for each in base.rates]]
    for year in zip(*entries, strict=True):
        years.append([was if x.value is None else x.value for was, x in zip(years[-1], year, strict=True)])
    return years[1:]


def text_for(base: BaseLeaf, days: Sequence[date], years: Sequence[Values]) -> str:
    """Several years go into date columns. The text is read back, and must give each year's very figures."""
    text = in_date_columns(base, days, [_with_figures(base, values) for values in years])
    for day, values in zip(days, years, strict=True):
        found = applying(figures_of(text), day)
        for rate, value in zip(base.rates, values, strict=True):
            printed = found[rate.name].printed if rate.name in found else None
            if not printed or (as_printed(printed), symbol_of(printed)) != (value, symbol_of(rate.printed)):
                fix = (
                    "Only a table can have date columns. Give it one figure for all years and edit the "
                    "draft, or keep the years as separate filings."
                    if len(days) > 1 and not rate.printed.in_table
                    else "Leave this leaf out of the case, and revise it by hand."
                )
                about = f"Leaf {base.number}: {quoted(rate.label)}"
                raise Refusal(f"{about} cannot be set to {value:f} for {long_date(day)}. {fix}")
    return text


def _with_figures(base: BaseLeaf, values: Values) -> str:
    text = base.text
    pairs = [(rate.printed, value) for rate, value in zip(base.rates, values, strict=True)]
    # From the end, so that the earlier spans stay true.
    for rate, value in sorted(pairs, key=lambda pair: pair[0].span or (0, 0), reverse=True):
        was = as_printed(rate)
        if rate.span and value.as_tuple() != was.as_tuple():
            start, end = rate.span
            text = text[:start] + reprinted(text[start:end], was, value) + text[end:]
    return text
