"""The page on which a monthly table is seen, typed and pasted."""

import hashlib
import json
import re
from datetime import date
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from calculations.engine.months import add_months, iso_month, month_of
from calculations.inputs import _typed, _typed_rows
from calculations.inputs.models import InputRow, Subject
from calculations.inputs.views import _table
from calculations.intake.columns import ColumnSet
from filings.formats import _in_words
from filings.notice.calendar import today
from filings.pages import Request
from filings.refusal import Refusal
from filings.staff.models import Role

_NEW_ROWS = 12


def input_grid(request: Request, pk: int, table: str) -> HttpResponse:
    subject, columns = _table(pk, table)
    if not _typed.fits_a_grid(columns):
        return _rows_page(request, subject, columns)
    labels = _typed.labels_of(subject, columns) or [""]
    label = request.GET.get("line", labels[0])
    if label not in labels:
        raise Http404
    first = _first_month(subject, table, request.GET.get("from", ""))
    months = [add_months(first, count) for count in range(12)]
    loaded = _typed.loaded_figures(subject, table, months)
    known = subject.intake.known_names().get("class", ()) if "class" in columns.header else [""]
    classes = list(dict.fromkeys([*known, *(name for _, name in loaded)]))
    fields = {(month, name): f"{iso_month(month)} {name}" for name in classes for month in months}
    shown = {
        field: f"{loaded[cell][label]:,f}" if label in loaded.get(cell, {}) else ""
        for cell, field in fields.items()
    }
    context: dict[str, Any] = {"shown": json.dumps(shown)}
    if request.method == "POST":
        request.user.require(Role.ANALYST)
        try:
            # Against what the page showed, so that a figure loaded since is not typed back to its old value.
            shown = _shown_before(request.POST.get("shown", ""))
            context["shown"] = json.dumps(shown)
            typed = {
                cell: request.POST[field].strip()
                for cell, field in fields.items()
                if field in request.POST and request.POST[field].strip() != shown.get(field, "")
            }
            return redirect(
                _typed.preview_typed(
                    by=request.user, subject=subject, columns=columns, label=label, typed=typed
                )
            )
        except Refusal as refusal:
            context["problems"] = refusal.problems
    cells = {
        cell: (field, _typed.cell_name(cell), request.POST.get(field, shown.get(field, "")))
        for cell, field in fields.items()
    }
    units = subject.intake.expectations().units if columns.figures[0].unit == "" else {}
    context |= {
        "subject": subject,
        "columns": columns,
        "label": label,
        "labels": [(each, _in_words(each)) for each in labels if each],
        "months": months,
        "first": iso_month(first),
        "unit": columns.figures[0].unit,
        "rows": [(name, units.get(name), [cells[month, name] for month in months]) for name in classes],
    }
    return render(request, "inputs/grid.html", context)


def _rows_page(request: Request, subject: Subject, columns: ColumnSet) -> HttpResponse:
    loaded = _typed_rows.loaded_rows(subject, columns)
    rows = [_typed_rows.as_shown(entry, columns) for entry in loaded]
    shown = hashlib.sha256(json.dumps(rows).encode()).hexdigest()
    rows += [[""] * len(columns.columns)] * (_NEW_ROWS if request.user.is_analyst else 0)
    context: dict[str, Any] = {"subject": subject, "columns": columns, "shown": shown, "loaded": len(loaded)}
    if request.method == "POST":
        request.user.require(Role.ANALYST)
        try:
            if request.POST.get("shown") != shown:
                raise Refusal("Other figures were loaded after you opened this page. Type yours again.")
            rows = [
                [
                    request.POST.get(f"{at}-{name}", cell).strip()
                    for name, cell in zip(columns.header, row, strict=True)
                ]
                for at, row in enumerate(rows)
            ]
            return redirect(
                _typed_rows.preview_rows(
                    by=request.user, subject=subject, columns=columns, loaded=loaded, typed=rows
                )
            )
        except Refusal as refusal:
            context["problems"] = refusal.problems
    keys = list(map(_typed_rows.is_key, columns.columns))
    context["rows"] = [list(zip(columns.columns, keys, row, strict=True)) for row in rows]
    return render(request, "inputs/rows.html", context | {"known": _typed.names_by_column(subject, columns)})


def _first_month(subject: Subject, table: str, asked: str) -> date:
    """Unless asked, the start of the rate year that has the latest figure."""
    if re.fullmatch(r"(19|20)[0-9]{2}-(0[1-9]|1[0-2])", asked):
        return date.fromisoformat(f"{asked}-01")
    rows = InputRow.objects.filter(upload__in=subject.uploads.standing().filter(table=table))
    latest = rows.order_by("month").values_list("month", flat=True).last() or month_of(today())
    return add_months(latest, -((latest.month - (subject.intake.expectations().first_month or 1)) % 12))


def _shown_before(text: str) -> dict[str, str]:
    try:
        return {field: str(figure) for field, figure in json.loads(text).items()}
    except (ValueError, AttributeError):
        raise Refusal("The page was not sent whole. Reload it and try again.") from None
