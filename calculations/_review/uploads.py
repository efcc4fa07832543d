"""The tie-outs of one uploaded table, for its preview."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from calculations.engine._tie_outs import Evidence, of_table
from calculations.engine.entries import Entry
from calculations.engine.months import add_months
from calculations.inputs.models import InputRow, Subject
from calculations.intake._ledger_tables import CLASS_TOTALS, CONTROL_TOTALS, LEDGER_TABLES


def loaded_near(subject: Subject, entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """Every table, from two years before these rows to a year after."""
    months = [entry.month for entry in entries]
    span = add_months(min(months), -24), add_months(max(months), 12)
    tables = InputRow.objects.filter(upload__subject=subject.pk, month__range=span).current()
    for table, rows in subject.intake._pending:
        cells = {(entry.month, entry.service_class) for entry in rows}
        kept = [entry for entry in tables[table] if (entry.month, entry.service_class) not in cells]
        near = [entry for entry in rows if span[0] <= entry.month <= span[1]]
        tables[table] = sorted(kept + near, key=lambda entry: (entry.month, entry.service_class))
    return tables


def cautions(
    subject: Subject,
    table: str,
    entries: Sequence[Entry],
    evidence: Evidence,
    units: Mapping[str, str],
    checked_as: str = "",
) -> list[str]:
    """`checked_as` names the table whose rules apply, where that is another."""
    if table in LEDGER_TABLES or not entries:
        return []
    title, table = subject.intake.tables()[table].title, checked_as or table
    cells = {(entry.month, entry.service_class) for entry in entries}
    known = (
        *(x for x in evidence.earlier.get(table, ()) if (x.month, x.service_class) not in cells),
        *entries,
    )
    # A ledger's total is for all classes, so only a file that has all that a month has can be held to it.
    others = {x.month for x in known if (x.month, x.service_class) not in cells}
    whole = (
        {(month, "") for month, _ in cells if month not in others} if table in ("billed", "owed") else set()
    )
    totals = (x for each in (CONTROL_TOTALS, CLASS_TOTALS) for x in evidence.earlier.get(each.name, ()))
    evidence = replace(
        evidence,
        earlier={**evidence.earlier, table: known},
        control_totals=tuple(x for x in totals if whole and (x.month, x.service_class) in cells | whole),
    )
    return [each.message for each in of_table(table, title, entries, evidence, units=units).warnings]
