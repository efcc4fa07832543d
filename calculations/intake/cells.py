"""What every source of rows has in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from calculations.intake._looks import Looks

NO_STORED_VALUE = "#NO STORED VALUE!"  # stands in for a formula that was never calculated
_ERRORS = {"#CALC!", "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"}


class BadCell(Exception):
    """Its message continues a sentence that starts with the cell's name."""


@dataclass(frozen=True)
class Sheet:
    """Rows of text, empty ones included. Each call of `rows` starts again from the first."""

    rows: Callable[[], Iterator[list[str]]]
    title: str = ""  # in a workbook
    delimiter: str = ""  # in a text file; a space where its columns have fixed widths
    looks: Looks = field(default_factory=Looks, compare=False)


def cell_name(position: int, row: int) -> str:
    letters = ""
    while position >= 0:
        position, letter = divmod(position, 26)
        letters, position = chr(ord("A") + letter) + letters, position - 1
    return f"{letters}{row}"


def _column_number(letters: str) -> int:
    """0 for A."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def quoted(text: str) -> str:
    shown = "".join(char if char.isprintable() else " " for char in text.strip()[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def _unwrapped(text: str) -> str:
    """Exports write ="2014-01" to keep Excel from changing it."""
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def is_error(text: str) -> bool:
    return text == NO_STORED_VALUE or text in _ERRORS


def require_value(text: str) -> None:
    if not text:
        raise BadCell("is empty.")
    if text == NO_STORED_VALUE:
        raise BadCell("is a formula with no stored value. Recalculate the workbook in Excel and save it.")
    if text in _ERRORS:
        raise BadCell(f"holds the spreadsheet error {text}.")
