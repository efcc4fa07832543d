"""What billing says that filed rates collected, by account."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import TYPE_CHECKING

from calculations.decoupling._filed_statement import unit_billed
from calculations.decoupling.filed import FiledStatement, billed_rate
from calculations.engine.entries import Entries, Entry
from calculations.engine.months import last_day
from calculations.engine.rdm import collections
from calculations.inputs.models import InputRow
from calculations.mechanisms._rivals import RIVAL_TABLES
from calculations.mechanisms.models import Mechanism
from filings.audit.models import Event
from filings.statements._record import overlap

if TYPE_CHECKING:
    from calculations.decoupling.books import Books


def later_upload_wins(mechanism: Mechanism, tables: dict[str, list[Entry]]) -> dict[str, list[Entry]]:
    """Two tables can hold a class's month. Each has versions of its own, so the log says which came last."""
    one, other = ({(x.month, x.service_class) for x in tables[name]} for name in RIVAL_TABLES)
    if not (both := one & other):
        return tables
    confirmed = Event.objects.about(mechanism).filter(action="upload.confirmed")
    order = {details["upload"]: number for number, details in confirmed.values_list("number", "details")}
    uploads = mechanism.uploads.standing().filter(table__in=RIVAL_TABLES)
    rows = InputRow.objects.filter(upload__in=uploads, month__in={month for month, _ in both})
    cells = sorted(
        rows.values_list("upload", "month", "service_class", "upload__table"), key=lambda x: order[x[0]]
    )
    winners = {(month, name): table for _, month, name, table in cells}
    for table in RIVAL_TABLES:
        tables[table] = [x for x in tables[table] if winners.get((x.month, x.service_class), table) == table]
    return tables


def collected(books: "Books", first: date, last: date, interims: Sequence[FiledStatement]) -> Iterator[Entry]:
    """Collections uploaded with their account stand. Filed statements decide the account of the rest."""
    yield from books.rows("collections", first, last)
    rows, sales = books.rows("rdm_billed", first, last), Entries(books.rows("sales", first, last))
    year = first, last_day(last)
    statements = books.statements if rows else []
    live = [x for x in statements if any(overlap((rate.starts, rate.ends), year) for rate in x.rates)]
    for billed in rows:
        month, name = billed.month, billed.service_class
        yield from collections.split(
            billed,
            interim=billed_rate(interims, name, month),
            all_rates=billed_rate(live, name, month),
            quantity=sales.total(month, [name]) if sales.find(month, [name]) else None,
            unit=unit_billed(interims, name, month),
        )
