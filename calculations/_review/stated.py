"""Reading and saving what staff state for a charge's tie-outs."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs import Thresholds
from calculations.inputs._stated import TYPICAL_USAGE, TieOutFigures
from calculations.inputs.changes import mark_changed
from calculations.inputs.models import Subject
from filings.audit.log import change, save_record
from filings.refusal import refuse_any
from filings.staff.models import Role, User


def stated_for(subject: Subject, first: date | None = None) -> TieOutFigures:
    """Unsaved, where nothing has been stated."""
    found = TieOutFigures.objects.filter(subject=subject.pk, first=first).first()
    return found or TieOutFigures(subject_id=subject.pk, first=first)


def thresholds_of(subject: Subject) -> Thresholds:
    own = stated_for(subject).named()
    return Thresholds(**{each.name: own[each.name] for each in Thresholds.declared() if each.name in own})


def with_terms(limits: Thresholds, *, surcharge_percent: Decimal, far_percent: Decimal) -> Thresholds:
    """An RDM's terms hold these two."""
    return replace(limits, surcharge_percent=surcharge_percent, far_percent=far_percent)


def typical_usage(subject: Subject) -> Decimal | None:
    return stated_for(subject).named().get(TYPICAL_USAGE)


def save_stated(*, by: User, stated: TieOutFigures) -> TieOutFigures:
    with change(by, Role.ANALYST):
        limits = {each.name: each for each in Thresholds.declared()} if stated.first is None else {}
        own = {name: each.default for name, each in limits.items()} | stated.named()
        refuse_any(
            f"“{limits[name].label}” is above “{limits[most].label}”."
            for name in limits
            if (most := name.replace("least_", "most_")) != name and own[name] > own[most]
        )
        save_record(by, stated, about=stated.subject.specific)
        mark_changed(stated.subject, by)
    return stated
