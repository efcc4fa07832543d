"""Figures as people write them."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from functools import cached_property, lru_cache

from calculations.intake import limits
from calculations.intake._footnotes import unmarked
from calculations.intake.cells import BadCell, _unwrapped, quoted, require_value
from calculations.intake.columns import Kind

_MARKS = {".": "point", ",": "comma"}
_SIGNS = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-") | {"\u2019": "'"})
_FRAME = re.compile(r"([-+($ ]*)([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][-+]?[0-9]{1,3})?([-)%$ ]*)")
_CURRENCY = re.compile(r"^(?:USD|US\$) ?| ?USD$", re.I)
_SIDE = re.compile(r"([^-+(]*[0-9.]) *(cr|dr|db)\.?", re.I)
_ROUNDED = re.compile(r"-?[0-9](?:[.,]([0-9]*))?[eE]\+?([0-9]+)")
_NEGATIVE = {("", ""): False, ("+", ""): False, ("-", ""): True, ("", "-"): True, ("(", ")"): True}
_DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?")
    for mark, other in (".,", ",.")
}
_EXCEL = Context(prec=15)
_decimal = Context(prec=30).create_decimal  # quicker than Decimal()

# Whole columns of the commonest forms, one figure to a line, with a decimal point.
_BARE = r"[0-9]{1,12}+(?:\.[0-9]{1,6}+)?+"
_GROUPED = rf"(?:[1-9][0-9]{{0,2}}+(?:,[0-9]{{3}}){{1,3}}+(?:\.[0-9]{{1,6}}+)?+|{_BARE})"
_DOLLARS = rf"\$?+ *+(?:-?+{_GROUPED}|\({_GROUPED}\)|-)|-\${_GROUPED}|\(\${_GROUPED}\)"
_BARE_LINES = re.compile(rf"(?:-?+{_BARE}\n)*+")
_DOLLAR_LINES = re.compile(rf"(?: *+(?:{_DOLLARS}) *+\n)*+")
_SWAP_MARKS = str.maketrans(".,", ",.")
_UNDRESS = str.maketrans("(", "-", "$,) ")


class Figures:
    """Reads one file's figures. The first that can be read only one way decides the decimal mark."""

    def __init__(self, cells: Callable[[], Iterable[tuple[str, Kind]]], usual_mark: str | None) -> None:
        self._cells = cells
        self._usual_mark = usual_mark
        self.footnoted: list[str] = []  # the first few figures that had a footnote's mark
        self.sided = False  # some had CR or DR after them; a credit is negative
        self.percent_signs = False

    def read(self, text: str, kind: Kind) -> Decimal:
        require_value(text)
        readings = _readings(text, kind)
        if not readings:
            raise BadCell(f"is {quoted(text)}, which is not a number.")
        if not text[-1].isdecimal() or "e" in text or "E" in text:
            self._notice(text)
        if readings.get(".") == readings.get(","):
            value = readings["."]
        elif self._mark is None and len(readings) == 1:
            (value,) = readings.values()
        elif self._mark is None:
            raise BadCell(
                f"is {quoted(text)}, which could be {readings['.']} or {readings[',']}. "
                "Write it with two decimals, or with no thousands separator."
            )
        elif self._mark in readings:
            value = readings[self._mark]
        else:
            raise BadCell(f"is {quoted(text)}, but this file's figures have a decimal {_MARKS[self._mark]}.")
        if value and value.adjusted() >= (3 if kind is Kind.PERCENT else limits.WHOLE_DIGITS):
            raise BadCell(f"is {quoted(text)}, which is too large to be right.")
        if value and value.adjusted() < -30:
            raise BadCell(f"is {quoted(text)}, which is too small to be right.")
        return value or value.copy_abs()

    def read_many(self, texts: list[str], kind: Kind) -> list[Decimal] | None:
        """What `read` gives for each, many times faster for the common forms; None if any is bad."""
        lines = "\n".join(texts) + "\n"
        if kind is not Kind.PERCENT and lines.count("\n") == len(texts):
            mark = self._mark if "." in lines or "," in lines else "."
            if mark == "." and _BARE_LINES.fullmatch(lines):
                return list(map(_decimal, texts))
            if mark == ",":
                lines = lines.translate(_SWAP_MARKS)
            if mark and _DOLLAR_LINES.fullmatch(lines):
                return list(map(_decimal, lines.translate(_UNDRESS).replace("-\n", "0\n").split()))
        try:
            return [self.read(text.strip(), kind) for text in texts]
        except BadCell:
            return None

    def _notice(self, text: str) -> None:
        if unmarked(text) != text and len(self.footnoted) < 5:
            self.footnoted.append(text)
        self.sided |= bool(_SIDE.fullmatch(unmarked(text)))
        self.percent_signs |= "%" in text
        if (short := _ROUNDED.fullmatch(text)) and len(short[1] or "") < int(short[2]) < limits.WHOLE_DIGITS:
            raise BadCell(
                f"is {quoted(text)}, which has lost digits to scientific notation. "
                "Format the column as a number, widen it, and save the file again."
            )

    @cached_property
    def _mark(self) -> str | None:
        for text, kind in self._cells():
            if ("." in text or "," in text) and len(readings := _readings(text.strip(), kind)) == 1:
                return next(iter(readings))
        return self._usual_mark


@lru_cache(maxsize=4096)  # the search for headings asks of the same cells again and again
def _is_figure(text: str) -> bool:
    if re.fullmatch(r"[($' ]+000\)?", text):  # a scale
        return False
    return bool(_readings(text, Kind.AMOUNT) or ("%" in text and _readings(text, Kind.PERCENT)))


def _readings(text: str, kind: Kind) -> dict[str, Decimal]:
    """The value under each decimal mark that makes sense of the text."""
    if len(text) > 60:
        return {}
    if not (text[-1:].isdecimal() and text[0].isdecimal()):
        text = _CURRENCY.sub("$", unmarked(_unwrapped(text)))
        if sided := _SIDE.fullmatch(text):
            text = f"-{sided[1]}" if sided[2].lower() == "cr" else sided[1]
    if not text.isascii():
        text = " ".join(unicodedata.normalize("NFC", text).translate(_SIGNS).split())
    if text.strip("$ ") in ("-", "--"):
        return dict.fromkeys(_MARKS, Decimal(0))
    if not (frame := _FRAME.fullmatch(text.removeprefix("'"))):
        return {}
    before, digits, exponent, after = frame.groups("")
    if kind is Kind.PERCENT:
        after = after.replace("%", "", 1)
    negative = _NEGATIVE.get((before.replace(" ", "").replace("$", "", 1), after.replace(" ", "").strip("$")))
    if negative is None or digits in _MARKS:
        return {}
    readings = {}
    for mark, pattern in _DIGITS.items():
        parts = pattern.fullmatch(digits)
        if parts and not (parts[2] and (exponent or kind is Kind.PERCENT)):
            whole = parts[1].replace(parts[2], "") if parts[2] else parts[1]
            value = Decimal(f"{'-' * negative}{whole}.{parts[3] or ''}{exponent}")
            readings[mark] = _without_noise(value)
    return readings


def _without_noise(value: Decimal) -> Decimal:
    """A program that exports floats writes 1234.56 as 1234.5600000000002."""
    digits = value.as_tuple()
    if int(digits.exponent) < -6 and len(digits.digits) > _EXCEL.prec:
        short = _EXCEL.normalize(value)
        if len(short.as_tuple().digits) < _EXCEL.prec - 1:
            return Decimal(f"{short:f}")
    return value
