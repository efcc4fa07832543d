"""A table that is no grid of months, such as deposit rates or adjustments, as rows to see and type."""

from collections.abc import Sequence
from io import BytesIO

from calculations.engine.entries import Entry
from calculations.inputs import services
from calculations.inputs._typed import file_name, naming_cells
from calculations.inputs.models import InputRow, Subject, Upload
from calculations.intake.columns import FIGURES, Column, ColumnSet, Kind
from calculations.intake.reader import read_table
from calculations.intake.table import cells_of
from filings.csvfiles import write_csv
from filings.formats import _in_words
from filings.refusal import Refusal
from filings.staff.models import User


def loaded_rows(subject: Subject, columns: ColumnSet) -> list[Entry]:
    return InputRow.objects.filter(upload__subject=subject, upload__table=columns.name).current()[
        columns.name
    ]


def as_shown(entry: Entry, columns: ColumnSet) -> list[str]:
    return [
        f"{cell:f}" if column.kind in FIGURES else _in_words(str(cell)) if column.choices else str(cell)
        for column, cell in zip(columns.columns, cells_of(entry, columns), strict=True)
    ]


def is_key(column: Column) -> bool:
    """An upload replaces by date and class, so a row that is loaded cannot move to another."""
    return column.kind in (Kind.MONTH, Kind.DAY) or column.name == "class"


def preview_rows(
    *, by: User, subject: Subject, columns: ColumnSet, loaded: Sequence[Entry], typed: Sequence[list[str]]
) -> Upload:
    """`typed` has each loaded row as it now stands, and then the new ones."""
    before = [as_shown(entry, columns) for entry in loaded]
    rows = dict(enumerate(typed))
    for at, was in enumerate(before):
        rows[at] = [
            old if is_key(x) else new for x, old, new in zip(columns.columns, was, typed[at], strict=True)
        ]
    changed = [at for at, row in rows.items() if (row != before[at] if at < len(before) else any(row))]
    if not changed:
        raise Refusal("No figure was changed.")

    def file_of(places: Sequence[int]) -> BytesIO:
        return BytesIO(write_csv(columns.header, [rows[at] for at in places]))

    with naming_cells([f"Row {at + 1}" for at in changed]):
        names = services.names_for(subject, columns.name)
        read = read_table(file_of(changed), file_name(columns), columns, names).entries()
    # An upload replaces a month of a class whole, so its other rows go in again.
    covered = {(entry.month, entry.service_class) for entry in read}
    others = (at for at, entry in enumerate(loaded) if (entry.month, entry.service_class) in covered)
    sent = sorted({*changed, *others})
    with naming_cells([f"Row {at + 1}" for at in sent]):
        return services.preview_upload(
            by=by, subject=subject, table=columns.name, file=file_of(sent), name=file_name(columns)
        )
