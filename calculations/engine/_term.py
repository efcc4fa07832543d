"""The declaration of one term, from which files, forms, the API and pages all take it."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

Kind = Literal["text", "prose", "unit", "names", "choice", "flag", "whole", "number", "amounts", "rows"]


@dataclass(frozen=True)
class Term:
    name: str  # of its column, and of its field on the form
    kind: Kind
    label: str
    default: Any = None  # None where it may be left empty, unless it is `required`
    help: str = ""
    _: KW_ONLY
    least: int = 0
    most: int | None = None  # of a number; of stored text, its length
    choices: Mapping[Any, str] = field(default_factory=dict)
    parts: tuple["Term", ...] = ()  # of each of its rows
    key: str = ""  # in terms.toml, after any table and a dot. None for a term of the application alone
    engine: str = ""  # its place in the engine's terms, where that is not `key`
    api: str = ""  # its key in JSON, where that is not `name`
    required: bool = False  # a case folder must give it
    rare: bool = False  # behind "More" on the form, and shown or written only where it is used
    assumed: Callable[[Any], str | None] | None = None  # what a run's assumptions say of its value

    @property
    def place(self) -> tuple[str, str]:
        """The part of the engine's terms that has it, if any, and its field."""
        part, _, name = (self.engine or self.key).rpartition(".")
        return part, name

    def value_in(self, terms: object) -> Any:
        """Its default, where the engine's terms lack that part."""
        part, name = self.place
        holder = getattr(terms, part) if part else terms
        return getattr(holder, name) if holder else self.default

    def is_used(self, value: Any) -> bool:
        return value not in (None, "", (), []) and not (self.rare and value == self.default)

    def problem(self, value: Any) -> str:
        """Empty for a value within its limits."""
        if self.kind == "choice" and value not in self.choices:
            return f"must be {' or '.join(map(str, self.choices))}, not {value}"
        if self.kind in ("whole", "number") and value is not None:
            if self.most is not None and not self.least <= value <= self.most:
                return f"must be from {self.least:,} to {self.most:,}, not {value}"
            if value < self.least:
                return f"must be at least {self.least:,}, not {value}"
        if self.kind == "unit" and not any(letter.isalpha() for letter in value):
            return f'must name a unit, such as kWh or percent, not "{value}"'
        if self.required and self.kind == "text" and not value.strip():
            return "is empty"
        return ""
