"""What a search finds outside the register's documents, which `filings.tariff` cannot see for itself."""

from typing import Any

from django import template
from django.db.models import Q

from calculations._rate_case.models import RateCase
from calculations.inputs.models import Subject
from filings.tariff._query import Query
from filings.tariff.fulltext import phrases_in
from filings.tariff.models import Citation, Schedule
from filings.workflow.models import Filing
from filings.workflow.views.listing import _matching

register = template.Library()

SHOWN = 8
# A charge is found by what it is, whatever it was named.
_KINDS = {
    "rdm revenue decoupling mechanism": Q(kind="mechanism"),
    "gsc gas supply charge": Q(kind="gassupply"),
    "surcharge surcharges": Q(kind="surcharge"),
    "reconciliation reconciliations recovery recoveries": Q(kind="recovery"),
    "annual gas cost": Q(recovery__charge="gas_cost"),
    "mfc merchant function charge": Q(recovery__charge="mfc"),
    "por purchase of receivables administration charge": Q(recovery__charge="por_charge"),
}


@register.simple_tag
def found_elsewhere(query: Query, schedule: Schedule | None) -> dict[str, list[Any]]:
    """Of each kind, one more than is shown, which tells that there are more."""
    within = query.in_schedule & (Q(schedule=schedule) if schedule else Q())
    kinds = ("mechanism", "gassupply", "recovery", "surcharge")
    charges = Subject.objects.filter(within, _is_charge(query)).select_related("schedule", *kinds)
    in_case = Q(order_case__contains=query.case) if query.case else Q()
    rate_cases = RateCase.objects.filter(within, query.in_title | in_case)
    groups = {
        "charges": charges,
        "filings": Filing.objects.filter(within, _matching(query)).with_flags(),
        "rate_cases": rate_cases.select_related("schedule"),
    }
    found: dict[str, list[Any]] = {}
    if query.text:
        found |= {name: list(rows[: SHOWN + 1]) for name, rows in groups.items()}
    if query.case:
        citing = Citation.objects.filter(case__contains=query.case)
        found["dockets"] = list(
            citing.values_list("case", flat=True).distinct().order_by("-case")[: SHOWN + 1]
        )
    if query.schedule and not query.text:
        found["schedules"] = list(Schedule.objects.filter(number=query.schedule).select_related("company"))
    return {name: rows for name, rows in found.items() if rows}


def _is_charge(query: Query) -> Q:
    def has(word: str) -> Q:
        return Q(
            Q(name__icontains=word),
            Q(schedule__service__istartswith=word),
            Q(surcharge__type__iexact=word),
            Q(recovery__statement_type__iexact=word),
            *(kind for words, kind in _KINDS.items() if word.lower() in words.split()),
            _connector=Q.OR,
        )

    return Q(*map(has, phrases_in(query.text))) or Q(pk=None)
