"""The page between setting up and the first run: what is still needed, and what waits for a manager."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from calculations.decoupling import proposals
from calculations.decoupling._opening import TO_RECOVER
from calculations.decoupling.books import Books
from calculations.decoupling.models import OpeningEntry, Proposal, RecordedStatement
from calculations.engine.months import last_day, month_of, months_through
from calculations.mechanisms.models import RateYear
from filings.audit.log import change
from filings.pages import Request, act
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.statements import past
from rdm_site._setting_up.needs import Need, lacking
from rdm_site._setting_up.plan import has_manager


def needs_of(year: RateYear) -> list[Need]:
    """Rates that still wait for approval count here, so that nothing new is asked for after it."""
    books = Books(year.mechanism, only=year)
    terms = books.terms_on(last_day(year.last))
    cells = {name: [(x.month, x.service_class) for x in rows] for name, rows in books.tables.items()}
    standing = [Proposal.Status.WAITING, Proposal.Status.APPROVED]
    recorded = RecordedStatement.objects.filter(mechanism=year.mechanism, status__in=standing)
    collecting = {month for x in recorded for month in months_through(month_of(x.effective), x.last_month)}
    openings = OpeningEntry.objects.filter(rate_year=year, status__in=standing)
    if collecting and openings.exclude(evidence__startswith=TO_RECOVER).exists():
        collecting |= set(months_through(year.first, min(collecting)))  # under the statement before
    classes = [name for group in terms.groups.all() for name in group.classes]
    return list(lacking(cells, classes, year, terms, collecting))


def first_run(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(RateYear, pk=pk)
    entered = [each.specific for each in year.mechanism.proposals.exclude(status=Proposal.Status.WITHDRAWN)]
    waiting = [each for each in entered if each.status == Proposal.Status.WAITING]
    if request.method == "POST":
        request.user.require(Role.MANAGER)
        return act(
            request, lambda: _approve(request.user, waiting, request.POST.getlist("entry")), back=request.path
        )
    try:
        needs = needs_of(year)
    except Refusal:
        return redirect(year)  # which says that it has no terms
    context = {
        "year": year,
        "needs": needs,
        "is_blocked": any(need.table.name != "rdm_billed" for need in needs),
        "entered": entered,
        "waiting": waiting,
        "declined": any(x.status == Proposal.Status.DECLINED for x in {type(x): x for x in entered}.values()),
        "to_decide": list(_to_decide(request.user, waiting)),
        "lacks_manager": any(not has_manager(each.proposed_by) for each in waiting),
        "run": year.mechanism.runs.filter(asked__rate_year=pk).first(),
    }
    return render(request, "setting_up/first_run.html", context)


def _to_decide(user: User, waiting: list[Any]) -> Iterator[tuple[Proposal, Any, list[str]]]:
    for each in waiting:
        if not proposals.objection_to_deciding(each, user):
            entry = each.entry if isinstance(each, RecordedStatement) else None
            yield each, entry, list(past.cautions_on(entry)) if entry else []


def _approve(by: User, waiting: list[Any], shown: list[str]) -> None:
    """Only those that the page showed, and all of them or none."""
    chosen = [each for each in waiting if str(each.pk) in shown]
    if not chosen or len(chosen) != len(shown):
        raise Refusal("These figures have been decided or withdrawn since the page was shown.")
    with change(by, Role.MANAGER):
        for each in chosen:
            proposals.decide(by=by, proposal=each, approve=True)
