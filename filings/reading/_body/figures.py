"""Figures, units and clause numbers, as tariff pages print them."""

import re
from decimal import Decimal
from functools import lru_cache

from filings._units import PERCENT

LABEL = r"(?:\(?(?:\d{1,3}|[A-Za-z]|[ivx]{1,6}|[IVX]{1,6})[.)]|\d{1,3}(?:\.\d{1,3})+\.?|[•▪\uf0b7\uf0a7-])"
# "($000)" heads a column of thousands.
_NUMBER = r"(?!000)(?:(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+)(?![,.]?\d)".replace(r"\d", "[0-9]")
_MINUS = r"[-\u2212\u2010-\u2013]"
_SMALL = r"(?: ?(?:%|¢|cents?\b))"
_CREDIT = rf"(?: ?(?:CR|Cr|cr)\b| ?\((?:CR|Cr|cr)\.?\)|{_MINUS}(?=\s|$))"
_APART = r"(?:(?<![\w.])|(?<=\.\.)(?=[0-9]))"  # From a word, though not from a line of dots.
_MARKED = (
    rf"\( ?\$ ?{_NUMBER} ?\)|\$ ?\( ?{_NUMBER} ?\)|\( ?{_NUMBER}{_SMALL} ?\)|\( ?{_NUMBER} ?\){_SMALL}"
    rf"|(?:(?<![\w%])(?:{_MINUS}|\+))?(?:\$ ?(?:{_MINUS} ?)?{_NUMBER}|{_APART}{_NUMBER}{_SMALL}){_CREDIT}?"
)
_BARE = rf"\( ?{_NUMBER} ?\)|{_MINUS}?{_NUMBER}{_CREDIT}?"
# These make a credit in a cell. In a sentence they are only a dash and a word.
_DASH, _WORD = rf"(?:{_MINUS} (?=[$0-9.]))?", r"(?: [Cc]redit\b| \([Cc]redit\)|(?<=[Rr])\.)?"
_NOTE = r"(?: ?(?:[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+|\([1-9a-z]\)|\[\w\]))?"
_PER = r"(?: ?/ ?| [Pp]er | (?:for )?each | a(?= month| day| year) )"

# With a sign of its own that it is money or a percent.
MARKED = re.compile(_MARKED)
_CELL = re.compile(
    rf"(?:(?P<marked>{_DASH}(?:{_MARKED}){_WORD})|(?P<bare>{_DASH}(?:{_BARE}){_WORD}))"
    rf"{_NOTE}(?:{_PER}(?!\d\b(?! [a-z]|,))[A-Za-z\d][^$%]{{0,45}})?"
)
_SHORT_UNIT = rf"(?:{_PER}(?:1,?00+ )?(?:cubic )?[A-Za-z][A-Za-z-]*(?:(?:/| per )[a-z]+)?{_NOTE})?"
_LAST = re.compile(
    rf"(?:^|(?<=[ :])|(?<=\.\.))(?:(?P<marked>{_MARKED})|(?P<bare>\(?-?[0-9]*\.[0-9]{{2,}}\)?)"
    rf"|(?P<blank>N/?A|n/a|[-\u2013\u2014]{{1,3}})){_NOTE}{_SHORT_UNIT}$"
)
_GARBLED = re.compile(
    r"(?i)(?=.*(?:\d\.\d|\$ ?(?!000)\d|[\d¼-¾] ?[%¢]))(?:(?:[^a-z]|[olis])*|[\d.() ]+mills?\b.*)"
)
_SIDE_BY_SIDE = re.compile(r"\w ([0-9]+\.[0-9]+% )[A-Z]")
_MOST_FIGURES = 30
_LONGEST_FIGURE = 60
_LONGEST_LABEL = 75
_IN_A_SENTENCE = re.compile(
    r"(?i)\b(?:shall|will|is|are|may|must)\b"
    r"|(?:\b(?:of|be|to|at|than|exceeds?|and|or|the|an|by|for|plus|times|from|over|x)|\b(?-i:a|dollars?|cents?|percent)|[=<>+*(])$"
)
_CITES = re.compile(r"(?i)\b(?:rules?|nos?\.?|leaf|leaves|sections?|and|through)$")
_UNITS = "kWh MWh kW MW kVA RkVA kVAR kVARh RkVAh therm Dth Dt Ccf Mcf Mlb MMBtu"
_SPELLING = {unit.lower(): unit for unit in _UNITS.split()} | {"mo": "month", "dekatherm": "Dth"}
_KNOWN = "|".join([*_SPELLING, "month", "day", "year", "bill", "meter", "customer", "contract demand"])
_UNIT = re.compile(
    rf"(?i)(?:\bper[ -]|/ ?|\beach |^a )(?P<known>{_KNOWN})s?\b"
    r"(?:(?:-|/| per )(?P<period>mo|month|day|year)\b)?"
    r"|(?:\bper |[$¢] ?/ ?|^ ?/ ?)(?!the |rule |order |leaf |cent\b)"
    r"(?P<other>(?:1,?00+ )?(?:(?:cubic|square|linear) )?[a-z]{2,})"
)


@lru_cache(maxsize=1024)
def figure_in(cell: str) -> str | None:
    """The figure that a table's cell holds, without its unit or footnote mark."""
    found = _CELL.fullmatch(cell)
    return found and (found["marked"] or found["bare"])


@lru_cache(maxsize=1024)
def is_amount(cell: str) -> bool:
    """A whole number with no sign of money may as well be a year or a class, at the head of a column."""
    found = _CELL.fullmatch(cell)
    return bool(found and (found["marked"] or "." in found["bare"]))


def is_garbled(cell: str) -> bool:
    """Whether it is meant for a figure, and is not one that can be read: "$0.0O2", "7½¢"."""
    return len(cell) < 40 and bool(_GARBLED.fullmatch(cell)) and not figure_in(cell)


def value_of(figure: str, *, in_cents: bool = False) -> Decimal:
    """In dollars or percent, with the decimals that are printed. A credit is negative."""
    value = Decimal(re.sub(r"[^0-9.]", "", figure).rstrip("."))
    if in_cents or "¢" in figure or "cent" in figure:
        value = value.scaleb(-2)
    return -value if value and re.search(rf"\(|{_MINUS}|(?i:cr)", figure) else value


@lru_cache(maxsize=1024)
def unit_in(text: str) -> str | None:
    found = sorted(_UNIT.finditer(text), key=lambda each: not each["known"])
    if not found:
        return None
    words = filter(None, found[0].group("known", "period", "other"))
    return "-".join(_SPELLING.get(word.lower(), word.lower()) for word in words)


def unit_of(figure: str, *around: str) -> str | None:
    """`around` is the text that may name it, nearest first."""
    return PERCENT if "%" in figure else next(filter(None, map(unit_in, around)), None)


def closing_figures(line: str, *, in_table: bool = False) -> list[int]:
    """Where each figure starts, if the line is a label followed by figures, and not part of a sentence."""
    found: list[re.Match[str]] = []
    end = len(line)
    if not re.search(r"[$%¢]|\.[0-9]{2}| cents?", line[-45:]):
        return []
    while len(found) < _MOST_FIGURES and (last := _LAST.search(line, max(0, end - _LONGEST_FIGURE), end)):
        found.insert(0, last)
        end = len(line[: last.start()].rstrip())
    marked = any(each["marked"] for each in found)
    # What comes ahead of the first sign of money may be the end of the label: "Over 2.25", "SC 1 -".
    while found and not (found[0]["marked"] or (found[0]["bare"] and not marked)):
        if found[0]["blank"] and (in_table or len(found[0]["blank"]) > 1):
            break
        del found[0]
    if not any(each["marked"] or each["bare"] for each in found):
        return []
    label = line[: found[0].start()].rstrip()
    if not marked:
        precise = any(re.search(r"\.\d{3}", each[0]) for each in found)
        if _CITES.search(label) or not label or not (in_table or precise or len(found) > 1):
            return []
    set_off = len(found) > 1 or label.endswith("..")
    if not set_off and (len(label) > _LONGEST_LABEL or _IN_A_SENTENCE.search(label)):
        return []
    # Two tables set side by side: "SC1 43.70% Lighting 0.01%".
    beside = _SIDE_BY_SIDE.search(label) if "%" in found[0][0] else None
    return [*(beside.span(1) if beside else ()), *(each.start() for each in found)]


def alike(headings: list[str]) -> bool:
    """Whether they are plainly of one series: tiers, dates, voltages, seasons."""
    words = [heading.lower().split() for heading in headings]
    if len(words) < 2 or not all(words):
        return False
    ends = [{re.sub(r"[\d.,]+", "", each[place]) for each in words} for place in (0, -1)]
    return any(len(each) == 1 for each in ends) or ends[0] <= {"summer", "winter", "spring", "fall", "base"}
