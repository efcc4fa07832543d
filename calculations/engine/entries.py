"""Input figures, each of which remembers where it came from."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calculations.engine.money import total
from filings.refusal import Problem


@dataclass(frozen=True)
class Origin:
    """A place in a file. Where several rows were added up, `row` is the first and `rows` their number."""

    file: str = ""
    row: int | None = None
    rows: int = 1
    sha256: str = ""  # of the stored file, in the application

    def problem(self, cause: str) -> Problem:
        return Problem(cause, self.file, self.row)


@dataclass(frozen=True)
class Entry:
    """One figure of an input table. `label` is its component, account or kind, where the table has one."""

    month: date  # for an interest rate, the day it takes effect
    service_class: str
    label: str
    value: Decimal
    reason: str = ""
    origin: Origin = Origin()


class Entries:
    """A table, indexed by month and class."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._index: dict[tuple[date, str], list[Entry]] = defaultdict(list)
        for entry in entries:
            self._index[entry.month, entry.service_class].append(entry)

    def find(self, month: date, classes: Iterable[str], labels: Iterable[str] = ("",)) -> list[Entry]:
        wanted = set(labels)
        return [e for name in classes for e in self._index.get((month, name), ()) if e.label in wanted]

    def total(self, month: date, classes: Iterable[str], labels: Iterable[str] = ("",)) -> Decimal:
        return total(entry.value for entry in self.find(month, classes, labels))
