"""Setting closed days, approval steps and stand-ins."""

from collections.abc import Sequence

from filings.audit.log import change, record, save_record, save_valid
from filings.audit.seals import remove, seal
from filings.formats import listed
from filings.notice.calendar import today
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.tariff.models import IMPORTED
from filings.workflow.models import ApprovalStep, ClosedDay, StandIn
from filings.workflow.registry import SOURCES


def add_closed_day(*, by: User, closed: ClosedDay) -> ClosedDay:
    with change(by, Role.ADMINISTRATOR):
        return save_record(by, closed)


def remove_closed_day(*, by: User, closed: ClosedDay) -> None:
    with change(by, Role.ADMINISTRATOR):
        sealed = remove(ClosedDay.objects.filter(pk=closed.pk))
        if not sealed:
            raise Refusal(f"{closed} has already been removed.")
        record(by, "closed_day.removed", closed, f"Removed closed day {closed}.", sealed=sealed)


def kinds_of_filing() -> list[str]:
    return sorted({source.label for key, source in SOURCES.items() if key != IMPORTED})


def set_approval_steps(*, by: User, kind: str, steps: Sequence[ApprovalStep]) -> None:
    """In order. With none, one manager approves. A version that is in review keeps the steps it had."""
    with change(by, Role.ADMINISTRATOR):
        if kind not in kinds_of_filing():
            raise Refusal(f"The kinds of filing are {listed(kinds_of_filing())}.")
        named = [step.approver for step in steps if step.approver]
        refuse_any(f"{user} is not a manager." for user in named if not user.is_manager)
        if len(set(named)) < len(named) or len({step.name.casefold() for step in steps}) < len(steps):
            raise Refusal("Each step needs a name and a manager of its own.")
        stored = ApprovalStep.objects.filter(kind=kind)
        if list(stored.values_list("name", "approver")) == [(step.name, step.approver_id) for step in steps]:
            return
        before, after = [str(step) for step in stored], [str(step) for step in steps]
        removed = remove(stored)
        for step in steps:
            save_valid(ApprovalStep(kind=kind, name=step.name, approver=step.approver))
        summary = f"Set the approval steps for {kind}: {', then '.join(after) or 'one manager'}."
        details = {"before": before, "after": after, "sealed": removed | seal(*stored.all())}
        record(by, "approval_steps.changed", ApprovalStep(pk=0), summary, **details)


def may_arrange_for(user: User, absent: User) -> bool:
    return user.is_administrator or (user.is_manager and user == absent)


def name_stand_in(*, by: User, stand_in: StandIn) -> StandIn:
    with change(by, Role.MANAGER, Role.ADMINISTRATOR):
        _require_say(by, stand_in)
        if not stand_in.is_qualified:
            raise Refusal("A stand-in is a manager or an analyst, and stands in for a manager.")
        if stand_in.ends < today():
            raise Refusal("The last day has passed.")
        return save_record(by, stand_in)


def revoke_stand_in(*, by: User, stand_in: StandIn) -> StandIn:
    """Decisions already taken stand."""
    with change(by, Role.MANAGER, Role.ADMINISTRATOR):
        current = StandIn.objects.get(pk=stand_in.pk)
        _require_say(by, current)
        current.revoked = True
        return save_record(by, current)


def _require_say(by: User, stand_in: StandIn) -> None:
    if not may_arrange_for(by, stand_in.absent):
        raise Refusal(f"Only {stand_in.absent} or an administrator can say who stands in for them.")
