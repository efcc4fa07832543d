"""Statements that were filed without this system: entered by an analyst, approved by a manager."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import date

import msgspec

from filings.audit.log import change, record, refusing_invalid, save_valid
from filings.audit.seals import seal
from filings.formats import long_date
from filings.notice.calendar import today
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements.models import PastStatement
from filings.statements.typed import Content
from filings.tariff.models import Document, Schedule, StatementRate
from filings.tariff.services import enter_rates, new_document, withdraw_rates
from filings.tariff.signals import register_changed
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
) -> PastStatement:
    """Also gives its rates to a statement that was imported as a PDF."""
    with change(by, Role.ANALYST):
        refuse_any(content.problems())
        if filed_on and filed_on > today():
            raise Refusal("The date filed cannot be after today.")
        past = PastStatement(
            schedule=schedule,
            number=number,
            filed_on=filed_on,
            evidence=evidence,
            stored_content=msgspec.to_builtins(content),
            entered_by=by,
        )
        save_valid(past)
        statement = _statement_for(past)
        with refusing_invalid():
            statement.full_clean()
            for row in _rows(past, statement):
                row.full_clean(exclude=["statement"])
        summary = f"Entered {past} as already filed, for approval."
        record(by, "past_statement.entered", past, summary, content=past.stored_content)
    return past


def cautions_on(past: PastStatement) -> Iterator[str]:
    """A statement supersedes every lower number, so a slip in its number or date displaces others."""
    effective = past.content.effective
    series = Document.objects.of_series(past.schedule, Document.Kind.STATEMENT, past.content.series).filed()
    if other := series.filter(number__lt=past.number, effective__gte=effective).order_by("number").last():
        yield f"This would keep {other}, effective {long_date(other.effective)}, from ever being billed."
    if other := series.filter(number__gt=past.number, effective__lte=effective).order_by("number").first():
        yield f"This would never be billed: {other} supersedes it from {long_date(other.effective)}."


def objection_to_deciding(past: PastStatement, user: User) -> str | None:
    if not user.is_manager:
        return "This needs the manager role."
    if past.status != Status.WAITING:
        return f"This has already been {past.status}."
    if past.entered_by == user:
        return "You entered this statement, so another manager must decide on it."
    return None


def decide(*, by: User, past: PastStatement, approve: bool, comment: str = "") -> PastStatement:
    with change(by, Role.MANAGER):
        current = PastStatement.objects.get(pk=past.pk)
        if objection := objection_to_deciding(current, by):
            raise Refusal(objection)
        if approve:
            statement = _statement_for(current)
            current.made_statement = statement.pk is None
            enter_rates(statement, current.content.rates, by=by)
            current.statement = statement
        elif not comment.strip():
            raise Refusal("Say why it is declined.")
        return _close(current, by, Status.APPROVED if approve else Status.DECLINED, comment)


def withdraw(*, by: User, past: PastStatement, reason: str) -> PastStatement:
    """For a mistake found after approval. The statement can then be entered again."""
    with change(by, Role.MANAGER):
        current = PastStatement.objects.get(pk=past.pk)
        if current.status != Status.APPROVED or current.statement is None:
            raise Refusal("Only what was approved can be withdrawn.")
        if not reason.strip():
            raise Refusal("Say why it is withdrawn.")
        only_entered = current.made_statement and current.statement.page_id is None
        withdraw_rates(current.statement, by=by, and_number=only_entered)
        return _close(current, by, Status.WITHDRAWN, reason)


def duties(today: date) -> Iterator[Duty]:
    for each in PastStatement.objects.filter(status=Status.WAITING).select_related("schedule"):
        title = f"{each.schedule}: approve {each} as already filed"
        yield Duty(f"statement.past.{each.pk}", title, each.get_absolute_url(), Role.MANAGER)


def _close(past: PastStatement, by: User, status: PastStatement.Status, comment: str) -> PastStatement:
    past.status, past.decided_by, past.comment = status, by, comment
    past.save()
    summary = f"{status.label} {past} as already filed. {comment}".strip()
    record(by, f"past_statement.{status}", past, summary, sealed=seal(past))
    if past.statement:
        register_changed.send(PastStatement, schedule=past.schedule, by=by)
    return past


def _statement_for(past: PastStatement) -> Document:
    """The register's statement of that number, or an unsaved one."""
    content, kind = past.content, Document.Kind.STATEMENT
    series = Document.objects.of_series(past.schedule, kind, content.series)
    known = series.numbered().filter(number=past.number).first()
    if known is None:
        filed = {"number": past.number, "state": Document.State.FILED, "filed_on": past.filed_on}
        return new_document(past.schedule, kind, content.series, **filed, **content.as_fields())
    if known.state != Document.State.FILED or known.rates.exists():
        raise Refusal(f"{known} is already in the register.")
    if known.effective != content.effective:
        raise Refusal(f"The register has {known} as effective on {long_date(known.effective)}.")
    return known


def _rows(past: PastStatement, statement: Document) -> list[StatementRate]:
    return [
        StatementRate(statement=statement, **asdict(rate) | {"classes": list(rate.classes)})
        for rate in past.content.rates
    ]
