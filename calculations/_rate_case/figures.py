"""A figure in the units that its leaf prints, and a new one written in its manner."""

import re
from decimal import Decimal

from filings._units import PERCENT
from filings.reading._printed_rate import PrintedRate

_DIGITS = re.compile(r"\.?[0-9][0-9,]*(?:\.[0-9]+)?")
_SIGNS = re.compile(r"(?i) ?\(?cr(?:edit)?\b\.?\)?|\( ?| ?\)|\\?[-+\u2212\u2010-\u2013] ?")


def places_of(rate: PrintedRate) -> int:
    return len(_DIGITS.findall(rate.printed)[0].partition(".")[2])


def symbol_of(rate: PrintedRate) -> str:
    """$, ¢ or %, even where only the column's heading has it."""
    if rate.unit == PERCENT:
        return "%"
    return "$" if rate.rate.as_tuple().exponent == -places_of(rate) else "¢"


def as_printed(rate: PrintedRate) -> Decimal:
    """Cents stay cents."""
    return rate.rate.scaleb(2) if symbol_of(rate) == "¢" else rate.rate


def reprinted(typed: str, was: Decimal, value: Decimal) -> str:
    """`typed` is the old figure in the leaf's text. A rate that becomes a credit takes parentheses."""
    old = _DIGITS.findall(typed)[0]
    before, _, after = typed.partition(old)
    ungrouped = abs(was) >= 1000 and "," not in old
    digits = format(abs(value), "f" if ungrouped else ",f")
    if old.startswith(".") and digits.startswith("0."):
        digits = digits[1:]
    if was and (was < 0) == (value < 0) and value:
        return before + digits + after
    unsigned = _SIGNS.sub("", before) + digits + _SIGNS.sub("", after)
    return f"({unsigned})" if value < 0 else unsigned
