"""A second person's approval of a figure that has no statement of its own to take through review."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.urls import reverse

from calculations.inputs.changes import mark_changed
from calculations.inputs.models import Subject
from calculations.recoveries._models import RunDecision
from calculations.runs._behind import unchecked_authors
from calculations.runs.freshness import why_stale
from calculations.runs.models import Run
from filings.audit.log import change, record, save_valid
from filings.audit.seals import seal
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.workflow._steps import UNCHECKED
from filings.workflow.registry import Duty, Severity

Outcome = RunDecision.Outcome


class Approvable:
    """For a method some of whose runs are approved so. Its page includes recoveries/_approval.html."""

    def to_approve(self, run: Run) -> str:
        """The figure, in words. Empty for a run that is not approved in this way."""
        raise NotImplementedError

    def objections_to_withdrawing(self, run: Run) -> Iterable[str]:
        return ()

    def subjects_reached(self, run: Run) -> Iterable[Subject]:
        """Those whose calculations read the approved figure."""
        return [run.subject]


def approval_of(run: Run) -> RunDecision | None:
    return RunDecision.objects.approvals().filter(run=run).first()


def objections_to_approving(run: Run) -> list[str]:
    """Whoever asks."""
    _approvable(run)
    if last := _last_decision(run):
        return [f"This run has already been {last.outcome}."]
    if stale := why_stale(run):
        return [f"This run is stale. {stale}"]
    return [each.message for each in run.method.findings(run, None) if each.severity == Severity.ERROR]


def approve(*, by: User, run: Run, comment: str = "") -> RunDecision:
    with change(by, Role.MANAGER):
        refuse_any(objections_to_approving(run))
        if by in run.method.preparers(run):
            raise Refusal("You worked on this run, so another manager must approve it.")
        if unchecked_authors(run, [by.pk]):
            raise Refusal(UNCHECKED)
        warnings = [each.message for each in run.method.findings(run, None)]
        if warnings and not comment.strip():
            raise Refusal(*warnings, "Give your reason for approving it all the same.")
        return _decide(by, run, Outcome.APPROVED, f"Approved {_approvable(run).to_approve(run)}", comment)


def withdraw(*, by: User, run: Run, comment: str) -> RunDecision:
    with change(by, Role.MANAGER):
        method = _approvable(run)
        if not approval_of(run):
            raise Refusal("Only what stands approved can be withdrawn.")
        refuse_any(method.objections_to_withdrawing(run))
        if not comment.strip():
            raise Refusal("Say why the approval is withdrawn.")
        summary = f"Withdrew the approval of {method.to_approve(run)}"
        return _decide(by, run, Outcome.WITHDRAWN, summary, comment)


def store_decision(
    by: User, run: Run, outcome: Outcome, summary: str, comment: str, **facts: Any
) -> RunDecision:
    """Inside `change`."""
    decision = RunDecision(run=run, outcome=outcome, comment=comment.strip(), by=by, **facts)
    save_valid(decision)
    summary = f"{summary} (run {run.pk}). {decision.comment}".strip()
    record(by, f"run.{outcome}", run.subject.specific, summary, run=run.pk, sealed=seal(decision))
    return decision


def sign_off_duties(run: Run) -> Iterator[Duty]:
    """For those who prepared it, where every manager who might approve it has an input behind it."""
    preparers = frozenset(user.pk for user in run.method.preparers(run))
    managers = _managers() - preparers
    if managers and unchecked_authors(run, managers) == managers:
        yield Duty(
            f"run.{run.pk}.inputs",
            f"{run.subject}: sign off the inputs behind {_approvable(run).to_approve(run)}",
            reverse("run_inputs", args=[run.pk]),
            Role.ANALYST,
            detail="Its manager supplied some of them, so someone else must check those first.",
            people=preparers,
            announce=True,
        )


def _managers() -> set[int]:
    return {user.pk for user in User.objects.filter(is_active=True) if user.is_manager}


def approval_context(run: Run) -> dict[str, Any]:
    return {
        "unchecked": unchecked_authors(run, _managers()),
        "what": _approvable(run).to_approve(run),
        "decision": _last_decision(run),
        "objections": objections_to_approving(run),
        "preparers": list(run.method.preparers(run)),
    }


def _last_decision(run: Run) -> RunDecision | None:
    on_approval = RunDecision.objects.filter(run=run).exclude(outcome=Outcome.LEFT_TO_FLOW)
    return on_approval.select_related("by").last()


def _decide(by: User, run: Run, outcome: Outcome, summary: str, comment: str) -> RunDecision:
    decision = store_decision(by, run, outcome, summary, comment)
    for subject in _approvable(run).subjects_reached(run):
        mark_changed(subject, by)
    return decision


def _approvable(run: Run) -> Approvable:
    method = run.method
    if not isinstance(method, Approvable) or not method.to_approve(run):
        raise Refusal("This run's figures are approved with its statement's filing.")
    return method
