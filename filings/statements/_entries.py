"""What every statement already filed goes through, and where a method adds facts of its own."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import asdict

from django.db.models import Model

from filings.audit.log import record, refusing_invalid, save_valid
from filings.audit.seals import seal
from filings.formats import long_date
from filings.notice.calendar import today
from filings.printing.statement import Rate
from filings.refusal import Refusal, refuse_any
from filings.staff.models import User
from filings.statements.models import PastStatement
from filings.tariff.models import Document, StatementRate
from filings.tariff.services import new_document
from filings.workflow._steps import Step, able, everyone, kinds_of_types, steps_of
from filings.workflow.approvers import Roster
from filings.workflow.checks._unconfirmed import unconfirmed_in
from filings.workflow.registry import Source


class Facts:
    """What a method knows of an entry beyond its rates. Each is asked about every entry."""

    def shown(self, past: PastStatement) -> Iterable[tuple[str, str, str]]:
        """For its page: a label, its text, and a link or nothing."""
        return ()

    def preparers(self, past: PastStatement) -> Iterable[User]:
        return ()

    def unchecked_authors(self, past: PastStatement, among: Collection[int]) -> set[int]:
        """Which of these people have an input behind it that nobody else has signed off."""
        return set()

    def objections(self, past: PastStatement) -> Iterable[str]:
        """These stop both its entry and its approval."""
        return ()

    def warnings(self, past: PastStatement) -> Iterable[str]:
        return ()

    def rows(self, past: PastStatement) -> Sequence[Rate] | None:
        """All that the statement prints, where that is more than was entered."""
        return None

    def closed(self, past: PastStatement, by: User) -> None:
        """Inside the change that approves, declines or withdraws it."""


FACTS: list[Facts] = []


def open_entry(
    by: User, past: PastStatement, attach: Callable[[PastStatement], Model | None] | None = None
) -> None:
    """Inside `change`. `attach` stores a method's facts, and gives any row that is still to be sealed."""
    refuse_any(past.content.problems())
    past.entered_by, past.steps = by, steps_for(past)
    save_valid(past)
    facts = [attach(past)] if attach else []
    refuse_any(objections(past))
    if statement := statement_for(past):
        with refusing_invalid():
            statement.full_clean()
    with refusing_invalid():
        for rate in past.content.rates:
            StatementRate(**asdict(rate) | {"classes": list(rate.classes)}).full_clean(exclude=["statement"])
    summary = f"Entered {past} as already filed, for approval."
    record(
        by,
        "past_statement.entered",
        past,
        summary,
        content=past.stored_content,
        sealed=seal(past, *filter(None, facts)),
    )


def objections(past: PastStatement) -> Iterator[str]:
    if past.filed_on and past.filed_on > today():
        yield "The date filed cannot be after today."
    # Otherwise this would be a way to put a new rate on bills with no filing and no review.
    starts = max([past.content.effective, *(each.starts for each in past.content.rates)])
    if starts > today() and not (past.filed_on and (past.order_case or past.submission_id)):
        what = "This" if starts == past.content.effective else "One of its rates"
        yield (
            f"{what} takes effect on {long_date(starts)}, which is still to come. Give the "
            "date filed, and the submission id or the order's case number. If it is not filed yet, draft it."
        )
    for facts in FACTS:
        yield from facts.objections(past)


def objections_to_approving(past: PastStatement) -> Iterator[str]:
    """Its rates would be read against, and billed beside, a change that only one person has seen."""
    yield from objections(past)
    yield from (f"{each.message} {each.fix}" for each in unconfirmed_in(past.schedule_id))


def rows_of(past: PastStatement) -> Sequence[Rate]:
    if past.status == PastStatement.Status.APPROVED and past.statement:
        return past.statement.as_sheet().rates
    return next((rows for facts in FACTS if (rows := facts.rows(past))), past.content.rates)


def steps_for(past: PastStatement) -> list[Step]:
    """As they stood when it was entered."""
    frozen = [(name, approver) for name, approver in past.steps]
    return frozen or steps_of([kinds_of_types(past.schedule_id).get(past.content.series, Source.label)])


def involved_in(past: PastStatement) -> set[int]:
    return {past.entered_by_id, *(user.pk for facts in FACTS for user in facts.preparers(past))}


def unchecked_authors(past: PastStatement, among: Collection[int]) -> set[int]:
    return {pk for facts in FACTS for pk in facts.unchecked_authors(past, among)}


def deciders(past: PastStatement, roster: Roster) -> dict[User, User | None]:
    approvals = past.approvals.all()
    steps = steps_for(past)[len(approvals) :]
    if past.status != PastStatement.Status.WAITING or not steps:
        return {}
    spent = {person for each in approvals for person in (each.by_id, each.in_place_of_id)}
    spent |= {approver for _, approver in steps[1:]}
    involved = involved_in(past) | unchecked_authors(past, everyone(roster))
    return able(roster, steps[0][1], involved=involved, spent=spent)


def statement_for(past: PastStatement) -> Document | None:
    """The register's statement of that number, or an unsaved one. An order may have none."""
    if past.number is None:
        return None
    content, kind = past.content, Document.Kind.STATEMENT
    series = Document.objects.of_series(past.schedule, kind, content.series)
    known = series.numbered().filter(number=past.number).first()
    if known is None:
        filed = {"number": past.number, "state": Document.State.FILED, "filed_on": past.filed_on}
        if past.order_case:
            filed["order_citation"] = f"Issued in compliance with Order in Case {past.order_case}."
        return new_document(past.schedule, kind, content.series, **filed, **content.as_fields())
    if known.state != Document.State.FILED or known.rates.exists():
        raise Refusal(f"{known} is already in the register. Rates that replace it need the next number.")
    if known.effective != content.effective:
        raise Refusal(f"The register has {known} as effective on {long_date(known.effective)}.")
    return known


def with_submission_id(digits: str) -> list[tuple[PastStatement, str]]:
    standing = [PastStatement.Status.WAITING, PastStatement.Status.APPROVED]
    entries = PastStatement.objects.filter(status__in=standing, submission_id__endswith=digits)
    return [(each, each.submission_id) for each in entries]
