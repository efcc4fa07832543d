"""The two tables that can each hold what filed rates collected."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

from calculations.engine.entries import Entry
from calculations.engine.money import total
from calculations.inputs.models import InputRow, Subject
from calculations.intake.rdm_tables import TABLES
from calculations.mechanisms.models import Mechanism
from filings.formats import count_of, dollars

RIVAL_TABLES = ("collections", "rdm_billed")
# The books register here how to find the rates behind either, by class, for some months.
FILED_RATES: list[Callable[[Mechanism, Sequence[date]], Iterable[Entry]]] = []


def replaced_in_rival(subject: Subject, table: str, entries: Sequence[Entry]) -> Iterator[str]:
    for rival in set(RIVAL_TABLES) - {table} if table in RIVAL_TABLES else ():
        covered = {(entry.month, entry.service_class) for entry in entries}
        rows = InputRow.objects.filter(upload__subject=subject, upload__table=rival).current()[rival]
        if old := [each for each in rows if (each.month, each.service_class) in covered]:
            cells = count_of(len({(each.month, each.service_class) for each in old}), "month")
            amount, title = dollars(total(each.value for each in old)), TABLES[rival].title
            yield f"This also replaces {amount} that was loaded as “{title}”, for {cells} of a class."
