"""Filings of typed-in leaves, and edits to filings."""

from datetime import date
from decimal import Decimal

from filings.audit.log import change
from filings.tariff.models import Document
from filings.tariff.services import new_document
from filings.workflow import checks, drafting, effects, transitions
from filings.workflow.models import Change, ClassEffect, Filing
from tests.helpers import fresh

SEPTEMBER_16, NOVEMBER_1, MARCH_1 = date(2014, 9, 16), date(2014, 11, 1), date(2015, 3, 1)


def draft_leaf(schedule, by, *, leaf="81", effective=NOVEMBER_1, **content):
    with change(by):
        revision = new_document(schedule, Document.Kind.REVISION, leaf, effective=effective, **content)
        revision.save()
    return revision


def leaf_filing(schedule, by, *, effective=NOVEMBER_1, **content):
    revision = draft_leaf(schedule, by, effective=effective, **content)
    filing = Filing(schedule=schedule, title=str(revision), effective=effective)
    return drafting.open_filing(by=by, filing=filing, documents=[revision])


def amend(filing, by, **details):
    changed = fresh(filing)
    for name, value in details.items():
        setattr(changed, name, value)
    return drafting.edit_details(by=by, filing=changed)


def retitle(filing, by, title="Retitled"):
    return amend(filing, by, title=title)


def state_increase(filing, by, increase, *, decrease="0", annual_revenue=None):
    changed = fresh(filing)
    changed.annual_revenue = annual_revenue and Decimal(annual_revenue)
    effect = ClassEffect(
        service_class="SC 1",
        bills_increased=1200,
        bills_decreased=30,
        bills_unaffected=4,
        revenue_increase=Decimal(increase),
        revenue_decrease=Decimal(decrease),
    )
    changes = [Change(what="Raises the customer charge.", reason="Meters cost more.")]
    return effects.state_effects(by=by, filing=changed, changes=changes, effects=[effect])


def found(filing):
    return {each.code: each.severity for each in checks.findings(fresh(filing))}


def approve(filing, by):
    return transitions.approve(by=by, filing=filing, digest=fresh(filing).latest_review.digest)
