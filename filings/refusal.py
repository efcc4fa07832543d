"""How the product says no. Pages, the API and commands each show a Refusal in their own way."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One cause, with the place in a file where there is one."""

    cause: str
    file: str = ""
    row: int | None = None

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, f"row {self.row}" if self.row else "") if part)
        return f"{place}: {self.cause}" if place else self.cause


class Refusal(Exception):
    """The request cannot be met, for reasons that the user can act on. Nothing was stored."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(item) if isinstance(item, str) else item for item in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refuse_any(problems: Iterable[Problem | str]) -> None:
    """Raise every problem at once, so that one round of corrections is enough."""
    if found := tuple(dict.fromkeys(problems)):
        raise Refusal(*found)
