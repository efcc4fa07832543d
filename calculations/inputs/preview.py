"""An upload's totals, beside those of the figures that it would replace."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter

from calculations.engine.entries import Entry
from calculations.inputs.models import InputRow, Subject, Upload
from calculations.intake.columns import ColumnSet, Kind
from filings.formats import _in_words, long_date, month_name


@dataclass
class Subtotal:
    new: Decimal = Decimal(0)
    old: Decimal | None = None

    @property
    def difference(self) -> Decimal | None:
        return None if self.old is None else self.new - self.old


@dataclass(frozen=True)
class Preview:
    breakdowns: dict[str, dict[str, Subtotal]]  # by heading, then by name
    total: Subtotal | None  # None where the figures are rates, whose total means nothing
    replaced: int  # months of a class
    changed: int
    in_dollars: bool
    cautions: list[str]


def preview_of(upload: Upload) -> Preview:
    new = [entry for _, _, entry in upload.rows.entries()]
    return _preview(upload.subject, upload.columns, new, upload.version, warn=upload.status == "previewed")


def _preview(
    subject: Subject,
    columns: ColumnSet,
    new: Sequence[Entry],
    version: int | None = None,
    *,
    warn: bool = True,
) -> Preview:
    covered = {(entry.month, entry.service_class) for entry in new}
    earlier = InputRow.objects.filter(upload__subject=subject.pk, upload__table=columns.name)
    earlier = earlier.filter(month__range=(min(covered)[0], max(covered)[0]))
    if version:
        earlier = earlier.filter(upload__version__lt=version)
    old = [
        entry for entry in earlier.current()[columns.name] if (entry.month, entry.service_class) in covered
    ]

    daily = bool(columns.of_kind(Kind.DAY))
    by_date = sorted(new, key=lambda entry: entry.month)
    breakdowns = {
        "Date" if daily else "Month": _subtotals(
            by_date, old, lambda e: (long_date if daily else month_name)(e.month)
        )
    }
    for column in columns.of_kind(Kind.NAME):
        name_of = attrgetter("service_class") if column.name == "class" else lambda x: _in_words(x.label)
        breakdowns[column.words.capitalize()] = _subtotals(new, old, name_of)
    cells = _subtotals(new, old, lambda entry: f"{entry.month} {entry.service_class}").values()
    return Preview(
        breakdowns=breakdowns,
        total=_subtotals(new, old, lambda entry: "")[""] if columns.of_kind(Kind.AMOUNT) else None,
        replaced=sum(cell.old is not None for cell in cells),
        changed=sum(bool(cell.difference) for cell in cells),
        in_dollars=columns.figures[0].name in ("amount", "target"),
        cautions=list(subject.intake.cautions_on(columns.name, new)) if warn else [],
    )


def _subtotals(
    new: Sequence[Entry], old: Sequence[Entry], key: Callable[[Entry], str]
) -> dict[str, Subtotal]:
    subtotals: dict[str, Subtotal] = defaultdict(Subtotal)
    for entry in new:
        subtotals[key(entry)].new += entry.value
    for entry in old:
        subtotal = subtotals[key(entry)]
        subtotal.old = (subtotal.old or 0) + entry.value
    return dict(subtotals)
