"""What every source of rows has in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

NO_STORED_VALUE = "#NO STORED VALUE!"  # stands in for a formula that was never calculated
_ERRORS = {"#CALC!", "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"}


class BadCell(Exception):
    """Its message continues a sentence that starts with the cell's name."""


@dataclass(frozen=True)
class Sheet:
    """Rows of text, empty ones included. Each call of `rows` starts again from the first."""

    rows: Callable[[], Iterator[list[str]]]
    title: str = ""  # in a workbook
    delimiter: str = ""  # in a text file


def cell_name(position: int, row: int) -> str:
    letters = ""
    while position >= 0:
        position, letter = divmod(position, 26)
        letters, position = chr(ord("A") + letter) + letters, position - 1
    return f"{letters}{row}"


def quoted(text: str) -> str:
    shown = "".join(char if char.isprintable() else " " for char in text.strip()[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def is_error(text: str) -> bool:
    return text == NO_STORED_VALUE or text in _ERRORS


def require_value(text: str) -> None:
    if not text:
        raise BadCell("is empty.")
    if text == NO_STORED_VALUE:
        raise BadCell("is a formula with no stored value. Recalculate the workbook in Excel and save it.")
    if text in _ERRORS:
        raise BadCell(f"holds the spreadsheet error {text}.")
