"""Entering and approving opening balances and rates that were already filed."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from calculations.decoupling import forms, proposals
from calculations.decoupling.models import OpeningEntry, Proposal, RecordedStatement
from calculations.engine.months import last_day
from calculations.mechanisms.models import RateYear
from calculations.runs.models import Run
from filings.inputs import ReasonForm
from filings.pages import Destination, Request, bound, form_page
from filings.staff.models import Role
from filings.statements import views as statement_views

_ONCE_APPROVED = "A manager must approve these figures before they count."


def _proposal_page(request: Request, form: Any, *, title: str, intro: str, back: Destination) -> HttpResponse:
    def propose(form: Any) -> Proposal:
        form.instance.figures = form.by_group()
        proposal: Proposal = proposals.propose(by=request.user, proposal=form.instance)
        return proposal

    intro = f"{intro} {_ONCE_APPROVED}"
    return form_page(
        request, form, propose, title=title, intro=intro, submit="Send for approval", back=back, grid=True
    )


def enter_opening(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    year = get_object_or_404(RateYear, pk=pk)
    entry = OpeningEntry(mechanism=year.mechanism, rate_year=year)
    form = bound(request, forms.OpeningForm, instance=entry, groups=year.group_names())
    intro = (
        "Needed only where the RDM was already running before its first rate year here, or where the "
        "Commission orders a change. Regrouping needs none."
    )
    return _proposal_page(request, form, title=f"Opening balances of {year}", intro=intro, back=year)


def record_statement(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    year = get_object_or_404(RateYear, pk=pk)
    recorded = RecordedStatement(mechanism=year.mechanism)
    terms = year.mechanism.terms.standing().filter(modified=False, effective__lte=last_day(year.last)).last()
    groups = [group.for_engine for group in terms.groups.all()] if terms else []
    form = bound(
        request,
        forms.RecordedStatementForm,
        instance=recorded,
        rates={rate.name: None for group in groups for rate in group.rates},
        by_group=terms is not None and terms.interim_scope == "group",
    )
    intro = (
        "For a statement that was filed before you began here, or rates that the Commission ordered instead."
    )
    return _proposal_page(
        request, form, title="Record rates already filed or ordered", intro=intro, back=year
    )


def record_run(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    run = get_object_or_404(Run, pk=pk, method_key="rdm", notice_days__isnull=False)
    recorded = proposals.as_already_filed(run)
    form = bound(request, forms.RecordedStatementForm, instance=recorded, rates=recorded.figures)
    intro = "For a past year. Change any rate that differs from what was really filed."
    return _proposal_page(request, form, title=f"Record run {pk} as already filed", intro=intro, back=run)


def proposal(request: Request, pk: int) -> HttpResponse:
    proposal = get_object_or_404(Proposal, pk=pk).specific
    if isinstance(proposal, RecordedStatement) and proposal.entry_id:
        return statement_views.past_statement(request, proposal.entry_id)
    if request.method == "POST":
        request.user.require(Role.MANAGER)
    approve = request.POST.get("outcome") == "approve"
    return form_page(
        request,
        bound(request, forms.ProposalDecisionForm),
        lambda form: proposals.decide(
            by=request.user, proposal=proposal, approve=approve, **form.cleaned_data
        ),
        title=str(proposal),
        back=proposal.rate_year or proposal.mechanism,
        done="Approved." if approve else "Declined.",
        template="decoupling/proposal.html",
        proposal=proposal,
        objection=proposals.objection_to_deciding(proposal, request.user),
        may_withdraw=proposals.may_withdraw(proposal, request.user),
        rows=sorted(proposal.amounts.items()),
    )


def withdraw(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST, Role.MANAGER)
    proposal = get_object_or_404(Proposal, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: proposals.withdraw(by=request.user, proposal=proposal, **form.cleaned_data),
        title=f"Withdraw: {proposal}",
        intro="The figures stop counting, and runs that used them become stale.",
        submit="Withdraw",
        back=proposal,
    )
