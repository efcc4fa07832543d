"""Reading and saving what staff state for a charge's tie-outs."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculations.engine._tie_outs import Evidence, Thresholds
from calculations.inputs._stated import OPENING, ORDER, TYPICAL_USAGE, TieOutFigures
from calculations.inputs.changes import mark_changed
from calculations.inputs.models import Subject
from filings.audit.log import change, save_record
from filings.refusal import refuse_any
from filings.staff.models import Role, User

IN_THE_TERMS = ("surcharge_percent", "far_percent")  # of an RDM


def stated_for(subject: Subject, first: date | None = None) -> TieOutFigures:
    """Unsaved, where nothing has been stated."""
    found = TieOutFigures.objects.filter(subject=subject.pk, first=first).first()
    return found or TieOutFigures(subject_id=subject.pk, first=first)


def thresholds_of(subject: Subject) -> Thresholds:
    own = stated_for(subject).named()
    return Thresholds(**{each.name: own[each.name] for each in Thresholds.declared() if each.name in own})


def with_terms(limits: Thresholds, *, surcharge_percent: Decimal, far_percent: Decimal) -> Thresholds:
    return replace(limits, surcharge_percent=surcharge_percent, far_percent=far_percent)


def typical_usage(subject: Subject) -> Decimal | None:
    return stated_for(subject).named().get(TYPICAL_USAGE)


def keep_evidence(by: User, mechanism: Subject, first: date, evidence: Evidence) -> None:
    """What an imported case states."""
    limits = ((x, getattr(evidence.thresholds, x.name)) for x in Thresholds.declared("rdm"))
    changed = {x.name: value for x, value in limits if value != x.default and x.name not in IN_THE_TERMS}
    totals = {ORDER + name: value for name, value in evidence.order_totals.items()}
    totals |= {OPENING + name: value for name, value in evidence.opening_balances.items()}
    for year, figures in ((None, changed), (first, totals)):
        if text := {name: f"{value:f}" for name, value in figures.items()}:
            save_stated(by=by, stated=TieOutFigures(subject_id=mechanism.pk, first=year, figures=text))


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
