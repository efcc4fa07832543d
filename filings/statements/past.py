"""Statements that were filed without this system: entered by an analyst, and approved as a filing is."""

from collections.abc import Iterator
from datetime import date

import msgspec
from django.utils import timezone

from filings.audit.log import change, record
from filings.audit.seals import seal
from filings.formats import listed, long_date
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements import _entries
from filings.statements._lines import readings
from filings.statements._proposing import imported_page, unlike_the_page
from filings.statements.models import PastStatement
from filings.statements.typed import Content
from filings.tariff._unconfirmed import report
from filings.tariff.models import Document, Schedule
from filings.tariff.services import enter_rates, withdraw_rates
from filings.tariff.signals import register_changed
from filings.workflow._borrowed import doubts_about
from filings.workflow._steps import UNCHECKED, everyone
from filings.workflow._submissions import already_used
from filings.workflow.approvers import Roster, stands_in
from filings.workflow.registry import Duty

Status = PastStatement.Status


def enter(
    *,
    by: User,
    schedule: Schedule,
    content: Content,
    number: int,
    evidence: str,
    filed_on: date | None = None,
    submission_id: str = "",
    order_case: str = "",
) -> PastStatement:
    """Also gives its rates to a statement that was imported as a PDF."""
    with change(by, Role.ANALYST):
        past = PastStatement(
            schedule=schedule,
            number=number,
            filed_on=filed_on,
            submission_id=submission_id,
            order_case=order_case,
            evidence=evidence,
            stored_content=msgspec.to_builtins(content),
        )
        if number is None:
            raise Refusal("Give the statement's number.")
        _entries.open_entry(by, past)
    return past


def cautions_on(past: PastStatement) -> Iterator[str]:
    """What the approver should know."""
    yield from _out_of_order(past)
    if past.filed_on and past.filed_on > past.content.effective and not past.order_case:
        yield f"It was filed on {long_date(past.filed_on)}, after it took effect. Check both dates."
    yield from already_used(past.submission_id, past)
    yield from readings(past.content.rates)
    if page := imported_page(past):
        yield from unlike_the_page(page, _entries.rows_of(past))
    for facts in _entries.FACTS:
        yield from facts.warnings(past)


def objection_to_deciding(past: PastStatement, user: User) -> str | None:
    if not (user.is_manager or stands_in(user)):
        return "This needs the manager role."
    if past.status != Status.WAITING:
        return f"This has already been {past.status}."
    deciders = _entries.deciders(past, Roster.load())
    if user in deciders:
        return None
    if past.entered_by == user:
        return "You entered this statement, so another manager must decide on it."
    if user.pk in _entries.involved_in(past):
        return "You worked on its figures, so another manager must decide on it."
    if past.approvals.filter(by=user).exists():
        return "You have approved a step of this, so another manager must take the next."
    if _entries.unchecked_authors(past, [user.pk]):
        return UNCHECKED
    return f"This step is for {listed(deciders) or 'another manager'}."


def decide(*, by: User, past: PastStatement, approve: bool, comment: str = "") -> PastStatement:
    """It counts once its last step is approved."""
    with change(by, *([] if stands_in(by) else [Role.MANAGER])):
        current = PastStatement.objects.get(pk=past.pk)
        if objection := objection_to_deciding(current, by):
            raise Refusal(objection)
        if not approve:
            if not comment.strip():
                raise Refusal("Say why it is declined.")
            return _close(current, by, Status.DECLINED, comment)
        refuse_any(_entries.objections_to_approving(current))
        statement = _entries.statement_for(current)
        if not _approve_step(current, by, comment):
            return current
        if statement:
            current.made_statement = statement.pk is None
            enter_rates(statement, _entries.rows_of(current), by=by)
            current.statement = statement
        return _close(current, by, Status.APPROVED, comment)


def withdraw(*, by: User, past: PastStatement, reason: str) -> PastStatement:
    """An analyst takes back what waits, and a manager what was approved. It can then be entered again."""
    with change(by, Role.ANALYST, Role.MANAGER):
        current = PastStatement.objects.get(pk=past.pk)
        if current.status not in (Status.WAITING, Status.APPROVED):
            raise Refusal(f"This has already been {current.status}.")
        if current.status == Status.APPROVED:
            by.require(Role.MANAGER)
        elif not by.is_analyst:
            raise Refusal("A manager can withdraw only what was approved. Decline it instead.")
        if not reason.strip():
            raise Refusal("Say why it is withdrawn.")
        if statement := current.statement:
            page_stands = statement.page_id is not None or statement.copies.exists()
            withdraw_rates(statement, by=by, and_number=current.made_statement and not page_stands)
        if current.status == Status.APPROVED:
            summary = f"The record of {current} was withdrawn, and its rates no longer count: {reason}"
            report(by, current.schedule, [statement] if statement else [], summary)
        return _close(current, by, Status.WITHDRAWN, reason)


def duties(today: date) -> Iterator[Duty]:
    waiting = PastStatement.objects.filter(status=Status.WAITING).select_related("schedule")
    roster = Roster.load() if waiting else Roster([], [])
    for each in waiting:
        step, deciders = each.approvals.count(), _entries.deciders(each, roster)
        if not deciders and _entries.unchecked_authors(each, everyone(roster) - _entries.involved_in(each)):
            yield Duty(
                f"statement.past.{each.pk}.inputs",
                f"{each.schedule}: sign off the inputs behind {each}",
                each.get_absolute_url(),
                Role.ANALYST,
                people=frozenset([each.entered_by_id]),
                announce=True,
            )
        yield Duty(
            f"statement.past.{each.pk}" + (f".{step + 1}" if step else ""),
            f"{each.schedule}: approve {each} as already filed",
            each.get_absolute_url(),
            Role.MANAGER,
            people=frozenset(user.pk for user in deciders) or None,
            announce=True,
        )


def _out_of_order(past: PastStatement) -> Iterator[str]:
    """A statement supersedes every lower number, so a slip in its number or date displaces others."""
    if past.number is None:
        return
    effective, check = past.content.effective, "Check the number and the date."
    series = Document.objects.of_series(past.schedule, Document.Kind.STATEMENT, past.content.series).filed()
    if other := series.filter(number__lt=past.number, effective__gte=effective).order_by("number").last():
        day = long_date(other.effective)
        yield f"This would keep {other}, effective {day}, from ever being billed. {check}"
    if other := series.filter(number__gt=past.number, effective__lte=effective).order_by("number").first():
        yield f"This would never be billed: {other} supersedes it from {long_date(other.effective)}. {check}"


def _approve_step(past: PastStatement, by: User, comment: str) -> bool:
    """Says whether that was the last."""
    absent, needed = _entries.deciders(past, Roster.load())[by], len(_entries.steps_for(past))
    warnings = list(cautions_on(past))
    approval = past.approvals.create(step=past.approvals.count() + 1, by=by, in_place_of=absent)
    summary = f"{approval}: step {approval.step} of {needed}. {comment}".strip()
    summary = " ".join([summary, *doubts_about(by, timezone.now(), _entries.involved_in(past))])
    record(by, "past_statement.step_approved", past, summary, warnings=warnings, sealed=seal(approval))
    return approval.step == needed


def _close(past: PastStatement, by: User, status: PastStatement.Status, comment: str) -> PastStatement:
    counted = Status.APPROVED in (past.status, status)
    past.status, past.decided_by, past.comment = status, by, comment
    past.save()
    summary = f"{status.label} {past} as already filed. {comment}".strip()
    sealed = seal(past, only=["status", "decided_by", "comment", "statement", "made_statement"])
    record(by, f"past_statement.{status}", past, summary, sealed=seal(past) if not past.steps else sealed)
    for facts in _entries.FACTS:
        facts.closed(past, by)
    if counted:
        register_changed.send(PastStatement, schedule=past.schedule, by=by)
    return past
