"""Chooses the sheets that hold a table, and says what became of the others."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from calculations.intake import dates
from calculations.intake._headings import best_layout, likeness
from calculations.intake._pointer import Pointer
from calculations.intake._units import scale_in
from calculations.intake.cells import Sheet, quoted
from calculations.intake.columns import FIGURES, ColumnSet, Kind
from calculations.intake.figures import _is_figure
from calculations.intake.layout import Layout, MissingColumns, scale_problem
from calculations.intake.names import Names
from filings.formats import listed
from filings.names import folded
from filings.refusal import Problem, Refusal, refuse_any

# What a sheet may be about. Of several, the first counts: "Revenue targets" are not revenue.
_SUBJECTS = re.compile(
    r"(?:.*?\b(targets?|allowed))|(?:.*?\b(forecast|fcst|budget))|(?:.*?\b(collect\w+))|(?:.*?\b(customers|counts?))"
    r"|(?:.*?\b(interest|deposit))|(?:.*?\b(sales))|(?:.*?\b(actuals?|billed|revenues?))",
    re.I,
)


def layouts_in(
    sheets: Sequence[Sheet], name: str, columns: ColumnSet, names: Names, pointer: Pointer
) -> list[Layout]:
    """One, unless each year or month has a sheet of its own."""
    shown = [sheet for sheet in sheets if not sheet.looks.hidden]
    if pointer.sheet and not (shown := [sheet for sheet in shown if sheet.title == pointer.sheet]):
        raise Refusal(Problem(f"the file has no sheet named {quoted(pointer.sheet)}.", name))
    layouts = []
    for sheet in shown:
        if layout := best_layout(sheet, columns, names, pointer):
            layouts.append(layout)
            if sheet.delimiter and not layout.missing:
                break
    if not layouts:
        needed = listed(column.words for column in columns.columns if column.required)
        raise Refusal(Problem(f"the file has no headings. It needs {needed}.", name))
    if not (complete := [layout for layout in layouts if not layout.missing]):
        raise _missing_columns(max(layouts, key=likeness), name, columns)
    chosen = _chosen(complete, name, columns)
    for layout in chosen:
        refuse_any(in_sheet(each, layout, chosen) for each in _problems_in_headings(layout, name, columns))
    if not pointer.sheet:
        _account_for_others(chosen, layouts, name, columns)
        if hidden := [quoted(sheet.title) for sheet in sheets if sheet.looks.hidden]:
            chosen[0].notes.append(f"Left out the hidden sheets: {listed(hidden)}.")
    return chosen


def in_sheet(problem: Problem, layout: Layout, layouts: Sequence[Layout]) -> Problem:
    if len(layouts) == 1:
        return problem
    return replace(problem, cause=f"on the sheet {quoted(layout.sheet.title)}, {problem.cause}")


def subject_of(layout: Layout) -> str:
    """The word by which the sheet's name, or else its title, says what it holds."""
    for text in (layout.sheet.title, " ".join(layout.titles)):
        if found := _SUBJECTS.match(text.replace("_", " ")[:1000]):
            return found[found.lastindex or 0]
    return ""


def _chosen(complete: list[Layout], name: str, columns: ColumnSet) -> list[Layout]:
    if len(complete) == 1:
        return complete
    exactly = (folded(columns.name), folded(columns.title))
    for test in (
        lambda layout: folded(layout.sheet.title) in exactly,
        lambda layout: columns.is_named_by(subject_of(layout)) or not (subject_of(layout) or layout.guessed),
        lambda layout: not layout.guessed,
    ):
        complete = list(filter(test, complete)) or complete
    undated = {_undated(layout.sheet.title) for layout in complete}
    if len(complete) > 1 and (len(undated) > 1 or any(_undated(x.sheet.title) is None for x in complete)):
        titles = listed(quoted(layout.sheet.title) for layout in complete)
        cause = f'sheets {titles} each have these columns. Keep one, or name it "{columns.title}".'
        raise Refusal(Problem(cause, name))
    return complete


def _undated(title: str) -> str | None:
    """`Billed` of `Billed 2014` and `Billed Jan-14`; None where the name has no year or month."""
    words = re.findall(r"[^\W\d_]+|\d+", title)
    if not any(re.fullmatch(r"(?:19|20)\d\d(?:\d\d)?", word) or dates._month_name(word) for word in words):
        return None
    return " ".join(word for word in words if not word.isdecimal() and not dates._month_name(word))


def _problems_in_headings(layout: Layout, name: str, columns: ColumnSet) -> Iterator[Problem]:
    yield from (Problem(cause, name, layout.row) for cause in layout.check())
    if layout.pointer.scale:
        return
    figures = [*layout.spread, *(p[0] for column, p in layout.places.items() if column.kind in FIGURES)]
    said = [
        *layout.captions,
        *(layout.headings[at] for at in figures),
        *(layout.said.get(at, "") for at in figures),
    ]
    for text, row in [
        *layout.titles.items(),
        *((text, layout.row) for text in said),
        (layout.sheet.title, None),
    ]:
        if not (cause := scale_problem([text])):
            continue
        if layout.sheet.looks.scaled_columns.issuperset(figures):
            note = (
                f"The sheet says {quoted(scale_in(text))}, but only shows its figures so. "
                "They were read in full."
            )
            layout.notes.append(note)
        else:
            yield Problem(cause if row else cause.replace("this row", "the sheet's name"), name, row)


def _account_for_others(chosen: list[Layout], layouts: list[Layout], name: str, columns: ColumnSet) -> None:
    first = chosen[0]
    subject, unheaded = subject_of(first), first.spread or first.guessed
    if subject and unheaded and columns.title_words and not columns.is_named_by(subject):
        first.warnings.append(
            f"The sheet's name or title says {quoted(subject)}, but it was read as {columns.title.lower()}."
        )
    others = [each for each in layouts if each.sheet.title and not any(each is one for one in chosen)]
    for other in others:
        title, subject = quoted(other.sheet.title), subject_of(other)
        if other.missing and _continues(other.sheet, first):
            cause = (
                f"the sheet {title} has more rows like those of {quoted(first.sheet.title)}, with no "
                "headings. Put all the rows on one sheet or in a CSV file, or remove that sheet."
            )
            raise Refusal(Problem(cause, name))
        if not other.missing and (not subject or columns.is_named_by(subject)):
            first.warnings.append(f"The sheet {title} has the same columns, and was not read.")
        elif (
            other.missing
            and not first.pointer.scale
            and (scale := scale_on_cover(islice(other.sheet.rows(), 60)))
        ):
            first.warnings.append(
                f"The sheet {title} says {quoted(scale)}. The figures were read as they stand."
            )
    if others:
        first.notes.append(f"Left out the other sheets: {listed(quoted(x.sheet.title) for x in others)}.")


def scale_on_cover(rows: Iterable[Sequence[str]]) -> str:
    """A sheet with no figures of its own can only be speaking of the others."""
    rows = list(rows)
    if sum(_is_figure(cell.strip()) for row in rows for cell in row[1:]) > 2:
        return ""
    return next(filter(None, (scale_in(" ".join(filter(None, row))) for row in rows)), "")


def _continues(sheet: Sheet, layout: Layout) -> bool:
    """Whether it starts, under any title, with a row that these headings would fit."""
    rows = (row for row in islice(sheet.rows(), 20) if sum(bool(cell.strip()) for cell in row) > 1)
    row = [*map(str.strip, next(rows, [])), *[""] * len(layout.headings)]
    for column, (at, *_) in layout.places.items():
        if column.kind in FIGURES:
            fits = _is_figure(row[at])
        elif column.kind in (Kind.MONTH, Kind.DAY) and layout.year is None:
            fits = bool(dates.readings(row[at], column.kind))
        else:
            fits = bool(row[at]) or not column.required
        if not fits:
            return False
    return all(_is_figure(row[at]) for at in layout.spread)


def _missing_columns(layout: Layout, name: str, columns: ColumnSet) -> MissingColumns:
    headers = [heading for heading in layout.headings if heading]
    missing = [column for column in columns.columns if column.name in layout.missing]
    cause = (
        f"no column is headed {' or '.join(column.words for column in missing)}. "
        f"The headings found are {listed(map(quoted, headers[:30]))}."
    )
    if any(column.kind is Kind.MONTH for column in missing) and (hint := _hint_at_months(headers)):
        cause = f"{cause} {hint}"
    return MissingColumns(Problem(cause, name, layout.row), missing=layout.missing, headers=headers)


def _hint_at_months(headings: list[str]) -> str:
    if sum(map(bool, map(dates._month_name, headings))) > 1:
        return "The months have no calendar year. Write them as Jan 2014, or put the year above them."
    faults = list(filter(dates._why_no_month, headings))
    return f"{quoted(faults[0])} is not a month.{dates._why_no_month(faults[0])}" if len(faults) > 1 else ""
