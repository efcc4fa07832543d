"""How a kind of table is declared."""

import re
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
    required: bool = True  # only TEXT can be left out, or a DAY, which then reads as date.min
    unit: str | None = None  # of its figures: "dollars", "Dth", or "" for that of the row's class
    last_resort: tuple[str, ...] = ()  # headings that are used only where no other is found
    called: str = ""  # in messages, where its name alone would not do

    @property
    def words(self) -> str:
        return self.called or self.name.replace("_", " ")


@dataclass(frozen=True)
class ColumnSet:
    """With `adds_up`, rows that agree on every other column become one row, and there is just one figure."""

    name: str
    title: str
    columns: tuple[Column, ...]
    adds_up: bool = False
    title_words: tuple[str, ...] = ()  # by which a sheet's name or title says that it holds this table
    positive: bool = False  # its figures add up to more than zero, as revenue does

    def __post_init__(self) -> None:
        if self.adds_up and len(self.figures) != 1:
            raise ValueError(f"The rows of {self.name} can add up only with exactly one column of figures.")

    @property
    def header(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def figures(self) -> tuple[Column, ...]:
        return self.of_kind(*FIGURES)

    @property
    def _headings(self) -> list[str]:
        """In staff's words. The reader takes these as it does the names."""
        return [column.words for column in self.columns]

    def is_named_by(self, text: str) -> bool:
        return any(word.removesuffix("s") in self.title_words for word in re.findall("[a-z]+", text.lower()))

    def of_kind(self, *kinds: Kind) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.kind in kinds)
