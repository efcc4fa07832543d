"""What a spreadsheet shows of its cells, apart from their values."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from calculations.intake import limits
from filings.refusal import Problem, Refusal

PERCENT, SCALED = "percent", "scaled"
_DISGUISED = "disguised by "
_BULK = re.compile(r"\b(?:k|mm?|000s?|thousands?|millions?|[mg]wh?|m?dth?|[cm]cf|mmbtu)\b", re.I)
_PLACES = 9  # a difference of two large floats has noise well inside Excel's 15 digits
_LAST_COLUMN = 16_384
_RAISE = str.maketrans("0123456789()", "\u2070\xb9\xb2\xb3\u2074\u2075\u2076\u2077\u2078\u2079\u207d\u207e")


@dataclass
class Looks:
    """Rows count from 1 and columns from 0, as everywhere in the reader."""

    hidden: bool = False  # the whole sheet, whose cells are then not read
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    scaled_columns: set[int] = field(default_factory=set)  # stored in full, shown in thousands or millions
    disguised_columns: dict[int, str] = field(default_factory=dict)  # the format of each

    def show(self, column: int, effect: str) -> None:
        """Of a number in that column."""
        if effect == SCALED:
            self.scaled_columns.add(column)
        elif effect.startswith(_DISGUISED):
            self.disguised_columns[column] = effect.removeprefix(_DISGUISED)

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last + 1, limits.SHEET_COLUMNS)))


def number_text(value: float | Decimal, *, percent: bool = False) -> str:
    """The decimal that was typed or worked out, without what storing it in binary added."""
    number = Decimal(f"{round(float(value) * 100 if percent else float(value), _PLACES):.15g}")
    return f"{number:f}%" if percent else f"{number:f}"


@lru_cache(maxsize=1024)
def format_effect(number: int, code: str) -> str:
    """Of a number format. A percent sign that is quoted or escaped is only a label."""
    bare = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code)
    if "%" in bare or (number in (9, 10) and not code):
        return PERCENT
    if re.search(r"[0#],+(?![0#?,])", bare):
        return SCALED
    return _DISGUISED + code if _disguises(code) else ""


def _disguises(code: str) -> bool:
    """It labels a number as thousands or MWh without dividing it, shows it as negative, or hides it."""
    positive, *others = re.sub(r"\[[^\]]*\]|[_*].", "", code).split(";")
    if not positive:
        return bool(others)
    if not re.search("[0#]", positive) or re.search(r"\[[<>=]", code):
        return False
    label = "".join(text or letter for text, letter in re.findall(r'"([^"]*)"|\\(.)', positive)).strip(" $")
    if _BULK.search(label):
        return True
    return bool(re.fullmatch(r"[$ ]*(?:\([$ #0,.]+\)|-[$ #0,.]+) *", re.sub(r'["\\]', "", positive)))


def raised(text: str) -> str:
    """Raised text, written so that it cannot pass for more digits of the figure or name before it."""
    if re.fullmatch(r"[\d(), ]+", text):
        return text.translate(_RAISE)
    return f" [{text.strip()}]" if re.fullmatch(r" *[a-zA-Z] *", text) else text


def require_size(rows: int, columns: int, name: str) -> None:
    if columns > _LAST_COLUMN:
        raise Refusal(Problem("a sheet has a cell past Excel's last column. The file is damaged.", name))
    if rows > limits.SHEET_ROWS or rows * columns > limits.SHEET_CELLS:
        cause = f"a sheet has over {limits.SHEET_ROWS:,} rows or {limits.SHEET_CELLS:,} cells."
        raise Refusal(Problem(cause, name))
