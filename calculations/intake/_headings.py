"""Finds a sheet's headings, and what each column holds."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from itertools import islice, takewhile, zip_longest

from calculations.engine.months import month_of
from calculations.intake import dates, limits
from calculations.intake._footnotes import unmarked
from calculations.intake._pointer import Pointer
from calculations.intake._signs import CREDIT, DEBIT, SIDE_HEADINGS, side_headed, side_named
from calculations.intake._units import DOLLARS, unit_named, units_in, without_units
from calculations.intake.cells import Sheet, cell_name, quoted
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.figures import _is_figure
from calculations.intake.layout import _UNIT_COLUMN, Layout
from calculations.intake.names import HEADINGS, Names
from calculations.intake.totals import without_total
from filings.names import folded

_SAMPLE = 60  # rows under the headings that show what a column holds
_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure", "billingunit", "billingunits", "measure", "scale")
_YEAR_HEADINGS = ("year", "yr", "calendaryear", "billingyear", "billyear", "revenueyear", "cy")
_FISCAL_HEADINGS = ("fiscalyear", "fy", "fiscyear", "fiscalyr", "rateyear")
_COUNTS = re.compile(
    r"customers?|bills?|accounts?|meters?|count|days|sales|usage|quantity|notes?|%|cycle|line|row"
    r"|(?:.* )?(?:no\.?|number|id|code|#)",
    re.I,
)
# Such a column divides the rows, but not by kind of charge.
_NOT_CHARGES = re.compile(
    r"\b(?:division|district|region|zone|area|territory|company|entity|cycle|scenario|version|status)\b", re.I
)
_YEAR = re.compile(r"(?:cy ?)?((?:19|20|21)\d\d)", re.I)
_SEVERAL_MONTHS = re.compile(r"\b(?:ytd|to date|end(?:ed|ing)|through|thru|as of|since|year|quarter)\b", re.I)


def best_layout(
    sheet: Sheet, columns: ColumnSet, names: Names, pointer: Pointer, tries: int | None = None
) -> Layout | None:
    """Headings that say everything come first. Only then is anything worked out from the cells under them."""
    rows: list[list[str]] = []
    first = pointer.rows.start
    with suppress(csv.Error):  # the wrong delimiter, or a fault that reading the rows will report
        whole = islice(sheet.rows(), max(0, first - limits.HEADER_ROWS), first + limits.HEADER_ROWS + _SAMPLE)
        rows.extend([cell.strip() for cell in row[: limits.SHEET_COLUMNS]] for row in whole)
    start = max(0, first - limits.HEADER_ROWS) + 1
    seen = (
        [pointer.within(number, row) for number, row in enumerate(rows, start)] if pointer.narrows else rows
    )
    candidates = [at for at, row in enumerate(seen[: first - start + limits.HEADER_ROWS]) if any(row)]
    if tries is not None:
        unlikely = [at for at in candidates if _has_figures(seen[at])][tries:]
        candidates = [at for at in candidates if at not in unlikely]
    layouts = []
    for guessing in (False, True):
        for at in candidates:
            if guessing and _has_figures(seen[at]):
                continue
            for headings, depth in _ways_to_read(seen, at):
                layout = Layout(sheet, start + at, headings, pointer=pointer, depth=depth)
                layout.top = rows[: at + 1]
                _Matcher(layout, columns, names, seen[at + 1 : at + 1 + _SAMPLE]).match(guessing=guessing)
                if not layout.missing:
                    return layout
                layouts.append(layout)
    return max(layouts, key=likeness, default=None)


def likeness(layout: Layout) -> tuple[int, int, int]:
    return len(layout.places) + 2 * bool(layout.across), -layout.depth, sum(map(bool, layout.headings))


def _has_figures(row: Sequence[str]) -> bool:
    return any(_is_figure(cell) and not _is_date(cell) for cell in row)


def _is_date(cell: str) -> bool:
    return bool(_YEAR.fullmatch(cell) or dates.readings(cell, Kind.MONTH))


def _ways_to_read(rows: Sequence[list[str]], at: int) -> Iterator[tuple[list[str], int]]:
    """The row alone, then joined to the one above it. A merged heading is in the first of its cells."""
    lower = rows[at]
    yield list(lower), 1
    if not at or not any(upper := rows[at - 1]) or _has_figures(upper):
        return
    years = _carried([found[1] if (found := _YEAR.fullmatch(cell)) else cell for cell in upper], lower)
    joined = []
    for over, year, under in zip_longest(upper, years, lower, fillvalue=""):
        if _YEAR.fullmatch(year) and (month := dates._month_number(unmarked(under))):
            joined.append(f"{year}-{month:02}{under.removeprefix(unmarked(under))}")
        elif _YEAR.fullmatch(over) or not over:
            joined.append(under)
        else:
            joined.append(over if over == under else f"{over} {under}".strip())
    if not _has_figures(joined):
        yield joined, 2


def _carried(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    carried, last = [], ""
    for over, under in zip_longest(upper, lower, fillvalue=""):
        last = over or (last if under else "")
        carried.append(last)
    return carried


class _Matcher:
    def __init__(self, layout: Layout, columns: ColumnSet, names: Names, below: list[list[str]]) -> None:
        self._layout = layout
        self._columns = columns
        self._names = names
        self._below = below
        self._figure = columns.figures[0]

    def match(self, *, guessing: bool) -> None:
        layout = self._layout
        self._by_heading()
        self._debits_and_credits()
        self._months_across()
        self._days_across()
        self._names_across(guessing)
        self._over_names()
        if guessing:
            layout.guessed = True
            self._by_last_resort()
        if guessing and (layout.places or layout.spread):
            self._by_content()
            self._names_across(guessing)
            self._month_in_title()
            self._whole_amounts()
        layout.missing = [column.name for column in self._absent]
        if layout.pointer.months == "across" and not layout.across:
            layout.missing = layout.missing or ["month"]
        if not layout.missing:
            self._qualifiers()
            self._side_columns()
            corner = [at for each, (at, *_) in layout.places.items() if each.kind in (Kind.NAME, Kind.MONTH)]
            stray = [at for at in layout.ignored if not self._cells(at) and at not in layout.passed_over]
            layout.captions = [layout.headings[at] for at in (*(corner if layout.spread else ()), *stray)]

    @property
    def _absent(self) -> list[Column]:
        layout = self._layout
        given = {*layout.places, *(c for c in self._columns.columns if c.name in layout.fixed)}
        if layout.across:
            given |= {self._figure, *self._columns.of_kind(layout.across_kind)}
        if layout.names_across:
            given |= {self._figure, *(column for column, _ in layout.names_across.values())}
        given |= {column for column, _ in layout.over_names.values()}
        return [column for column in self._columns.columns if column.required and column not in given]

    @property
    def _free(self) -> list[int]:
        """With or without a heading."""
        width = max(map(len, [self._layout.headings, *self._sample]))
        used = self._layout.used
        return [at for at in range(width) if at not in used]

    @cached_property
    def _sample(self) -> list[list[str]]:
        return [row for row in self._below if sum(map(bool, row)) > 1 and any(map(_is_figure, row))]

    @cached_property
    def _keys(self) -> list[str]:
        return [folded(without_units(unmarked(heading)) or heading) for heading in self._layout.headings]

    def _heading(self, at: int) -> str:
        return self._layout.headings[at] if at < len(self._layout.headings) else ""

    def _cells(self, at: int) -> list[str]:
        return [row[at] for row in self._sample if at < len(row) and row[at]]

    def _mostly(self, at: int, test: Callable[[str], object]) -> bool:
        cells = [cell for cell in self._cells(at) if without_total(cell) is None]
        return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def _place(self, column: Column, places: list[int]) -> None:
        self._layout.places[column] = places
        self._layout.headings += [""] * (max(places) + 1 - len(self._layout.headings))

    def _by_heading(self) -> None:
        headings, header = self._layout.headings, self._columns.header
        own = {folded(name): name for name in header}
        aliases = [self._names.alias(HEADINGS, heading) if heading else None for heading in headings]
        exact = [folded(heading) for heading in headings]
        for column in self._columns.columns:
            synonyms = set(map(folded, column.synonyms))
            # An alias that was made for another table does not take a heading away from this one.
            free = [at for at, key in enumerate(exact) if key not in own and aliases[at] not in header]
            if places := (
                [at for at, key in enumerate(exact) if own.get(key) == column.name]
                or [at for at, key in enumerate(exact) if key not in own and aliases[at] == column.name]
                or [at for at in free if own.get(self._keys[at]) == column.name]
                or [at for at in free if exact[at] in synonyms]
                or [at for at in free if self._keys[at] in synonyms]
            ):
                self._place(column, self._in_its_unit(column, places))

    def _in_its_unit(self, column: Column, places: list[int]) -> list[int]:
        """`Amount ($)`, where there is an `Amount (kWh)` too."""
        fitting = [at for at in places if units_in(self._heading(at)) == {column.unit}]
        others = [at for at in places if at not in fitting]
        return fitting if fitting and all(units_in(self._heading(at)) for at in others) else places

    def _debits_and_credits(self) -> None:
        if self._figure in self._absent and self._figure.unit == DOLLARS:
            sides = {at: side_headed(self._keys[at]) for at in self._layout.ignored}
            debits, credited = ([at for at in sides if sides[at] == side] for side in (DEBIT, CREDIT))
            if len(debits) == 1 and credited:
                self._layout.debits = debits[0]
                self._place(self._figure, credited)

    def _months_across(self) -> None:
        layout, months = self._layout, self._columns.of_kind(Kind.MONTH)
        if len(months) != 1 or len(self._columns.figures) != 1 or months[0] not in self._absent:
            return
        if layout.pointer.months == "down":
            return
        across = [at for at, heading in enumerate(layout.headings) if dates._month_in(heading)]
        bare = [at for at, heading in enumerate(layout.headings) if dates._month_name(unmarked(heading))]
        years = [at for at in layout.ignored if self._keys[at] in _YEAR_HEADINGS]
        if len(bare) > 1 and not across and years:
            across, layout.year = bare, years[0]
        # One month alone may be the date in a title, unless the row has other headings.
        alone = len(across) == 1 and dates.readings(unmarked(layout.headings[across[0]]), Kind.MONTH)
        if len(across) > 1 or (
            across and self._figure in self._absent and self._heads_figures(across[0], alone)
        ):
            layout.across = across
            layout.places.pop(self._figure, None)
            self._total_columns()

    def _days_across(self) -> None:
        """A row of rates under their years or dates. Its corner may say Year, and head only its label."""
        layout, (day, *others) = self._layout, self._columns.columns
        if day.kind is not Kind.DAY or others != [self._figure] or layout.pointer.months == "down":
            return
        dated = (
            at
            for at, heading in enumerate(map(unmarked, layout.headings))
            if _YEAR.fullmatch(heading) or dates.readings(heading, Kind.DAY)
        )
        across = [at for at in dated if any(at < len(row) and _is_figure(row[at]) for row in self._below[:2])]
        # A list with no headings has a date in each row, and a table by class has several rows.
        rows = list(takewhile(lambda row: any(map(_is_figure, row[min(across, default=0) :])), self._below))
        if len(across) > 1 and len(rows) == 1:
            layout.across, layout.across_kind = across, Kind.DAY
            layout.places.clear()

    def _heads_figures(self, at: int, is_only_month: object) -> bool:
        if self._layout.places:
            return bool(is_only_month) or self._mostly(at, _is_figure)
        return bool(is_only_month) and at > 0 and not any(self._layout.headings[:at])

    def _total_columns(self) -> None:
        """A year among the months heads their total, and so does nothing at all after the last of them."""
        layout, last = self._layout, max(self._layout.spread, default=0)
        layout.total_columns = [
            at
            for at in self._free
            if without_total(heading := self._heading(at)) is not None
            or (_YEAR.fullmatch(heading) and at - 1 in layout.across)
            or (at == last + 1 and at < len(layout.headings) and self._is_unheaded(at))
        ]

    def _is_unheaded(self, at: int) -> bool:
        under = self._below[0][at : at + 1] if self._below else []
        return (
            not self._heading(at)
            and all(map(_is_figure, filter(None, under)))
            and self._mostly(at, _is_figure)
        )

    def _names_across(self, guessing: bool) -> None:
        """A column for each class, or for each charge. A column of figures beside them is one more."""
        layout = self._layout
        if layout.spread or len(self._columns.figures) != 1 or layout.debits is not None:
            return
        for column in (each for each in self._absent if each.kind is Kind.NAME):
            named = {at: self._name_in(column, layout.headings[at]) for at in layout.ignored}
            known = [at for at, name in named.items() if name and self._mostly(at, _is_figure)]
            whole = layout.places.get(self._figure, [])  # beside its parts, the amount is their total
            if whole and len(known) < 2:
                continue
            if not known and not (guessing and layout.pointer.months == "down" and len(self._absent) == 2):
                continue
            for at, name in named.items():
                heading = layout.headings[at]
                counts = _COUNTS.fullmatch(heading) or not without_units(heading)
                apart = self._keys[at] in _YEAR_HEADINGS + _FISCAL_HEADINGS
                beside = not counts and not apart and without_total(heading) is None
                if name or (beside and self._mostly(at, _is_figure)):
                    layout.names_across[at] = (column, name or heading)
            self._total_columns()
            layout.total_columns += layout.places.pop(self._figure, [])
            return

    def _over_names(self) -> None:
        """Each class or month heads several columns, one for each charge, or the other way about."""
        layout = self._layout
        if not layout.names_across or layout.depth > 1 or len(layout.top) < 2:
            return
        upper, first = layout.top[-2], min(layout.names_across)
        over = _carried([""] * first + upper[first:], layout.headings)
        for column in self._absent:
            found = {at: self._label_in(column, over[at]) for at in layout.names_across}
            if all(found.values()) and len(set(found.values())) > 1:
                layout.over_names = {at: (column, value) for at, value in found.items() if value}
                return

    def _label_in(self, column: Column, text: str) -> str | date | None:
        if column.kind is Kind.MONTH:
            months = set(map(month_of, dates.readings(text, Kind.MONTH).values()))
            return months.pop() if len(months) == 1 else None
        return self._name_in(column, text) if text and column.kind is Kind.NAME else None

    def _name_in(self, column: Column, heading: str) -> str | None:
        name = self._names.find(column, heading) or self._names.find(column, without_units(heading))
        if not name and column.name == "class" and re.match(r"sc\d", folded(heading)):
            return heading if without_total(heading) is None else None
        return name

    def _by_last_resort(self) -> None:
        for column in self._absent:
            wanted = set(map(folded, column.last_resort))
            places = [at for at in self._layout.ignored if self._keys[at] in wanted]
            if not places and column is self._figure and column.unit is not None:
                bare = [at for at in self._layout.ignored if not without_units(self._heading(at))]
                units = {at: units_in(self._heading(at)) for at in bare}
                money = column.unit == DOLLARS
                places = [at for at in bare if units[at] and (DOLLARS in units[at]) == money]
            if places:
                self._place(column, places)

    def _by_content(self) -> None:
        """A column with no heading, or an unknown one, that holds our own names or the only dates."""
        for column in self._absent:
            if column.kind is Kind.NAME:
                places = [at for at in self._free if self._holds_names(at, column)]
            elif column.kind in (Kind.MONTH, Kind.DAY):
                places = [at for at in self._free if self._holds_dates(at, column)]
            else:
                continue
            if len(places) == 1:
                self._infer(column, places[0])
        absent = [column for column in self._absent if column.name not in self._names.whole]
        if self._layout.spread and len(absent) == 1 and absent[0].kind is Kind.NAME:
            left = [at for at in self._free if at < min(self._layout.spread) and self._cells(at)]
            words = [at for at in left if not self._mostly(at, lambda c: _is_figure(c) or unit_named(c))]
            if len(words) == 1 and not without_units(self._heading(words[0])):
                self._infer(absent[0], words[0])

    def _holds_names(self, at: int, column: Column) -> bool:
        # Only the terms' names are sure to come again. For others, staff's answer is kept.
        if self._heading(at) and column.name not in ("class", "component", "part", "allocator"):
            return False
        return self._mostly(at, lambda cell: self._names.find(column, cell))

    def _holds_dates(self, at: int, column: Column) -> bool:
        if folded(self._heading(at)) not in ("", "date", "month", "monthyear", "yearmonth", "mo"):
            return False
        return self._mostly(at, lambda cell: not _is_figure(cell) and dates.readings(cell, column.kind))

    def _infer(self, column: Column, at: int) -> None:
        self._place(column, [at])
        where = quoted(self._heading(at)) if self._heading(at) else cell_name(at, 0)[:-1]
        self._layout.notes.append(f"Read column {where} as the {column.words}.")

    def _month_in_title(self) -> None:
        layout, absent = self._layout, self._absent
        if not absent or absent[0].kind is not Kind.MONTH or layout.pointer.months:
            return
        titles = " ; ".join([layout.sheet.title, *layout.titles])
        found = dates._months_named(titles)
        dated = any(self._mostly(at, lambda c: not _is_figure(c) and _is_date(c)) for at in self._free)
        timed = any(re.search(r"month|period|date", self._heading(at), re.I) for at in self._free)
        if len(found) == 1 and not dated and not timed and not _SEVERAL_MONTHS.search(titles):
            layout.fixed[absent[0].name] = month = found.pop()
            layout.warnings.append(
                f"No column gives the month. Every row was read as {month:%B %Y}, which the title names."
            )

    def _whole_amounts(self) -> None:
        """Revenue with no components, unless a column of words may hold them under another heading."""
        absent = self._absent
        if len(absent) != 1 or not (name := self._names.whole.get(absent[0].name)):
            return
        keys = [at for column, (at, *_) in self._layout.places.items() if column is not self._figure]
        repeats = Counter(tuple(row[at] for at in keys if at < len(row)) for row in self._sample)
        for at in self._free:
            wordy = self._mostly(at, lambda cell: re.search(r"[^\W\d_]{3}", cell) and not unit_named(cell))
            excluded = any(
                self._names.find(absent[0], cell) for cell in (self._heading(at), *self._cells(at))
            )
            divides = _NOT_CHARGES.search(self._heading(at)) or all(map(side_named, self._cells(at)))
            if excluded or (wordy and not divides and max(repeats.values()) > 1):
                return
        self._layout.fixed[absent[0].name] = name
        if absent[0].name != "component":
            self._layout.notes.append(f"No column names the {absent[0].words}, so every row is for {name}.")
            return
        self._layout.notes.append(
            "The revenue is not split by kind of charge, so all of it counts toward the target "
            f"(it is listed under {name.replace('_', ' ')}). It should hold no surcharges or taxes."
        )

    def _qualifiers(self) -> None:
        """What the rows over and under the headings say of each column, such as kWh or Budget."""
        layout = self._layout
        figures = [*layout.spread, *(layout.places.get(each, [-1])[0] for each in self._columns.figures)]
        figures = [at for at in figures if at >= 0]
        under = self._below[0] if self._below else []
        keys = [at for at in layout.used if at not in (*figures, *layout.total_columns) and at < len(under)]
        if (
            any(under[at] for at in figures if at < len(under))
            and not any(_is_figure(cell) or cell.startswith(("#", "---", "===")) for cell in under)
            and all(under[at] in ("", self._heading(at)) or not without_units(under[at]) for at in keys)
        ):
            layout.row, layout.depth, layout.top = layout.row + 1, layout.depth + 1, [*layout.top, under]
            self._widen(under)
            layout.said = {at: cell for at, cell in enumerate(under) if cell}
            over = layout.top[-3] if layout.depth == 2 and len(layout.top) > 2 else []
        else:
            over = layout.top[-2] if layout.depth == 1 and len(layout.top) > 1 else []
        if layout.spread and any(over) and not any(over[: min(layout.spread)]):
            for at, cell in enumerate(_carried(over, layout.headings)):
                if at in layout.spread and not _is_date(cell) and not _is_figure(cell):
                    layout.said[at] = f"{cell} {layout.said.get(at, '')}".strip()
        for at in layout.across:
            if found := dates._month_in(layout.headings[at]):
                layout.said[at] = f"{found[1]} {layout.said.get(at, '')}".strip()
        self._choose_among_twins()

    def _widen(self, under: list[str]) -> None:
        """A heading that is merged over several columns heads each of them."""
        layout = self._layout
        for at, heading in enumerate(_carried(layout.headings, under)):
            if heading and not self._heading(at):
                layout.headings += [""] * (at + 1 - len(layout.headings))
                layout.headings[at] = heading
                for places in (layout.across, layout.total_columns, *layout.places.values()):
                    if at - 1 in places:
                        places.insert(places.index(at - 1) + 1, at)
                if at - 1 in layout.names_across:
                    layout.names_across[at] = layout.names_across[at - 1]

    def _choose_among_twins(self) -> None:
        """Where a month has several columns, such as kWh and $, the one that this table is about."""
        layout = self._layout
        labels = Counter(
            [
                *(
                    (dates._month_in(layout.headings[at]) or (layout.headings[at],))[0]
                    for at in layout.across
                ),
                *(name for _, name in layout.names_across.values()),
            ]
        )
        places = layout.places.get(self._figure, [])
        if layout.over_names or max(labels.values(), default=len(places)) < 2:
            return
        said = {at: layout.said.get(at, "") for at in (*layout.spread, *places)}
        merits = {text: self._merit(text) for text in said.values()}
        best = max(merits.values())
        if best > 0:
            totals = [at for at in layout.total_columns if self._merit(layout.said.get(at, "")) != best]
            for at in [*totals, *(at for at, text in said.items() if merits[text] != best)]:
                layout.pass_over(at)

    def _merit(self, text: str) -> int:
        units, figure = units_in(text), self._figure
        if (
            "%" in text
            or units_in(text, per=True)
            or (units and (DOLLARS in units) != (figure.unit == DOLLARS))
        ):
            return 0
        if re.search(r"\bvar|\bdiff|\bprior|\blast\b|\bvs\b|unbilled", text, re.I):
            return 0
        if self._columns.is_named_by(text):
            return 2
        named = folded(without_units(text)) in map(folded, (figure.name, *figure.synonyms))
        return int(named or (bool(units) and not without_units(text)))

    def _side_columns(self) -> None:
        """The year, the unit and Dr or Cr, which change what the cells beside them mean."""
        layout = self._layout
        for at in self._free:
            key = folded(self._heading(at))
            cells = self._cells(at)
            if key in _YEAR_HEADINGS + _FISCAL_HEADINGS and self._has_bare_months():
                if layout.year is None or key in _YEAR_HEADINGS:
                    layout.year, layout.fiscal = at, key in _FISCAL_HEADINGS
            elif self._figure.unit == DOLLARS and self._holds_sides(key, cells):
                layout.side = at
            elif self._figure.unit is not None and self._holds_units(at, key):
                self._place(_UNIT_COLUMN, [*layout.places.get(_UNIT_COLUMN, []), at])
        layout.headings += [""] * ((layout.side or 0) + 1 - len(layout.headings))

    def _has_bare_months(self) -> bool:
        places = [self._layout.places.get(column) for column in self._columns.of_kind(Kind.MONTH)]
        return any(each and self._mostly(each[0], dates._month_number) for each in places)

    def _holds_sides(self, key: str, cells: list[str]) -> bool:
        spelt_out = all(len(cell) > 1 and side_named(cell) for cell in cells)
        lettered = {cell.upper() for cell in cells} in ({"D", "C"}, {"S", "H"}) and re.search(
            "ind|dr|deb", key
        )
        return bool(cells) and (key in SIDE_HEADINGS or spelt_out or bool(lettered))

    def _holds_units(self, at: int, key: str) -> bool:
        if not self._cells(at) or self._mostly(at, _is_figure):
            return False
        holds = self._mostly(at, lambda cell: not without_units(cell) and re.search(r"[\w$]", cell))
        if self._figure.unit != DOLLARS:
            return holds or key in _UNIT_HEADINGS
        # Beside an amount, kWh is most often the unit of a quantity in another column.
        quantities = not self._layout.spread and any(self._mostly(each, _is_figure) for each in self._free)
        energy = any(units_in(cell) - {DOLLARS, "another currency"} for cell in self._cells(at))
        return holds and not (energy and quantities)
