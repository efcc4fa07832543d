"""Whether a table's number is dollars, cents or percent, where it has no sign of its own."""

import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from filings.reading._body.figures import unit_in

_WORDS = {"$": "dollars", "¢": "cents", "%": "percent"}
# In "Over $500" and "50% load factor" the sign is that figure's, and says nothing of others.
_FIGURE_IN_LABEL = re.compile(r"(?i)\$ ?(?!0{3})[\d.,]*\d|(?<![\w./])\d[\d.]*(?:[%¢]| cents?\b| percent\b)")
_THOUSANDS = re.compile(r"\$ ?0{3}|\b[Ii]n (?i:thousands|millions)\b")
_NAMED = re.compile(
    rf"(?i)(?P<other>\bmills\b|{_THOUSANDS.pattern})"
    r"|(?P<percent>%|\bper ?cent(?:age)?\b)|(?P<cents>¢|\bcents\b|\bc/)|\$|\bdollars\b"
)
_OTHER = "other"
_PRICED = re.compile(r"(?i)\b(?:rates?|charges?|surcharges?|credits?|prices?|fees?|adjustments?)\b")
_QUANTITY = re.compile(r"(?i)(?<!per )(?<!/)\b(?:k[wv]\w*|therms|hours|days|months|years|number|watts)\b")
_FACTOR = re.compile(r"(?i)\b(?:factors?|multipliers?|ratios?)\b")
_NOT_PRICED = re.compile(rf"{_FACTOR.pattern}|\b(?:leaf|leaves|pages?)\b|^(?:rule|section)")


class Around(NamedTuple):
    """The words that may speak of a figure, nearest first."""

    beside: str  # In the rest of its cell, or in a column of units.
    column: str
    row: str
    group: str
    corner: str
    caption: str


class Sign(NamedTuple):
    symbol: str  # Empty where it is a sum of some other kind, such as mills.
    doubt: str = ""


@lru_cache(maxsize=1024)
def named_in(text: str) -> tuple[str, ...]:
    found = _NAMED.finditer(_FIGURE_IN_LABEL.sub("", text))
    symbols = {"other": _OTHER, "percent": "%", "cents": "¢"}
    return tuple(dict.fromkeys(symbols.get(each.lastgroup or "", "$") for each in found))


class Signs:
    """Many tables print a sign in a column's first row alone, so it remembers those above."""

    def __init__(self, *, page_has_cents: bool) -> None:
        self._unsaid = _one_of(("¢", "$")) if page_has_cents else Sign("$")
        self._above: dict[int, list[tuple[str, Around]]] = defaultdict(list)

    def of(self, figure: str, column: int, around: Around) -> Sign | None:
        """None for a number that is not a rate."""
        if own := re.search("[$%¢]", figure.replace("cent", "¢")):
            if own[0] == "$" and _THOUSANDS.search(around.column):
                return Sign("")
            self._above[column].append((own[0], around))
            return Sign(own[0])
        is_factor = _FACTOR.search(around.row) and not unit_in(around.row) and not named_in(around.row)
        if not column or is_factor or (_NOT_PRICED.search(around.column) and not named_in(around.column)):
            return None
        if named := named_in(around.beside):
            return _one_of(named)
        above, by_row, by_column = self._above[column], named_in(around.row), named_in(around.column)
        if by_row and (_ends_in_unit(around.row) or ("." in figure and not by_column)):
            above += [(by_row[0], around)] if _OTHER not in by_row else []
            return _one_of(by_row + by_column)
        if by_column:
            return _one_of(by_column + by_row)
        if "." not in figure:
            return Sign("") if above and not _QUANTITY.search(around.row) else None
        if (named := named_in(around.group)) and not (above and above[-1][1].group == around.group):
            return _one_of(named)
        if above:
            return _as_above(above, around)
        if named := named_in(around.corner) or named_in(around.caption):
            return _one_of(named)
        return self._unsaid if any(_PRICED.search(text) or unit_in(text) for text in around[1:]) else None


def _ends_in_unit(row: str) -> bool:
    return bool(re.search(r"\((?:[$¢%]|cents|dollars|percent)(?: ?/.*| per .*)?\)$", row))


def _one_of(named: tuple[str, ...]) -> Sign:
    if _OTHER in named:
        return Sign("")
    others = [_WORDS[each] for each in named if each != named[0]]
    return Sign(named[0], f"was read as {_WORDS[named[0]]}, and may be {others[0]}" if others else "")


def _as_above(above: list[tuple[str, Around]], around: Around) -> Sign:
    """Cents or percent say little of a row that is priced by another unit."""
    symbol, upper = above[-1]
    unit = unit_in(around.row) or unit_in(around.group)
    alike = [each for each, at in above if unit and (unit_in(at.row) or unit_in(at.group)) == unit]
    if alike:
        return _one_of(tuple(reversed(alike)))
    if unit and unit_in(upper.row) and symbol != "$":
        return _one_of(("$", symbol))
    is_apart = symbol != "$" and (unit or upper.group != around.group)
    return _one_of((*(each for each, _ in reversed(above)), *("$" if is_apart else "")))
