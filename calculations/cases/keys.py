"""Reads a TOML file key by key, collecting every problem, and refusing keys that nothing asked for."""

import io
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any, BinaryIO, TypeVar

from calculations.intake import dates, limits
from calculations.intake.cells import quoted
from calculations.intake.columns import Kind
from calculations.intake.delimited import encoding_of
from filings.refusal import Problem, Refusal, refuse_any

T = TypeVar("T")
REQUIRED: Any = object()
_LARGEST = 10**limits.WHOLE_DIGITS


@contextmanager
def read_keys(file: BinaryIO, name: str) -> Iterator["Keys"]:
    """On leaving, raises every problem found. Until then a bad key reads as a stand-in of the right type."""
    keys = Keys(_parse(file, name), "", [])
    yield keys
    refuse_any(Problem(cause, name) for cause in (*keys.unknown(), *keys.causes))


def _parse(file: BinaryIO, name: str) -> dict[str, Any]:
    file.seek(0)
    data = file.read(limits.TERMS_BYTES + 1)
    if len(data) > limits.TERMS_BYTES:
        raise Refusal(Problem(f"the file is over the limit of {limits.TERMS_BYTES >> 20} MB.", name))
    text = re.sub(r"\r+\n?", "\n", data.decode(encoding_of(io.BytesIO(data), name))).rstrip("\x1a")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        detail = error if isinstance(error, tomllib.TOMLDecodeError) else "a value is far too large"
        hint = " Use straight quotation marks." if re.search("[\u201c\u201d]", text) else ""
        raise Refusal(Problem(f"this is not valid TOML: {detail}.{hint}", name)) from error


class Keys:
    """One table of the file. A key that is read with no `default` is required."""

    def __init__(self, values: dict[str, Any], where: str, causes: list[str]) -> None:
        self.causes = causes
        self._values = values
        self._where = where
        self._asked: list[str] = []
        self._tables: list[Keys] = []

    def __contains__(self, key: str) -> bool:
        self._asked.append(key)
        return key in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def refuse(self, key: str, cause: str) -> None:
        self.causes.append(f"{key}{self._where} {cause}")

    def text(self, key: str, default: str = REQUIRED) -> str:
        value = self._values.get(key)
        found = str(value) if type(value) in (str, int) else None  # schedule = 19
        return self._settle(key, found, default, "", "text in quotation marks")

    def texts(self, key: str, default: tuple[str, ...] = REQUIRED) -> tuple[str, ...]:
        value = self._values.get(key)
        fits = isinstance(value, list) and all(type(x) in (str, int) and str(x).strip() for x in value)
        found = tuple(map(str, self._values[key])) if fits else None
        return self._settle(key, found, default, (), 'a list of names, such as ["a", "b"]')

    def choice(self, key: str, choices: Sequence[str], default: str = REQUIRED) -> Any:
        written = str(self._values.get(key)).strip().casefold()
        found = next((choice for choice in choices if choice.casefold() == written), None)
        return self._settle(key, found, default, "", " or ".join(map(quoted, choices)))

    def flag(self, key: str, default: bool = REQUIRED) -> bool:
        value = self._values.get(key)
        return self._settle(key, value if isinstance(value, bool) else None, default, False, "true or false")

    def whole(self, key: str, default: int = REQUIRED, *, least: int = 0, most: int) -> int:
        number = _number(self._values.get(key))
        found = int(number) if number is not None and least <= number <= most and not number % 1 else None
        return self._settle(key, found, default, least, f"a whole number from {least:,} to {most:,}")

    def number(
        self, key: str, default: Decimal = REQUIRED, *, least: int | None = None, most: int | None = None
    ) -> Decimal:
        found = _number(self._values.get(key))
        if found is not None and (
            (least is not None and found < least) or (most is not None and found > most)
        ):
            found = None
        bounds = [f", at {word} {n:,}" for word, n in (("least", least), ("most", most)) if n is not None]
        wanted = "a number" + ("".join(bounds) or f" of up to {limits.WHOLE_DIGITS} digits, such as -1234.50")
        return self._settle(key, found, default, Decimal(least or 0), wanted)

    def day(self, key: str, default: date = REQUIRED) -> date:
        found = _day(self._values.get(key))
        return self._settle(key, found, default, date.min, "a date, such as 2014-11-01")

    def month(self, key: str, default: date = REQUIRED) -> date:
        value = self._values.get(key)
        days = set(dates.readings(str(value), Kind.MONTH).values())
        found = days.pop().replace(day=1) if len(days) == 1 else None
        return self._settle(key, found, default, date.min, 'a month, such as "2014-11"')

    def table(self, key: str) -> "Keys":
        """An absent table reads as an empty one, so that each key it needs is named."""
        value = self._values.get(key)
        found = self._settle(key, value if isinstance(value, dict) else None, {}, {}, f"a table, [{key}]")
        return self._child(found, f" in [{key}]{self._where}")

    def tables(self, key: str) -> list["Keys"]:
        value = self._values.get(key)
        fits = isinstance(value, list) and all(isinstance(item, dict) for item in value)
        wanted = "a list of tables, [{ ... }]" if self._where else f"a list of tables, each headed [[{key}]]"
        found: list[dict[str, Any]] = self._settle(key, value if fits else None, [], [], wanted)
        return [
            self._child(item, f" in {key} {quoted(str(item['name'])) if 'name' in item else n}{self._where}")
            for n, item in enumerate(found, 1)
        ]

    def unknown(self) -> Iterator[str]:
        for key in self._values:
            if key not in self._asked:
                from difflib import get_close_matches

                close = get_close_matches(key.casefold(), self._asked, n=1)
                hint = (
                    f"Did you mean {close[0]}?" if close else "Check its spelling and the heading above it."
                )
                yield f"{quoted(key)}{self._where} is not a known key. {hint}"
        for table in self._tables:
            yield from table.unknown()

    def _child(self, values: dict[str, Any], where: str) -> "Keys":
        self._tables.append(Keys(values, where, self.causes))
        return self._tables[-1]

    def _settle(self, key: str, found: T | None, default: T, stand_in: T, wanted: str) -> T:
        if key not in self:
            if default is not REQUIRED:
                return default
            self.refuse(key, f"is missing. It must be {wanted}.")
        elif found is None:
            value = self._values[key]
            shown = "" if isinstance(value, list | dict) else f", not {quoted(str(value))}"
            self.refuse(key, f"must be {wanted}{shown}.")
        else:
            return found
        return stand_in


def _number(value: object) -> Decimal | None:
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value):
        value = Decimal(value)
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        return None
    number = Decimal(value)
    return number if number.is_finite() and number.copy_abs() < _LARGEST and number.adjusted() > -30 else None


def _day(value: object) -> date | None:
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, str):
        with suppress(ValueError):
            value = date.fromisoformat(value)
    return value if isinstance(value, date) and value.year in dates.YEARS else None
