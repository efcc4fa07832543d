"""The first and last days that an imported statement's page gives its rates."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from filings.reading._printed_rate import PrintedRate
from filings.reading.values import read_date
from filings.tariff._leaf_rates import named

_DAY = r"(?:\b[A-Za-z]{3,9}\.? \d\d?, ?\d{4}|\b\d\d?/\d\d?/\d{2,4})"
_PERIOD = re.compile(
    rf"(?i)(?:(?P<first>{_DAY}),? ?(?:[-\u2013\u2014]|to|(?:and )?(?:through|thru|until|ending)) ?"
    rf"|\b(?:through|thru|until|expires?|ending)\b.{{0,25}}?)(?P<last>{_DAY})"
)
_APPLIES = re.compile(
    r"(?i)\b(?:effective|in effect|applicable|appl(?:y|ies|ied)|rendered|billed|expires?)\b"
)
# "Until June 1" may leave that day out or take it in.
_UNCLEAR = re.compile(r"(?i)(?:until|to|expires?(?: on)?) (?:[a-z]+\.? 0?1,|\d+/0?1/)")


class Period(NamedTuple):
    starts: date | None = None
    ends: date | None = None


def period_words(body: str) -> str | None:
    """The page's words, where they seem to set a last day."""
    found = _PERIOD.search(" ".join(body.split()))
    return found[0] if found else None


def periods_of(printed: Sequence[PrintedRate], body: str, effective: date) -> Iterator[Period]:
    """From a rate's own label or heading, or else from the one period that the page gives them all."""
    own = [list(_PERIOD.finditer(rate.label)) for rate in printed]
    general = Period() if any(own) else _of_page(" ".join(body.split()), effective)
    parts: list[date] = []  # The last days of those since the last total.
    for found, dated in zip(own, named(printed), strict=True):
        if found:
            starts, ends = _period(found[0]) if len(found) == 1 else Period()
        elif dated.starts:
            starts, ends = dated.starts, dated.ends - timedelta(1) if dated.ends else general.ends
        else:
            starts, ends = general
        if dated.printed.is_total and not dated.starts:
            # A total is no longer true once a part of it has ended.
            ends, parts = ends or min(parts, default=None), []
        elif found and ends:
            parts.append(ends)
        yield Period(starts if starts and starts > effective else None, ends)


def _period(found: re.Match[str]) -> Period:
    last = None if _UNCLEAR.search(found[0]) else read_date(found["last"], [])
    return Period(read_date(found["first"] or "", []), last)


def _of_page(text: str, effective: date) -> Period:
    """A page also names other periods, such as the year that it reconciles."""
    periods: dict[date | None, bool] = {}
    for found in _PERIOD.finditer(text):
        starts, ends = _period(found)
        if not ends or ends >= effective:
            sentence = re.split(r"\w{3}\. ", text[max(0, found.start() - 90) : found.end()])[-1]
            applies = starts == effective if starts else bool(_APPLIES.search(sentence))
            periods[ends] = periods.get(ends, False) or applies
    return Period(None, *periods) if list(periods.values()) == [True] else Period()
