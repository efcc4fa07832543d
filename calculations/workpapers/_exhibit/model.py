"""Schedules of numbered lines. A line that is worked out from others must give the engine's own figure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from calculations.engine.money import rounded
from calculations.workpapers.cells import Formula, _rate_format, decimals, half_away, places_in
from filings._units import is_percent, per, scale_of
from filings.formats import figure, month_name
from filings.refusal import Refusal

# In a formula, [3] is line 3 of the same column, and [3:] its figures from the first column to the last
# before the total. For another tab's cells, see `at`.
Figure = Formula | str | None
_MINUS = "\N{MINUS SIGN}"
SIGNS = "Amounts are in dollars. Customers owe a positive amount; one in parentheses is a credit to them."


def at(table: str, key: str, row: int, last: int | None = None) -> str:
    """A cell of one of the workbook's tables, or the cells down to `last`."""
    return f"{{{table}|{key}|{row}|{row if last is None else last}}}"


@dataclass(frozen=True)
class SignOff:
    supports: str = ""  # the statement
    prepared: str = ""
    reviewed: str = ""

    @property
    def rows(self) -> list[tuple[str, str]]:
        """What is not known is left to be written in."""
        blank = f"{'_' * 40}   Date {'_' * 18}"
        return [("Prepared by", self.prepared or blank), ("Reviewed by", self.reviewed or blank)]


@dataclass(frozen=True)
class Line:
    number: int
    label: str
    cells: tuple[Figure, ...]
    source: str = ""
    how: str = ""  # from other lines, such as "1 - 2"
    look: Literal["plain", "total", "result"] = "plain"

    def value(self, column: int) -> Decimal:
        cell = self.cells[column]
        return Decimal(str(cell.value)) if isinstance(cell, Formula) else Decimal(0)

    @property
    def title(self) -> str:
        return f"{self.label} ({self.how})" if self.how else self.label


Term = Line | tuple[Literal["-"], Line]  # a line to add, or one to take away


@dataclass(frozen=True)
class Rated:
    """A rate as the engine gives it. `digits` is the cell that holds its decimals."""

    value: Decimal
    unit: str
    digits: str

    @property
    def places(self) -> int:
        return max(0, -int(self.value.as_tuple().exponent))


@dataclass
class Schedule:
    title: str
    columns: Sequence[str]
    has_total: bool = False
    is_by_month: bool = False
    lines: list[Line] = field(default_factory=list)

    @classmethod
    def by_month(cls, title: str, months: Sequence[date]) -> "Schedule":
        return cls(title, [f"{month:%b %Y}" for month in months], has_total=True, is_by_month=True)

    @classmethod
    def by_group(cls, title: str, names: Sequence[str]) -> "Schedule":
        return cls(title, names, has_total=len(names) > 1)

    @property
    def headings(self) -> list[str]:
        return [*self.columns, "Total"] if self.has_total else list(self.columns)

    def money(self, label: str, source: str, cells: Sequence[Formula], *, is_opening: bool = False) -> Line:
        """Dollars from another tab. Over several months, the opening balance is the first one's."""
        values = [Decimal(str(each.value)) for each in cells]
        figures = [_tidy(each.text, value, values) for each, value in zip(cells, values, strict=True)]
        if self.has_total and is_opening:
            figures.append(figures[0])
        elif self.has_total:
            figures.append(_tidy(f"SUM([{len(self.lines) + 1}:])", sum(values, Decimal(0)), values))
        return self._add(label, figures, source=source)

    def figures(self, label: str, source: str, cells: Sequence[Figure], *, least: int = 0) -> Line:
        """What has no total, such as a quantity or a percent."""
        numbers = [Decimal(str(each.value)) for each in cells if isinstance(each, Formula)]
        shown = decimals(places_in(numbers, least=least))
        figures = [replace(x, shown=x.shown or shown) if isinstance(x, Formula) else x for x in cells]
        return self._add(label, figures, source=source)

    def foot(
        self,
        label: str,
        terms: Sequence[Term],
        engine: Sequence[Decimal],
        source: str = "",
        *,
        units: Sequence[str] = (),
    ) -> Line:
        """Lines added and taken away. With each column's unit they are rates, and have no total."""
        signed = [(1, each) if isinstance(each, Line) else (-1, each[1]) for each in terms]
        text = "".join(f"{'+' if sign > 0 else '-'}[{line.number}]" for sign, line in signed).lstrip("+")
        figures = []
        for column in range(len(self.columns if units else self.headings)):
            parts = [sign * line.value(column) for sign, line in signed]
            value = sum(parts, Decimal(0))
            if column < len(self.columns):
                value = self._agreed(label, column, value, engine[column])
            rate = units and Formula(f"ROUND({text},12)", value, _rate_format(value, units[column]))
            figures.append(rate or _tidy(text, value, parts))
        return self._add(
            label, figures, source=source, how=_in_words(signed), look="result" if units else "total"
        )

    def quotient(
        self,
        label: str,
        amount: Line,
        quantity: Line,
        rates: Sequence[Rated | None],
        source: str = "",
        *,
        is_result: bool = True,
    ) -> Line:
        figures: list[Figure] = []
        for column, rate in enumerate(rates):
            if rate is None:
                figures.append(None)
                continue
            exact = amount.value(column) * scale_of(rate.unit) / quantity.value(column)
            text = f"[{amount.number}]{'*100' if is_percent(rate.unit) else ''}/[{quantity.number}]"
            figures.append(self._rounded(label, column, text, exact, rate))
        how = f"{amount.number} ÷ {quantity.number}"
        if any(rate and is_percent(rate.unit) for rate in rates):
            how += ", times 100 for a percent"
        return self._add(label, figures, source=source, how=how, look="result" if is_result else "plain")

    def product(
        self, label: str, one: Line, other: Line, rates: Sequence[Rated | None], source: str = ""
    ) -> Line:
        text = f"[{one.number}]*[{other.number}]"
        figures = [
            self._rounded(label, column, text, one.value(column) * other.value(column), rate)
            if rate
            else None
            for column, rate in enumerate(rates)
        ]
        how = f"{one.number} \N{MULTIPLICATION SIGN} {other.number}"
        return self._add(label, figures, source=source, how=how, look="total")

    def derived(self, rate: Line, column: int, name: str, factor: Formula, value: Rated) -> None:
        """A further rate that follows from one column's."""
        others = range(len(self.columns))
        by = self.figures(
            f"Factor for {name}", "The terms", [factor if x == column else None for x in others]
        )
        label = f"Rate for {name}, {per(value.unit)}"
        self.product(label, rate, by, [value if x == column else None for x in others])

    def _rounded(self, label: str, column: int, text: str, exact: Decimal, rate: Rated) -> Formula:
        value = self._agreed(label, column, rounded(exact, rate.places), rate.value)
        return Formula(half_away(text, f"10^{rate.digits}", noise=7), value, _rate_format(value, rate.unit))

    def _agreed(self, label: str, column: int, ours: Decimal, engines: Decimal) -> Decimal:
        if ours != engines:
            raise Refusal(
                f"The exhibit does not foot. In “{self.title}”, {label} for {self.columns[column]} comes to "
                f"{figure(ours)}, and the calculation has {figure(engines)}. Run `rdm verify`."
            )
        return engines

    def _add(
        self,
        label: str,
        cells: Sequence[Figure],
        *,
        source: str,
        how: str = "",
        look: Literal["plain", "total", "result"] = "plain",
    ) -> Line:
        padded = (*cells, *[None] * (len(self.headings) - len(cells)))
        self.lines.append(Line(len(self.lines) + 1, label, padded, source, how, look))
        return self.lines[-1]


@dataclass(frozen=True)
class Exhibit:
    title: str
    heading: str  # the company, its schedule and the authority
    schedules: Sequence[Schedule]
    notes: Sequence[str] = ()

    def numbered(self) -> Iterator[tuple[str, Schedule, str]]:
        """Each under its title. Months leave no room for sources, so these follow, each only once."""
        said: set[tuple[str, str]] = set()
        for number, each in enumerate(sorted(self.schedules, key=lambda each: each.is_by_month), 1):
            new = [x for x in each.lines if each.is_by_month and x.source and (x.label, x.source) not in said]
            said.update((x.label, x.source) for x in new)
            yield (
                f"Schedule {number}. {each.title}",
                each,
                " ".join(f"Line {x.number}: {x.source}." for x in new),
            )


def as_text(cell: Figure) -> str:
    """As the workbook shows it, but never rounded."""
    if not isinstance(cell, Formula):
        return cell or ""
    value, fraction = Decimal(str(cell.value)), cell.shown.partition(";")[0].partition(".")[2]
    text = figure(abs(value), fraction.count("0")) + ("%" if "%" in cell.shown else "")
    return f"({text})" if value < 0 else text


def _tidy(text: str, value: Decimal, parts: Sequence[Decimal]) -> Formula:
    """Rounded only to shed binary error: at cents, unless a figure is finer."""
    places = places_in(parts, least=2)
    is_one_cell = text.count("{") == 1 and text.startswith("{") and text.endswith("}")
    return Formula(text if is_one_cell else f"ROUND({text},{places})", value, decimals(places))


def _in_words(signed: Sequence[tuple[int, Line]]) -> str:
    numbers = [line.number for _, line in signed]
    if (
        numbers[3:]
        and all(sign > 0 for sign, _ in signed)
        and numbers == list(range(numbers[0], numbers[-1] + 1))
    ):
        return f"sum of {numbers[0]} to {numbers[-1]}"
    words = (f"{'+' if sign > 0 else _MINUS} {line.number}" for sign, line in signed)
    return " ".join(words).removeprefix("+ ")


def heading_of(terms: Any) -> str:
    return f"{terms.company}, PSC No. {terms.schedule} - {terms.service}, {terms.authority}"


def span_of(months: Sequence[date]) -> str:
    return " to ".join(dict.fromkeys(map(month_name, (months[0], months[-1]))))
