"""What an input was, and what it changed, for whoever signs it off."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.text import capfirst

from calculations.engine.money import ZERO
from calculations.inputs.models import InputRow, Upload
from calculations.runs._behind import Input
from calculations.runs.models import Run
from filings.audit.models import Event
from filings.formats import figure, listed, month_name

Values = Mapping[str, object]
# By model label, for a row that is better shown otherwise than by its columns: its values before and after.
VALUES: dict[str, Callable[[Any], tuple[Values, Values]]] = {}
_MOST_ROWS = 200  # A longer file is shown by its monthly totals.
_BOOKKEEPING = {
    "id",
    "by",
    "at",
    "edition",
    "mechanism",
    "terms",
    "replaces",
    "schedule",
    "status",
    "carried",
}


@dataclass(frozen=True)
class Line:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Shown:
    input: Input
    url: str  # may be empty
    lines: list[Line]


def shown(inputs: Sequence[Input]) -> list[Shown]:
    rows = _rows(each.event for each in inputs if "run" not in each.event.details)
    return [_shown(each, rows) for each in inputs]


def _shown(each: Input, by_key: Mapping[str, Model]) -> Shown:
    event = each.event
    if "run" in event.details:
        return Shown(each, Run(pk=event.details["run"]).get_absolute_url(), [])
    rows = [by_key[key] for key in event.details.get("sealed", ()) if key in by_key]
    url = next((row.get_absolute_url() for row in rows if hasattr(row, "get_absolute_url")), "")
    before, after = _values(event, rows)
    lines = (Line(capfirst(x), _text(before.get(x)), _text(after.get(x))) for x in {**after, **before})
    return Shown(each, url, [line for line in lines if line.before != line.after])


def columns(row: Model) -> dict[str, object]:
    kept = (each for each in row._meta.fields if each.name not in _BOOKKEEPING and not each.is_relation)
    return {str(each.verbose_name): getattr(row, each.name) for each in kept}


def _rows(events: Iterable[Event]) -> dict[str, Model]:
    """By the key of its seal, each row that is still there."""
    wanted = defaultdict(set)
    for key in (key for each in events for key in each.details.get("sealed", ())):
        label, _, pk = key.partition(":")
        wanted[label].add(pk)
    return {
        f"{label}:{pk}": row
        for label, pks in wanted.items()
        for pk, row in apps.get_model(label)._base_manager.in_bulk(pks).items()
    }


def _values(event: Event, rows: Sequence[Model]) -> tuple[Values, Values]:
    details = event.details
    if "after" in details:  # The row may have changed again since, so the log's values are shown.
        names = {each.name: each for row in rows for each in row._meta.fields}
        before, after = (
            {
                str(names[name].verbose_name) if name in names else name: value
                for name, value in details.get(side, {}).items()
                if name not in _BOOKKEEPING and not (name in names and names[name].is_relation)
            }
            for side in ("before", "after")
        )
        return before, after
    for row in rows:
        if isinstance(row, Upload):
            without, with_it = _totals(row)
            return (with_it, without) if event.action == "upload.withdrawn" else (without, with_it)
        if row._meta.label_lower in VALUES:
            return VALUES[row._meta.label_lower](row)
    values = {label: value for row in rows for label, value in columns(row).items()}
    return (values, {}) if event.action.endswith(".withdrawn") else ({}, values)


def _totals(upload: Upload) -> tuple[Values, Values]:
    """What earlier files give for the months and classes that it covers, and what it gives."""
    own = [entry for _, _, entry in upload.rows.entries()]
    covered = {(entry.month, entry.service_class) for entry in own}
    earlier = InputRow.objects.filter(
        upload__subject=upload.subject_id,
        upload__table=upload.table,
        upload__version__lt=upload.version or 0,
        month__in={month for month, _ in covered},
    ).current()[upload.table]
    sides: list[dict[str, Decimal]] = [defaultdict(lambda: ZERO), defaultdict(lambda: ZERO)]
    for totals, entries in zip(sides, (earlier, own), strict=True):
        for entry in sorted(entries, key=lambda entry: entry.month):
            if (entry.month, entry.service_class) in covered:
                parts = (entry.service_class, entry.label) if len(own) <= _MOST_ROWS else ("total",)
                totals[", ".join(filter(None, (month_name(entry.month), *parts)))] += entry.value
    return sides[0], sides[1]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal):
        return figure(value)
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_text(each)}" for name, each in value.items())
    if isinstance(value, list | tuple):
        return listed(map(_text, value))
    return "" if value is None else str(value)
