"""How a kind of table is declared."""

from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    MONTH = auto()  # read as the date of its first day
    DAY = auto()
    NAME = auto()  # matched to the names that are known, in any case and spacing
    TEXT = auto()  # kept as written, and may be empty
    AMOUNT = auto()  # dollars or a quantity: a total row is checked against it
    RATE = auto()  # a figure whose total means nothing
    PERCENT = auto()  # 3.5 and 3.5% are the same


FIGURES = (Kind.AMOUNT, Kind.RATE, Kind.PERCENT)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    synonyms: tuple[str, ...] = ()  # other headings, used where none has the column's own name
    choices: tuple[str, ...] = ()  # names that are known whatever the terms say
    required: bool = True  # only a TEXT column can be left out


@dataclass(frozen=True)
class ColumnSet:
    """With `adds_up`, rows that agree on every other column become one row, and there is just one figure."""

    name: str
    title: str
    columns: tuple[Column, ...]
    adds_up: bool = False

    def __post_init__(self) -> None:
        if self.adds_up and len(self.figures) != 1:
            raise ValueError(f"The rows of {self.name} can add up only with exactly one column of figures.")

    @property
    def header(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def figures(self) -> tuple[Column, ...]:
        return self.of_kind(*FIGURES)

    def of_kind(self, *kinds: Kind) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.kind in kinds)
