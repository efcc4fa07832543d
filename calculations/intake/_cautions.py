"""What a table's surroundings say against it: hidden cells, other columns, footnotes and stray months."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter
from statistics import median

from calculations.engine.money import total
from calculations.engine.months import add_months, last_day
from calculations.intake import dates
from calculations.intake._units import DOLLARS, scale_in, units_in
from calculations.intake.cells import cell_name, quoted
from calculations.intake.columns import ColumnSet, Kind
from calculations.intake.figures import _is_figure
from calculations.intake.layout import Layout
from calculations.intake.table import Row
from filings.formats import figure, listed, long_date, month_name

_FEW = 40  # a column with more values than this holds accounts or memos
_NOT_FINAL = re.compile(
    r"\b(?:budget(?:ed)?(?! bill)|forecast|fcst|plan(?:ned)?$|project(?:ed|ion)|unbilled|"
    r"accru\w+|est\b|estimated?"
    r"|prelim\w*|provisional|partial|incomplete|draft|pro ?forma|(?:prior|last) year|variance|void(?:ed)?"
    r"|superseded|normali[sz]ed|do not use)",
    re.I,
)
_RIVALS = re.compile(r"revis|adjust|correct|restat|final|updated|\bnew\b|\bnet\b|true-?up", re.I)
_RIVAL_ALONE = re.compile(
    r"net|adj\.?|(?:adjust|correct|restate?)(?:ed|ments?|ions?)|revis(?:ed|ions?)", re.I
)
_TO_DATE = re.compile(r"\b(?:ytd|year[- ]to[- ]date)\b", re.I)
_SCENARIOS = re.compile(
    r'scenario|version|ledger|^"(?:case|basis|book|company|service|commodity|fuel)"', re.I
)
_FACTORS = re.compile(r'^"(?:scale|scaling|multiplier|factor|scal(?:e|ing) factor)"', re.I)
_TOTAL = re.compile(r"total\b|^(?:all|consolidated|combined)\b", re.I)
_TAKEN_OFF = re.compile(r"credit(?: memo| note)?s?|revers(?:al|ed)s?|refunds?|cancel(?:l?ed|lations?)?", re.I)
_OTHER_MEANING = re.compile(
    r"cumulative|running total|(?:rolling|trailing) (?:12|twelve)"
    r"|^less\b|credits?\b.{0,20}\bpositive|\(credit\)|signs? (?:are |is )?reversed"
    r"|revenues?\b.{0,20}\b(?:negative|as (?:a )?credit)|(?:monthly|daily) (?:interest )?rate|per month",
    re.I,
)


def few(items: Iterable[object], most: int = 8) -> str:
    items = list(items)
    return listed([*items[:most], f"{len(items) - most:,} more"] if len(items) > most + 1 else items)


def letter(at: int) -> str:
    return cell_name(at, 0)[:-1]


def not_final(text: str, columns: ColumnSet) -> bool:
    """A forecast may call itself one."""
    expected = "forecast" in columns.title_words or columns.name in ("forecast", "receivables")
    found = [word.lower() for word in _NOT_FINAL.findall(text[:1000])]
    return any(not expected or not re.match("budget|f|p[lr][ao][nj]|est|norm", word) for word in found)


class OtherColumns:
    """Watches the columns that are not read, for one that tells unlike rows apart."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        used = layout.used | layout.passed_over
        self._values: dict[int, set[str]] = {
            at: set() for at in range(len(layout.headings)) if at not in used
        }
        self._sums: dict[int, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))

    def see(self, rows: Sequence[list[str]], amounts: Sequence[Decimal]) -> None:
        for at in [at for at in self._values if at < len(rows[0])]:
            cells = list(map(itemgetter(at), rows))
            self._values[at].update(cells)
            if len(self._values[at]) > _FEW:
                del self._values[at]
            else:
                sums = self._sums[at]
                for cell, amount in zip(cells, amounts, strict=True):
                    sums[cell] += amount

    def problems(self, columns: ColumnSet) -> Iterator[str]:
        """Rows that cannot belong in one sum."""
        for heading, sums in self._columns():
            words = [
                value for value in sums if re.fullmatch(r"bud(?:get)?|forecast|fcst|plan|target", value, re.I)
            ]
            actual = [value for value in sums if re.fullmatch(r"actuals?|act", value, re.I)]
            if words and actual and columns.adds_up:
                yield (
                    f"column {heading} has both {listed(map(quoted, actual + words))} rows, which would be "
                    "added together. Keep only the actual ones."
                )

    def warnings(self, columns: ColumnSet, *, added: bool) -> Iterator[str]:
        for heading, sums in self._columns():
            odd = [value for value, part in sums.items() if _is_odd(value, part, columns)]
            if _FACTORS.search(heading):
                odd = [value for value in sums if value not in ("", "1")]
            if odd:
                amount = figure(total(sums[value] for value in odd), 2)
                yield (
                    f"Column {heading} marks some rows {few(map(quoted, odd))}. "
                    f"They were counted as they stand, for {amount}."
                )
            elif added and len(sums) > 1:
                yield from _on_kinds(heading, sums)

    def _columns(self) -> Iterator[tuple[str, dict[str, Decimal]]]:
        for at in self._values:
            sums: dict[str, Decimal] = defaultdict(Decimal)
            for cell, amount in self._sums[at].items():
                sums[cell.strip()] += amount
            heading = quoted(self._layout.headings[at]) if self._layout.headings[at] else letter(at)
            if not all(map(_is_figure, sums)) or _SCENARIOS.search(heading) or _FACTORS.search(heading):
                yield heading, sums


def _is_odd(value: str, amount: Decimal, columns: ColumnSet) -> bool:
    if columns.figures[0].unit == "" and units_in(value) - {DOLLARS, "kWh", "kW", "therms"}:
        return True
    unsigned = columns.positive and amount > 0 and _TAKEN_OFF.fullmatch(value)
    return bool(unsigned or not_final(value, columns) or scale_in(value) or value in ("CAD", "EUR", "YTD"))


def _on_kinds(heading: str, sums: dict[str, Decimal]) -> Iterator[str]:
    """Of rows that were added together, though this column tells them apart."""
    whole = total(sums.values())
    halves = [value for value, part in sums.items() if part and abs(2 * part - whole) <= abs(whole) / 10**6]
    totals = [value for value, part in sums.items() if _TOTAL.search(value) and 10 * abs(part) > abs(whole)]
    if totals or halves:
        yield (
            f"The rows marked {quoted((totals or halves)[0])} in column {heading} look like a total "
            "or a copy of the others, and were added to them. If so, remove them."
        )
    elif _SCENARIOS.search(heading) or sums.keys() in ({"C", "D"}, {"S", "H"}):
        yield f"Rows marked {few(map(quoted, sums))} in column {heading} were added together."


def on_class_names(renamed: dict[str, str], columns: ColumnSet, units: Mapping[str, str]) -> Iterator[str]:
    """Mapping `SC 1 (MWh)` to SC1 does not convert it."""
    for written, name in renamed.items():
        stated = units_in(written, prose=True) - {DOLLARS}
        wanted = units_in(columns.figures[0].unit or units.get(name, ""))
        if scale_in(written) or (stated - wanted and columns.figures[0].unit == ""):
            yield f"{quoted(written)} was read as {name}, and its figures were not converted."


def on_looks(layout: Layout, hidden_rows: Sequence[int], struck_rows: Sequence[int]) -> Iterator[str]:
    if hidden_rows:
        yield (
            f"Hidden or filtered-out rows were counted: {few(hidden_rows)}. "
            "Delete them from the sheet if they should not be."
        )
    if struck_rows:
        yield f"Rows with struck-through cells were counted: {few(struck_rows)}."
    if hidden := sorted(layout.sheet.looks.hidden_columns & layout.used - set(layout.total_columns)):
        named = (f"{letter(at)} ({quoted(layout.headings[at])})" for at in hidden)
        yield f"Hidden columns were read: {few(named)}. Check that they hold the right figures."
    for at, code in sorted(layout.sheet.looks.disguised_columns.items()):
        if at in layout.used:
            yield (
                f"The number format {code} shows figures of column {letter(at)} with another unit or sign, "
                "or not at all. They were read as they are stored."
            )
            break


def on_headings(layout: Layout, columns: ColumnSet) -> Iterator[str]:
    figures = [*layout.spread, *(layout.places[each][0] for each in columns.figures if each in layout.places)]
    if marked := [at for at in figures if not_final(layout.said.get(at, ""), columns)]:
        named = (month_name(layout.months[at]) if at in layout.months else letter(at) for at in marked)
        yield f"The columns for {few(named)} are marked {quoted(layout.said[marked[0]])}, and were counted."
    names = [word for each in columns.figures for word in (each.name, *each.synonyms, *each.last_resort)]
    for at in set(layout.ignored) - layout.passed_over:
        heading = layout.headings[at]
        alike = layout.spread or any(word.lower() in heading.lower() for word in names)
        if (alike and _RIVALS.search(heading)) or _RIVAL_ALONE.fullmatch(heading):
            yield (
                f"Column {letter(at)} is headed {quoted(heading)}, and was not read. "
                "Check that it need not be."
            )
    for title in layout.titles:
        if _means_otherwise(title, columns):
            yield f"The title says {quoted(title)}. The figures were read as they stand."
        elif (
            columns.adds_up
            and not_final(title, columns)
            and not re.search(r"actual|exclu|\bvs\b", title, re.I)
        ):
            yield f"The title says {quoted(title)}. Check that these are the actual figures."


def _means_otherwise(text: str, columns: ColumnSet) -> bool:
    """Words on signs, running totals, or a rate that is not a year's."""
    found = _OTHER_MEANING.search(text[:1000])
    of_rates = bool(found and re.search("rate|per month", found[0], re.I))
    return bool(found) and of_rates == bool(columns.of_kind(Kind.PERCENT))


def on_remarks(
    remarks: dict[int, str], columns: ColumnSet, *, marked: bool, last_row: int, rows: int
) -> Iterator[str]:
    """A remark above more figures may head them. One below them all matters if a cell points to it."""
    for number, text in remarks.items():
        if not_final(text, columns) and (marked or number < last_row or dates._months_named(text)):
            yield f"Row {number} says {quoted(text)}. Every figure was counted all the same."
        elif _means_otherwise(text, columns):
            yield f"Row {number} says {quoted(text)}. The figures were read as they stand."
        counted = re.fullmatch(
            r"\(?(\d[\d,]{0,12}) (?:rows|records) (?:selected|affected|returned)[.)]?", text, re.I
        )
        if counted and int(counted[1].replace(",", "")) != rows:
            yield f"Row {number} says {quoted(text)}, but the file has {rows:,}. Some may have been lost."


def on_rows(rows: Sequence[Row], columns: ColumnSet, *, percent_signs: bool) -> Iterator[str]:
    for column in columns.of_kind(Kind.PERCENT):
        highest = max((row[column.name] for row in rows), default=0)
        if 0 < highest < Decimal("0.2") and not percent_signs:
            yield (
                "Every rate is under 0.2%, so they may be fractions: "
                f"{highest} was read as {highest} percent. "
                "Write three and a half percent as 3.5, not 0.035."
            )
        if rows and (dated := columns.of_kind(Kind.DAY)):
            days = [row[dated[0].name] for row in rows]
            if all(day == last_day(day) for day in days):
                yield (
                    f"Each rate is dated the last day of a month, such as {long_date(days[0])}, and was read "
                    "as starting then. If that is when it ended, give the day on which it began."
                )
    if columns.positive and (whole := total(row[columns.figures[0].name] for row in rows)) < 0:
        yield (
            f"The figures add up to a negative amount, {figure(whole, 2)}. If these are a ledger's signs, "
            "with credits negative, reverse them."
        )
    if columns.positive or "forecast" in columns.title_words:
        yield from _stray_months(rows)


def on_months(layout: Layout, rows: Sequence[Row], columns: ColumnSet) -> Iterator[str]:
    """A year that was not moved on at January, and figures that add up the months before them."""
    if not (dated := columns.of_kind(Kind.MONTH)):
        return
    name = dated[0].name
    if layout.year is not None and not layout.across:
        for before, month in pairwise(dict.fromkeys(row[name] for row in rows)):
            if (before.month, month.month, before.year) == (12, 1, month.year):
                yield f"{month_name(month)} comes straight after {month_name(before)}. Check its year."
    if title := next(filter(_TO_DATE.search, (layout.sheet.title, *layout.titles)), ""):
        sums: dict[object, Decimal] = defaultdict(Decimal)
        for row in sorted(rows, key=itemgetter(name)):
            sums[row[name]] += row[columns.figures[0].name]
        steps = list(pairwise(map(abs, sums.values())))
        if steps and sum(later <= earlier for earlier, later in steps) <= len(steps) // 12:
            yield (
                f"The title says {quoted(title)}, and the figures rise every month. They were read as each "
                "month's own: check that they are not running totals."
            )


def _stray_months(rows: Sequence[Row]) -> Iterator[str]:
    """A mistyped year takes a row out of its month, to one that has few rows or none."""
    counts = Counter(row["month"] for row in rows)
    usual = median(counts.values()) if counts else 0
    full = {month for month, count in counts.items() if 4 * count > usual}
    for month in sorted(counts.keys() - full)[:5]:
        alone = not {add_months(month, -1), add_months(month, 1)} & counts.keys()
        if alone or any(other.month == month.month for other in full):
            numbers = few(row.origin.row for row in rows if row["month"] == month)
            yield (
                f"{month_name(month)} ({month:%Y-%m}) has far fewer rows than the other months: "
                f"row {numbers}. "
                "Check for a mistyped year."
            )
