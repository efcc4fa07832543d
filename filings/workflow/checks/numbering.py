"""Each document against the others of its leaf or statement type."""

from collections import defaultdict
from collections.abc import Iterator

from filings.formats import long_date
from filings.notice.calendar import today
from filings.tariff._series import history_around
from filings.tariff.force import History
from filings.tariff.models import Document
from filings.tariff.wording import _is_later_step, stale_base
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity

RULE = "The Commission's numbering of leaves and statements"
State = Document.State


def numbering(filing: Filing) -> Iterator[Finding]:
    documents = filing.documents.all()
    series = defaultdict(list)
    related = Document.objects.filter(
        schedule=filing.schedule, series__in={each.series for each in documents}
    )
    for other in related.defer("body").order_by("number"):
        series[other.kind, other.series].append(other)
    in_other_filings = set(
        related.filter(filings__isnull=False).exclude(filings=filing).values_list("pk", flat=True)
    )
    for document in documents:
        others = [each for each in series[document.kind, document.series] if each != document]
        yield from _sequence(document, others)
        if document.kind == Document.Kind.SUPPLEMENT:
            continue
        history = history_around(document)
        rivals = [each for each in others if each.pk in in_other_filings or each.state == State.FILED]
        if document.kind == Document.Kind.REVISION:
            yield from _supersession(document, others)
            yield from _on_one_date(document, [*rivals, *(each for each in others if each in documents)])
            rivals = _without_earlier_steps(document, rivals)
        if stale_base(document):  # Its own warning names the filed ones.
            rivals = [each for each in rivals if each.state != State.FILED]
        yield from _clashes(document, rivals, history)


def _sequence(document: Document, others: list[Document]) -> Iterator[Finding]:
    held = [each for each in others if each.state != State.ABANDONED]
    if later := [each for each in held if each.number > document.number and each.state != State.DRAFT]:
        yield Finding(
            "number.behind",
            # Revisions name what they supersede, but a statement follows the one numbered before it.
            Severity.ERROR if document.kind == Document.Kind.STATEMENT else Severity.WARNING,
            f"{document} is numbered below {later[-1]}, which has been filed.",
            RULE,
            f"Give it number {held[-1].number + 1}.",
        )
    # With nothing below it, the register may simply not hold the earlier ones.
    elif lower := [each for each in others if each.number < document.number]:
        expected = max((each.number + 1 for each in lower if each in held), default=lower[0].number)
        if expected < document.number:
            message = f"{document} skips a number: the next is {expected}."
            yield Finding(
                "number.gap", Severity.WARNING, message, RULE, "Renumber it, or import those between."
            )


def _supersession(leaf: Document, others: list[Document]) -> Iterator[Finding]:
    taken_back = {
        each.number: each.state for each in others if each.state in (State.REJECTED, State.WITHDRAWN)
    }
    if leaf.supersedes is None or (leaf.supersedes < leaf.number and leaf.supersedes not in taken_back):
        return
    fault = f"was {taken_back[leaf.supersedes]}" if leaf.supersedes in taken_back else "is not an earlier one"
    message = f"{leaf} supersedes Revision {leaf.supersedes}, which {fault}."
    yield Finding("revision.supersedes", Severity.ERROR, message, RULE, "Have it supersede the one in force.")


def _on_one_date(leaf: Document, others: list[Document]) -> Iterator[Finding]:
    """Only a filed revision can be replaced on its own date, by one that supersedes it."""
    for other in others:
        if other.state == State.FILED:
            same = not other.never_in_force and other.starts == leaf.effective
            same = same and leaf.supersedes != other.number
        else:
            same = other.state == State.DRAFT and other.number < leaf.number
            same = same and other.effective == leaf.effective
        if same:
            yield Finding(
                "revision.same_date",
                Severity.ERROR,
                f"{leaf} and Revision {other.number} would both take effect on {long_date(leaf.effective)}.",
                "One revision or statement is in force at a time",
                "Give each date a filing of its own, with each revision superseding the one before. "
                "A rate case does that for you.",
            )


def _without_earlier_steps(leaf: Document, rivals: list[Document]) -> list[Document]:
    left = [each for each in rivals if each.state != State.ABANDONED]
    while earlier := next((each for each in left if _is_later_step(leaf, each)), None):
        left.remove(earlier)
        leaf = earlier
    return left


def _clashes(document: Document, rivals: list[Document], history: History) -> Iterator[Finding]:
    """The later draft answers for a clash, so that starting one never upsets an earlier approval."""
    for other in rivals:
        term = history.terms.get(other.number) if other.state == State.FILED else None
        if term and not term.never_in_force:
            start = term.start
            # Statements follow one another by design; a pending leaf's changes may be lost.
            clashes = start > today() and (
                document.kind == Document.Kind.REVISION or start >= document.effective
            )
        else:
            start, clashes = other.effective, other.state == State.DRAFT and other.number < document.number
        if clashes:
            yield Finding(
                "filing.clash",
                Severity.WARNING,
                f"{other} is pending too, to take effect on {long_date(start)}.",
                "One revision or statement is in force at a time",
                f"See that {document} allows for it and is filed after it, or take one of them back.",
            )
