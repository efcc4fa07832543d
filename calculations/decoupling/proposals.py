"""Opening balances and rates already filed: typed in by an analyst, approved by a manager."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TypeVar

from django.forms.models import model_to_dict

from calculations.decoupling.books import Books
from calculations.decoupling.filed import recorded_rates, still_billed
from calculations.decoupling.models import OpeningEntry, Proposal, RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.money import cents
from calculations.engine.rdm.case import Group
from calculations.inputs.changes import mark_changed
from calculations.mechanisms.models import TermsGroup
from calculations.runs.models import Run
from filings.audit.log import change, record, save_valid
from filings.formats import long_date
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.tariff.models import Document, StatementRate
from filings.tariff.services import new_document
from filings.tariff.signals import register_changed

P = TypeVar("P", OpeningEntry, RecordedStatement)


def propose(*, by: User, proposal: P) -> P:
    with change(by, Role.ANALYST):
        proposal.proposed_by = by
        refuse_any(_problems(proposal))
        save_valid(proposal)
        summary = f"Entered for approval: {proposal}."
        record(by, "proposal.entered", proposal.mechanism, summary, proposal=model_to_dict(proposal))
    return proposal


def as_already_filed(run: Run) -> RecordedStatement:
    """Unsaved: a run's rates, for a statement that went to the Commission before the books began here."""
    return RecordedStatement(
        mechanism_id=run.subject_id,
        rate_year_id=run.asked["rate_year"],
        kind=run.kind,
        effective=run.result.period.effective,
        last_month=run.result.period.recovery[-1],
        figures={each.group.name: f"{each.recovery.rate:f}" for each in run.result.groups},
        evidence=f"run {run.pk}",
        run=run,
    )


def objection_to_deciding(proposal: Proposal, user: User) -> str | None:
    if not user.is_manager:
        return "This needs the manager role."
    if proposal.status != Proposal.Status.WAITING:
        return f"This has already been {proposal.status}."
    if proposal.proposed_by == user:
        return "You entered these figures, so another manager must decide on them."
    return None


def decide(*, by: User, proposal: Proposal, approve: bool, comment: str = "") -> Proposal:
    with change(by, Role.MANAGER):
        current = Proposal.objects.get(pk=proposal.pk).specific
        if objection := objection_to_deciding(current, by):
            raise Refusal(objection)
        if not approve and not comment.strip():
            raise Refusal("Say why it is declined.")
        if approve and isinstance(current, RecordedStatement) and current.number is not None:
            current.statement = _enter_in_register(current, current.number)
        _close(current, by, Proposal.Status.APPROVED if approve else Proposal.Status.DECLINED, comment)
    return current


def withdraw(*, by: User, proposal: Proposal, reason: str) -> Proposal:
    """For a mistake found after approval. Only a manager can take back what a manager approved."""
    with change(by, Role.MANAGER):
        current = Proposal.objects.get(pk=proposal.pk).specific
        if current.status != Proposal.Status.APPROVED:
            raise Refusal("Only what was approved can be withdrawn.")
        if isinstance(current, RecordedStatement) and (statement := current.statement):
            statement.rates.all().delete()
            if statement.pdf_id is None and not statement.copies.exists():  # or the Commission's page stands
                Document.objects.filter(pk=statement.pk).update(state=Document.State.ABANDONED)
        _close(current, by, Proposal.Status.WITHDRAWN, reason)
    return current


def _close(
    proposal: OpeningEntry | RecordedStatement, by: User, status: Proposal.Status, comment: str
) -> None:
    proposal.status, proposal.decided_by, proposal.comment = status, by, comment
    proposal.save()
    summary = f"{status.label}: {proposal}." + (f" {comment}" if comment else "")
    record(
        by, f"proposal.{status}", proposal.mechanism, summary, proposal=proposal.pk, figures=proposal.figures
    )
    if isinstance(proposal, RecordedStatement) and proposal.statement:
        register_changed.send(Document, schedule=proposal.mechanism.schedule, by=by)
    mark_changed(proposal.mechanism, by)


def _problems(proposal: OpeningEntry | RecordedStatement) -> Iterator[str]:
    mechanism = proposal.mechanism
    groups = TermsGroup.objects.filter(
        terms__mechanism=mechanism, terms__correction=None, terms__modified=False
    )
    names = set(groups.values_list("name", flat=True))
    if proposal.rate_year and proposal.rate_year.mechanism != mechanism:
        yield "That rate year belongs to another mechanism."
    for name, amount in proposal.amounts.items():
        if name not in names:
            yield f"{mechanism} has no group named {name}."
        if isinstance(proposal, OpeningEntry) and amount != cents(amount):
            yield f"The amount for {name} is not a whole number of cents."
    if isinstance(proposal, RecordedStatement) and proposal.number is not None:
        _in_register(proposal, proposal.number)


def _in_register(recorded: RecordedStatement, number: int) -> Document | None:
    """The imported statement of that number, whose rates these are."""
    series = Document.objects.of_series(recorded.mechanism.schedule, Document.Kind.STATEMENT, STATEMENT_TYPE)
    known = series.numbered().filter(number=number).first()
    if known and (known.state != Document.State.FILED or known.rates.exists()):
        raise Refusal(f"{known} is already in the register. Rates that replace it need the next number.")
    if known and known.effective != recorded.effective:
        raise Refusal(f"The register has {known} as effective on {long_date(known.effective)}.")
    return known


def _enter_in_register(recorded: RecordedStatement, number: int) -> Document:
    statement = _in_register(recorded, number) or new_document(
        recorded.mechanism.schedule,
        Document.Kind.STATEMENT,
        STATEMENT_TYPE,
        number=number,
        effective=recorded.effective,
        state=Document.State.FILED,
        filed_on=recorded.filed_on,
        title="Revenue Decoupling Mechanism (RDM) Statement",
        order_citation=f"Issued in compliance with Order in Case {recorded.order_case}."
        * bool(recorded.order_case),
        body=f"Entered from {recorded.evidence}.",
    )
    save_valid(statement)
    books = Books(recorded.mechanism)
    new = recorded_rates(recorded, [each for each in books.all_terms if not each.modified])
    replaced = (recorded.rate_year_id or 0, recorded.kind)
    earlier = [
        s for s in books.statements if s.starts <= recorded.effective and (s.rate_year, s.kind) != replaced
    ]
    groups = [Group(rate.label, rate.classes, rate.unit, 0) for rate in new]
    for rate in (*new, *still_billed(earlier, groups, recorded.effective)):
        save_valid(StatementRate(statement=statement, **asdict(rate) | {"classes": list(rate.classes)}))
    return statement
