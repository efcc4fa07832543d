"""The columns that say where an input came from."""

from calculations.engine.entries import Origin
from calculations.workpapers.cells import COUNT, TEXT, Column

SOURCE_COLUMNS = (
    Column("row", "Source row", COUNT, 9),
    Column("rows", "Rows added", COUNT, 9),
    Column("file", "Source file", TEXT, 20),
)


def source_cells(origin: Origin) -> dict[str, str | int | None]:
    return {"file": origin.file, "row": origin.row, "rows": origin.rows if origin.rows > 1 else None}
