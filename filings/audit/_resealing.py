"""Which events may seal what. Otherwise any appended event could bless an altered row."""

from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cache

from django.apps import apps

from filings.audit.models import Editable

_ANY, _REMOVAL = "*", "(row)"
_STAMP = "stamp_status stamp_effective original_id received"
_DECIDED = "status decided_by_id comment statement_id made_statement"

# By model, then by action: the columns that it may change. `_REMOVAL` stands for deleting the row.
# Beside these, an `Editable` is changed by "<its noun>.changed" and deleted by "<its noun>.removed".
_MAY_CHANGE = {
    "api.token": {"token.revoked": "revoked_at"},
    "decoupling.openingentry": {"proposal.*": _DECIDED},
    "decoupling.recordedstatement": {"proposal.*": _DECIDED},
    "inputs.upload": {
        "upload.confirmed": "version",
        "upload.withdrawn": "withdrawn_at",
        "upload.discarded": "withdrawn_at",
    },
    "mechanisms.modificationtest": {"rate_year.removed": _REMOVAL},
    "publication.countynotice": {"publication.arranged": _REMOVAL},
    "publication.proof": {"publication.proof_removed": _REMOVAL},
    "publication.waiver": {"publication.waiver_removed": _REMOVAL},
    "statements.paststatement": {"past_statement.*": _DECIDED},
    "tariff.document": {
        "document.imported": _ANY,
        "document.updated": _ANY,
        "document.copy_retracted": _ANY,
        "document.entry_undone": "state",
        "document.rates_withdrawn": "state",
        "filing.accepted": "received",
        "filing.outcome_removed": "received state",
        "filing.rejected": "state",
        "filing.withdrawn": "state",
        "filing.submission_corrected": "filed_on",
    },
    "tariff.note": {"document.*": _REMOVAL},
    "tariff.ruling": {"document.governs": "over"},
    "tariff.statementrate": {"document.rates_withdrawn": _REMOVAL},
    "workflow.approvalstep": {"approval_steps.changed": _REMOVAL},
    "workflow.disposition": {"filing.outcome_removed": _REMOVAL},
    "workflow.review": {"filing.*": "closed_at"},
}
# For the rows that decide what is billed and who may act: the actions that may add one.
_MAY_ADD = {
    "api.token": "token.made",
    "inputs.upload": "upload.previewed",
    "runs.run": "run.finished",
    "tariff.document": "document.* filing.filed",
    "tariff.note": "document.*",
    "tariff.ruling": "document.governs",
    "tariff.statementrate": "document.rates_entered filing.filed",
    "workflow.decision": "filing.approved filing.returned",
    "workflow.release": "filing.released",
    "workflow.submission": "filing.filed",
}
_ONCE_FILED = {*_STAMP.split(), "state", "filed_on"}

Copy = dict[str, str | None]


class Resealing:
    """Is shown every seal, in the log's order."""

    def __init__(self) -> None:
        self._filed: set[str | None] = set()  # documents that were filed from here

    def faults(self, action: str, key: str, before: Copy | None, after: Copy | None) -> Iterator[str]:
        label, _, pk = key.partition(":")
        if after is None:
            changed = {_REMOVAL} if before else set()
        else:
            changed = {name for name, copy in after.items() if before and before.get(name, copy) != copy}
        if label == "tariff.statementrate" and (before or after or {}).get("statement_id") in self._filed:
            yield f"changes a rate of a filed statement ({key}), which nothing may"
            return
        if label == "tariff.document" and pk in self._filed and changed - _ONCE_FILED:
            yield f"changes {_named(changed - _ONCE_FILED)} of a filed document ({key}), which nothing may"
            return
        if before is None and after and not _is_one_of(action, _MAY_ADD.get(label, _ANY)):
            yield f"adds {key}, which that action cannot"
        if refused := {name for name in changed if not _may_change(action, label, name)}:
            deed = "removes" if after is None else f"changes {_named(refused)} of"
            yield f"{deed} {key}, which that action cannot"

    def note(self, action: str, keys: Iterable[str]) -> None:
        """After an event's own seals."""
        if action == "filing.filed":
            self._filed |= {key.partition(":")[2] for key in keys if key.startswith("tariff.document:")}


def _named(columns: set[str]) -> str:
    return ", ".join(sorted(columns))


def _is_one_of(action: str, patterns: str) -> bool:
    return any(fnmatchcase(action, each) for each in patterns.split())


def _may_change(action: str, label: str, column: str) -> bool:
    rules = (columns for pattern, columns in _rules_of(label).items() if fnmatchcase(action, pattern))
    return any(column in each.split() or (each == _ANY and column != _REMOVAL) for each in rules)


@cache
def _rules_of(label: str) -> dict[str, str]:
    own = _MAY_CHANGE.get(label, {})
    model = next((each for each in apps.get_models() if each._meta.label_lower == label), None)
    if model and issubclass(model, Editable) and model.is_sealed_on_saving:
        noun = str(model._meta.verbose_name).replace(" ", "_")
        return {f"{noun}.changed": _ANY, f"{noun}.removed": _REMOVAL} | own
    return own
