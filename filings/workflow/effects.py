"""The facts that 16 NYCRR 720-2.2 asks of a filing of leaves. They print in the transmittal letter."""

from collections.abc import Sequence

from filings.audit.log import STALE_FORM, change, record, save_valid
from filings.refusal import Refusal
from filings.staff.models import User
from filings.workflow import rules
from filings.workflow.drafting import editing
from filings.workflow.models import Change, ClassEffect, Filing

FACTS = ("rates_unchanged", "annual_revenue")


def state_effects(
    *, by: User, filing: Filing, changes: Sequence[Change], effects: Sequence[ClassEffect] = ()
) -> Filing:
    """Saves the `FACTS` of `filing`, and copies of these rows in place of its own."""
    with change(by):
        stored = rules.EDIT.require(filing, by)
        if stored.edition != filing.edition:
            raise Refusal(STALE_FORM)
        if filing.rates_unchanged and effects:
            raise Refusal("An effect is given for a class, and yet no class's rates are said to change.")
        if len({each.service_class.casefold() for each in effects}) < len(effects):
            raise Refusal("Give each class once.")
        before = _described(stored, list(stored.changes.all()), list(stored.effects.all()))
        if before == _described(filing, changes, effects):
            return stored
        with editing(filing, by=by) as current:
            for name in FACTS:
                setattr(current, name, getattr(filing, name))
            current.changes.all().delete()
            current.effects.all().delete()
            copy_rows([*changes, *effects], to=current)
            after = _described(filing, changes, effects)
            summary = "Stated the changes and their effects."
            record(by, "filing.effects_stated", current, summary, before=before, after=after)
    return current


def copy_rows(rows: Sequence[Change | ClassEffect], *, to: Filing) -> None:
    for row in rows:
        save_valid(type(row)(filing=to, **_values(row)))


def _described(
    filing: Filing, changes: Sequence[Change], effects: Sequence[ClassEffect]
) -> dict[str, object]:
    rows = {"changes": [_values(row) for row in changes], "effects": [_values(row) for row in effects]}
    return {name: getattr(filing, name) for name in FACTS} | rows


def _values(row: Change | ClassEffect) -> dict[str, object]:
    return {f.name: getattr(row, f.name) for f in row._meta.fields if f.editable and not f.primary_key}
