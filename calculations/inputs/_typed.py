"""A monthly table as a grid of classes by months. What is typed there becomes an upload like any other."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from io import BytesIO

from calculations.engine.months import iso_month
from calculations.inputs import services
from calculations.inputs.models import InputRow, Subject, Upload
from calculations.intake.columns import ColumnSet, Kind
from filings.csvfiles import write_csv
from filings.formats import _in_words, month_name
from filings.refusal import Problem, Refusal
from filings.staff.models import User

Cell = tuple[date, str]  # a month and a class


def fits_a_grid(columns: ColumnSet) -> bool:
    labels = [each for each in columns.of_kind(Kind.NAME) if each.name != "class"]
    monthly = len(columns.of_kind(Kind.MONTH)) == 1 and not columns.of_kind(Kind.TEXT, Kind.DAY)
    return monthly and len(columns.figures) == 1 and len(labels) <= 1


def labels_of(subject: Subject, columns: ColumnSet) -> list[str]:
    """The charges or accounts, each of which has a grid of its own."""
    known = subject.intake.known_names()
    others = [each for each in columns.of_kind(Kind.NAME) if each.name != "class"]
    return [name for each in others for name in (*each.choices, *known.get(each.name, ()))]


def names_by_column(subject: Subject, columns: ColumnSet) -> list[tuple[str, list[str]]]:
    """In staff's words, what each column of names takes."""
    known = subject.intake.known_names()
    names = {x: [*x.choices, *known.get(x.name, ())] for x in columns.of_kind(Kind.NAME)}
    return [
        (x.words, own if x.name == "class" else list(map(_in_words, own))) for x, own in names.items() if own
    ]


def loaded_figures(subject: Subject, table: str, months: Sequence[date]) -> dict[Cell, dict[str, Decimal]]:
    """By cell, then by label."""
    figures: dict[Cell, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    rows = InputRow.objects.filter(upload__subject=subject, upload__table=table, month__in=months)
    for entry in rows.current()[table]:
        figures[entry.month, entry.service_class][entry.label] += entry.value
    return dict(figures)


def cell_name(cell: Cell) -> str:
    return ", ".join(filter(None, (cell[1], month_name(cell[0]))))


def preview_typed(
    *, by: User, subject: Subject, columns: ColumnSet, label: str, typed: Mapping[Cell, str]
) -> Upload:
    """`typed` has only the cells that were changed."""
    if not typed:
        raise Refusal("No figure was changed.")
    if emptied := [cell_name(cell) for cell, text in typed.items() if not text]:
        raise Refusal(*(f"{each}: type 0, or withdraw the upload that gave this figure." for each in emptied))
    loaded = loaded_figures(subject, columns.name, [month for month, _ in typed])
    # An upload replaces a month of a class whole, so its other charges go in again.
    lines = [
        (cell, name, figure)
        for cell, text in typed.items()
        for name, figure in {**loaded.get(cell, {}), label: text}.items()
    ]
    file = typed_file(columns, lines)
    with naming_cells([cell_name(cell) for cell, *_ in lines]):
        return services.preview_upload(
            by=by, subject=subject, table=columns.name, file=file, name=file_name(columns)
        )


def file_name(columns: ColumnSet) -> str:
    return f"Typed {columns.title.lower()}.csv"


def typed_file(columns: ColumnSet, lines: Iterable[tuple[Cell, str, object]]) -> BytesIO:
    """Each line is a cell, its charge or account, and its figure."""
    rows = []
    for (month, service_class), label, figure in lines:
        by_name = {"class": service_class, columns.figures[0].name: figure}
        by_kind = {Kind.MONTH: iso_month(month), Kind.DAY: month.isoformat()}
        rows.append([by_name.get(each.name, by_kind.get(each.kind, label)) for each in columns.columns])
    return BytesIO(write_csv(columns.header, rows))


@contextmanager
def naming_cells(names: Sequence[str]) -> Iterator[None]:
    """Staff never saw the file, so a refusal names the place on the page for each of its rows."""
    try:
        yield
    except Refusal as refusal:
        places = dict(enumerate(names, 2))
        causes = ((re.sub(r"^cell [A-Z]+\d+ \((.*?)\)", r"the \1", x.cause), x.row) for x in refusal.problems)
        raise Refusal(*(Problem(cause, places.get(row or 0, "")) for cause, row in causes)) from None
