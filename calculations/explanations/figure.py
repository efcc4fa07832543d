"""The explanation of one figure, whichever calculation it belongs to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from calculations.engine.entries import Entry, Origin
from filings import formats

Shown = Literal["dollars", "rate", "number", "percent"]
_WRITERS: dict[Shown, Callable[[Decimal], str]] = {
    "dollars": formats.dollars,
    "rate": formats.rate,
    "number": formats.figure,
    "percent": lambda value: f"{formats.figure(value, 2)}%",
}


@dataclass(frozen=True)
class Part:
    """Another figure (`key`), an input row (`origin`) or, with neither, one of the terms."""

    label: str
    value: Decimal
    shown: Shown = "dollars"
    key: str = ""
    origin: Origin | None = None
    subtracted: bool = False
    clause: str = ""  # where the part has one of its own
    link: str = ""  # the page of a figure that was worked out elsewhere

    @property
    def text(self) -> str:
        return _WRITERS[self.shown](self.value)

    @property
    def is_term(self) -> bool:
        return not self.key and self.origin is None

    def less(self) -> "Part":
        return replace(self, subtracted=True)


@dataclass(frozen=True)
class Explanation:
    key: str
    title: str
    value: Decimal
    formula: str
    parts: tuple[Part, ...]
    clause: str
    shown: Shown = "dollars"
    assumption: str = ""
    is_sum: bool = True  # the parts add up to the value, so a page can rule them off as a column

    @property
    def text(self) -> str:
        return _WRITERS[self.shown](self.value)

    def part(self, label: str) -> Part:
        """This figure, as a part of another."""
        return Part(label, self.value, self.shown, self.key)


def input_part(label: str, entry: Entry, shown: Shown = "dollars", *, clause: str = "") -> Part:
    label = f"{label}: {entry.reason}" if entry.reason else label
    return Part(label, entry.value, shown, origin=entry.origin, clause=clause)


class Figures(dict[str, Explanation]):
    """A calculation's explanations, by key. A figure is added after those that it is made from."""

    def add(
        self,
        key: str,
        title: str,
        value: Decimal,
        formula: str,
        parts: Iterable[Part],
        *,
        clause: str,
        shown: Shown = "dollars",
        assumption: str = "",
        is_sum: bool = True,
    ) -> Explanation:
        self[key] = Explanation(key, title, value, formula, tuple(parts), clause, shown, assumption, is_sum)
        return self[key]
