"""What a workpaper's cells hold, and how each kind is shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from filings._units import is_percent

Value = Decimal | int | date | str

TEXT = "@"
COUNT = "0_)"
DOLLARS = "#,##0.00_);(#,##0.00)"
QUANTITY = "#,##0_);(#,##0)"
PERCENT = '0.00##"%"_)'  # a percent is held as it is entered: 3.35, not 0.0335
MONTH = "mmm yyyy"
DATE = "mmmm d, yyyy"


def decimals(places: int) -> str:
    digits = "#,##0." + "0" * places if places else "#,##0"
    return f"{digits}_);({digits})"


def places_in(values: Iterable[Decimal], *, least: int = 0) -> int:
    """The decimals that it takes to show every one of the values in full."""
    return max([least, *(-int(value.normalize().as_tuple().exponent) for value in values)])


@dataclass(frozen=True)
class Formula:
    """A formula with the engine's value for it, which shows until the workbook is recalculated.

    In a table, [key] is that column's cell in the same row, [key^] the one above, and [key^^] all above.
    """

    text: str
    value: Value
    shown: str = ""  # in place of the column's format


@dataclass(frozen=True)
class Input:
    """A figure that formulas depend on and a reader may change."""

    value: Value | None
    shown: str = ""
    choices: tuple[str, ...] = ()


Cell = Value | Formula | Input | None


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    shown: str = DOLLARS
    width: int = 16
    stands_out: bool = False


def yes_no(value: bool) -> str:
    return "Yes" if value else "No"


def switch(value: bool) -> Input:
    return Input(yes_no(value), choices=("Yes", "No"))


def half_away(expression: str, scale: str = "100", *, noise: int = 6) -> str:
    """Round as the engine does, to one part in `scale`.

    A binary float can fall just short of 1.005 but holds 100.5 exactly. So the figure is scaled up, and its
    error rounded off at `noise` decimals: as many as a float's 15 digits leave for a figure of that size.
    """
    return f"ROUND(ROUND({expression}*{scale},{noise}),0)/{scale}"


def looked_up(text: str, names: str, numbers: str) -> str:
    """The number beside a name. MATCH and SUMIF would ignore case, and read * and ? as wildcards."""
    return f"SUMPRODUCT(EXACT({names},{text})*{numbers})"


def _rate_format(rate: Decimal, unit: str) -> str:
    shown = decimals(max(0, -int(rate.as_tuple().exponent)))
    return shown.replace("_);", '"%"_);').removesuffix(")") + '"%")' if is_percent(unit) else shown
