"""Opening balances and rates already filed: typed in by an analyst, approved by a manager."""

from collections.abc import Iterator
from typing import TypeVar

from django.forms.models import model_to_dict

from calculations.decoupling import _recording
from calculations.decoupling._chain import Chain
from calculations.decoupling.books import Books
from calculations.decoupling.models import OpeningEntry, Proposal, RecordedStatement
from calculations.engine.money import cents
from calculations.engine.months import add_months, month_of
from calculations.engine.rdm._continuing import payers_of
from calculations.inputs.changes import mark_changed
from calculations.mechanisms.models import TermsGroup
from calculations.runs.models import Run
from filings.audit.log import change, record, refusing_invalid
from filings.audit.seals import seal
from filings.formats import long_date
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements import past
from filings.statements.models import PastStatement

P = TypeVar("P", OpeningEntry, RecordedStatement)


def propose(*, by: User, proposal: P) -> P:
    """A statement goes on through the one flow for those already filed, in `filings.statements.past`."""
    with change(by, Role.ANALYST):
        proposal.proposed_by = by
        with refusing_invalid():
            proposal.full_clean()
        refuse_any(_problems(proposal))
        if isinstance(proposal, RecordedStatement):
            _recording.enter(by, proposal, PastStatement())
            return proposal
        if proposal.kind == OpeningEntry.Kind.BALANCES and proposal.rate_year:
            carried = Chain(Books(proposal.mechanism)).would_carry(proposal.rate_year)
            proposal.carried = carried and {name: f"{amount:f}" for name, amount in carried.items()}
        proposal.save()
        summary = f"Entered for approval: {proposal}."
        details = {"proposal": model_to_dict(proposal), "sealed": seal(proposal)}
        record(by, "proposal.entered", proposal.mechanism, summary, **details)
    return proposal


def as_already_filed(run: Run) -> RecordedStatement:
    """Unsaved: a run's rates, for a statement that went to the Commission before the books began here."""
    return RecordedStatement(
        mechanism_id=run.subject_id,
        rate_year_id=run.asked["rate_year"],
        kind=run.kind,
        effective=run.result.period.effective,
        last_month=run.result.period.recovery[-1],
        figures={
            rate.name: f"{value:f}"
            for each in run.result.groups
            for rate, value in each.rates
            if payers_of(rate, run.case.case.terms, run.result.period)
        },
        evidence=f"run {run.pk}",
        run=run,
    )


def objection_to_deciding(proposal: Proposal, user: User) -> str | None:
    if entry := _entry_of(proposal):
        return past.objection_to_deciding(entry, user)
    if not user.is_manager:
        return "This needs the manager role."
    if proposal.status != Proposal.Status.WAITING:
        return f"This has already been {proposal.status}."
    if proposal.proposed_by == user:
        return "You entered these figures, so another manager must decide on them."
    return None


def decide(*, by: User, proposal: Proposal, approve: bool, comment: str = "") -> Proposal:
    if entry := _entry_of(proposal):
        past.decide(by=by, past=entry, approve=approve, comment=comment)
        return Proposal.objects.get(pk=proposal.pk).specific
    with change(by, Role.MANAGER):
        current = Proposal.objects.get(pk=proposal.pk).specific
        if objection := objection_to_deciding(current, by):
            raise Refusal(objection)
        if not approve and not comment.strip():
            raise Refusal("Say why it is declined.")
        _close(current, by, Proposal.Status.APPROVED if approve else Proposal.Status.DECLINED, comment)
    return current


def may_withdraw(proposal: Proposal, user: User) -> bool:
    """Only a manager can take back what a manager approved."""
    if proposal.status == Proposal.Status.WAITING:
        return user.is_analyst
    return proposal.status == Proposal.Status.APPROVED and user.is_manager


def withdraw(*, by: User, proposal: Proposal, reason: str) -> Proposal:
    with change(by, Role.ANALYST, Role.MANAGER):
        current = Proposal.objects.get(pk=proposal.pk).specific
        if not may_withdraw(current, by):
            raise Refusal(
                f"This is {current.get_status_display().lower()}. An analyst can withdraw figures that await "
                "approval, and a manager those that were approved."
            )
        if entry := _entry_of(current):
            past.withdraw(by=by, past=entry, reason=reason)
            return Proposal.objects.get(pk=proposal.pk).specific
        _close(current, by, Proposal.Status.WITHDRAWN, reason)
    return current


def _entry_of(proposal: Proposal) -> PastStatement | None:
    recorded = RecordedStatement.objects.filter(pk=proposal.pk).select_related("entry").first()
    return recorded.entry if recorded else None


def _close(proposal: Proposal, by: User, status: Proposal.Status, comment: str) -> None:
    proposal.status, proposal.decided_by, proposal.comment = status, by, comment
    proposal.save()
    summary = f"{status.label}: {proposal}." + (f" {comment}" if comment else "")
    sealed = seal(proposal, only=["status", "decided_by", "comment"])
    details = {"proposal": proposal.pk, "figures": proposal.figures, "sealed": sealed}
    record(by, f"proposal.{status}", proposal.mechanism, summary, **details)
    mark_changed(proposal.mechanism, by)


def _problems(proposal: OpeningEntry | RecordedStatement) -> Iterator[str]:
    mechanism = proposal.mechanism
    groups = TermsGroup.objects.filter(
        terms__mechanism=mechanism, terms__correction=None, terms__modified=False
    )
    names = {group.name for group in groups}
    if isinstance(proposal, RecordedStatement):
        names |= {rate.name for group in groups for rate in group.for_engine.derived}
    if proposal.rate_year and proposal.rate_year.mechanism != mechanism:
        yield "That rate year belongs to another mechanism."
    for name, amount in proposal.amounts.items():
        if name not in names:
            yield f"{mechanism} has no group named {name}."
        if isinstance(proposal, OpeningEntry) and amount != cents(amount):
            yield f"The amount for {name} is not a whole number of cents."
    standing = type(proposal).objects.filter(status__in=[Proposal.Status.WAITING, Proposal.Status.APPROVED])
    same = ("mechanism", "rate_year", "kind", "evidence", "effective", "last_month", "number")
    for other in standing.filter(**model_to_dict(proposal, same)).exclude(pk=proposal.pk):
        if other.amounts == proposal.amounts:
            yield f"These figures have been entered already, and are {other.get_status_display().lower()}."
    if isinstance(proposal, RecordedStatement):
        yield from _problems_with_dates(proposal)
        if not proposal.figures:
            yield "Enter at least one rate."


def _problems_with_dates(recorded: RecordedStatement) -> Iterator[str]:
    """Against the wrong rate year, a rate would be added to the one that it should replace."""
    year, month, annual = recorded.rate_year, month_of(recorded.effective), recorded.kind == "annual"
    if year:
        fits = month > (year.last if annual else year.first)
    else:
        first = recorded.mechanism.rate_years.first()
        # An interim's trigger can be met in a year's last months, so it can start early in the next.
        fits = not first or month < (month_of(first.effective) if annual else add_months(first.first, 3))
    if not fits:
        yield (
            f"An {recorded.kind} rate that takes effect on {long_date(recorded.effective)} cannot be for "
            f"{year or 'a rate year before the first one kept here'}. "
            "Choose the rate year that it reconciles."
        )
