"""Whether a stored run's case still gives its result, and if not, whether an erratum says why."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import fields, is_dataclass, replace
from typing import Any

import msgspec

from calculations.runs.models import Run
from filings import formats
from filings._units import rate_in
from filings.audit._recomputed import Recomputed
from filings.audit.models import Event
from filings.refusal import Refusal


def recompute(run: Run) -> Recomputed:
    try:
        return _compare(run)
    except Exception as error:  # Altered rows can break a calculation in any way, and must be named.
        cause = str(error) if isinstance(error, Refusal) else f"{error!r}."
        return Recomputed(problem=f"Run {run.pk} cannot be recomputed: {cause}")


def correction_of(run: Run) -> str:
    """Empty unless a later version of its method gives the run another result."""
    if run.method_version >= run.method.version or not _errata(run):
        return ""
    return recompute(run).correction


def _compare(run: Run) -> Recomputed:
    method, errata = run.method, _errata(run)
    try:
        result = method.compute(run.case)
    except Refusal as refusal:
        if not errata:
            raise
        effect = [f"Its inputs are now refused: {refusal.problems[0]}"]
    else:
        written = msgspec.json.decode(run.result_file.read())
        if method.agree(_as_stored(result, run.result, written), run.result):
            return Recomputed()
        effect = list(_change_of_rates(run, result)) if errata else []
    if errata and _is_as_logged(run):
        opening = f"Version {method.version} of the method corrects run {run.pk}."
        return Recomputed(correction=" ".join([opening, *errata, *effect]))
    return Recomputed(
        problem=f"Run {run.pk}, recomputed from its stored inputs, no longer gives its stored result."
    )


def _errata(run: Run) -> list[str]:
    later = (each for each in run.method.errata if each.version > run.method_version)
    return [each.text for each in later if each.applies_to(run.case)]


def _is_as_logged(run: Run) -> bool:
    """An erratum must not explain away a case or result that was swapped for another."""
    event = Event.objects.filter(action="run.finished", details__run=run.pk).first()
    logged = event.details if event else {}
    return (logged.get("case"), logged.get("result")) == (run.case_file_id, run.result_file_id)


def _as_stored(new: Any, stored: Any, written: Any) -> Any:
    """`new`, with the stored result's default in each field that did not exist when it was `written`."""
    if is_dataclass(new) and not isinstance(new, type) and type(new) is type(stored):
        values = {each.name: getattr(stored, each.name) for each in fields(new) if each.init}
        for name in values.keys() & written.keys():
            values[name] = _as_stored(getattr(new, name), values[name], written[name])
        return replace(new, **values)
    if isinstance(new, Mapping) and isinstance(stored, Mapping) and new.keys() == stored.keys():
        pairs = zip(stored, written.values(), strict=True)
        return {key: _as_stored(new[key], stored[key], value) for key, value in pairs}
    if type(new) in (list, tuple) and type(new) is type(stored) and len(new) == len(stored):
        return type(new)(map(_as_stored, new, stored, written))
    return new


def _change_of_rates(run: Run, result: object) -> Iterator[str]:
    if run.notice_days is None:
        return
    corrected = copy(run)
    corrected.result = result
    before, after = (
        formats.listed(
            rate_in(row.rate, row.unit) for row in run.method.sheet(each).rates if not row.continuing
        )
        for each in (run, corrected)
    )
    yield "No rate changes." if before == after else f"It gave {before}, and would now give {after}."
