"""What `rdm verify` is told of the runs that statements rest on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Recomputed:
    """One run. With neither text, it still gives its stored result."""

    problem: str = ""
    correction: str = ""  # it is unaltered, and a later version of its method gives another result


RECOMPUTERS: list[Callable[[], Iterable[Recomputed]]] = []
