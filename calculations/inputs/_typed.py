"""A monthly table as a grid of classes by months. What is typed there becomes an upload like any other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO

from calculations.engine.months import iso_month
from calculations.inputs import services
from calculations.inputs.models import InputRow, Subject, Upload
from calculations.intake.columns import ColumnSet, Kind
from filings.csvfiles import write_csv
from filings.formats import month_name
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
    rows = [
        [
            {"class": service_class, columns.figures[0].name: figure}.get(
                column.name, iso_month(month) if column.kind is Kind.MONTH else name
            )
            for column in columns.columns
        ]
        for (month, service_class), name, figure in lines
    ]
    file = BytesIO(write_csv(columns.header, rows))
    try:
        return services.preview_upload(
            by=by, subject=subject, table=columns.name, file=file, name=f"Typed {columns.title.lower()}.csv"
        )
    except Refusal as refusal:
        cells = {row: cell_name(cell) for row, (cell, *_) in enumerate(lines, 2)}
        raise Refusal(*(Problem(x.cause, cells.get(x.row or 0, "")) for x in refusal.problems)) from None
