"""What each method supplies for its review. Warning, linking, showing and exporting are then shared."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.urls import reverse

from calculations.engine._tie_outs import Cell, Report, TieOut
from calculations.inputs._stated import OPENING
from calculations.inputs.models import Subject, Upload
from calculations.runs._bridges import Bridge, RateChange
from calculations.runs.models import Run
from filings.audit._remembering import lasting
from filings.refusal import Problem
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

RULE = "Each figure ties to another that was arrived at independently"
_MEND = "Correct it and recalculate, or record why it is right."


@dataclass(frozen=True)
class Standing:
    """A charge as it stands today, for the home page."""

    statement_type: str
    classes: Sequence[str] = ()  # none for all that its type names
    balance: Decimal | None = None
    through: date | None = None
    headroom: str = ""
    problem: str = ""


class Review:
    statement = ""  # which thresholds bear on it

    def impossible(self, case: Any, result: Any) -> Iterable[Problem]:
        return ()

    def tie(self, run: Run) -> Report:
        """Against what is known today, so that a ledger total given afterwards needs no new run."""
        raise NotImplementedError

    def with_evidence(self, run: Run, files: Mapping[str, bytes]) -> dict[str, bytes]:
        return dict(files)

    def page_for(self, run: Run, cell: Cell) -> str:
        """Where a figure that came from no file is mended."""
        return run.subject.get_absolute_url()

    def changes(self, run: Run) -> list[RateChange]:
        return []

    def recovered(self, run: Run) -> Bridge | None:
        """From the ledger's balance to the amount that the rate recovers."""
        return None

    def dollars(self, run: Run) -> str:
        """What its rates are to collect or return, in words for the transmittal letter."""
        return ""

    def year_of(self, run: Run) -> date | None:
        """The first month of the year for which an order's and the ledger's figures can be stated."""
        return None

    def figures_asked(self, run: Run) -> dict[str, str]:
        """What can be stated for that year: labels, by key."""
        return {OPENING: "The general ledger's opening balance"}

    def standings(self) -> Iterable[tuple[Subject, Standing]]:
        return ()


REVIEWS: dict[str, Review] = {}


def report_of(run: Run) -> Report:
    if run.method_key not in REVIEWS or run.is_what_if:
        return Report()
    stamp = Subject.objects.values_list("stamp", flat=True).get(pk=run.subject_id)
    drafts = Document.objects.drafts().filter(schedule=run.subject.schedule_id, kind=Document.Kind.STATEMENT)
    numbers = tuple(drafts.values_list("pk", "number"))
    # So that pages that are opened together wait for one report.
    return lasting((_tied, run.pk, stamp, numbers), lambda: _tied(run, stamp, numbers))


@lru_cache(maxsize=64)
def _tied(run: Run, stamp: UUID, drafts: object) -> Report:
    """A page asks several times. All that it reads renews the subject's stamp, but for a draft's number."""
    return REVIEWS[run.method_key].tie(run)


def link_to(run: Run, cell: Cell) -> str:
    if cell.origin.sha256 and cell.origin.row and cell.table != "purchases":
        return reverse("source_row", args=[cell.origin.sha256, cell.origin.row])
    if cell.table in run.subject.intake.tables():
        return reverse("uploads", args=[run.subject_id])
    return REVIEWS[run.method_key].page_for(run, cell)


def impossibilities(run: Run) -> Iterator[Finding]:
    if (review := REVIEWS.get(run.method_key)) is None or run.is_what_if:
        return
    for problem in review.impossible(run.case, run.result):
        yield Finding("input.impossible", Severity.ERROR, str(problem), RULE, "Correct it and recalculate.")


def findings(run: Run) -> Iterator[Finding]:
    if run.method_key not in REVIEWS or run.is_what_if:
        return
    yield from impossibilities(run)
    for each in report_of(run).warnings:
        yield Finding(each.code, Severity.WARNING, each.message, RULE, _MEND, link_to(run, each.cell))
    yield from _doubts_of_the_reader(run)


def _doubts_of_the_reader(run: Run) -> Iterator[Finding]:
    """Only the analyst saw the preview."""
    # Of the whole schedule, since a run may read another charge's files.
    noted = Upload.objects.standing().filter(subject__schedule=run.subject.schedule_id).exclude(notes=[])
    doubted = [
        (upload, note.removeprefix("Warning:").strip())
        for upload in noted.filter(subject__kind=run.subject.kind)
        for note in upload.notes
        if note.startswith("Warning:")
    ]
    stored = run.case_file.read().decode() if doubted else ""
    own_last = sorted(doubted, key=lambda each: each[0].subject_id == run.subject_id)
    for upload, note in {(x.file_id, note): (x, note) for x, note in own_last}.values():
        if upload.file_id in stored:  # each of a case's rows names its file's digest
            message = f"In reading {upload}: {note}"
            yield Finding("input.reading", Severity.WARNING, message, RULE, _MEND, upload.get_absolute_url())


def case_files(run: Run) -> dict[str, bytes]:
    """With what it is tied out against, so that the command gives the same warnings."""
    files, review = run.method.case_files(run.case), REVIEWS.get(run.method_key)
    return review.with_evidence(run, files) if review and not run.is_what_if else files


def numbers_of(run: Run, statement_type: str) -> tuple[int, int]:
    """That of its statement, or the next; and the last before it in the register, or zero."""
    series = Document.objects.of_series(
        run.subject.schedule, Document.Kind.STATEMENT, statement_type
    ).numbered()
    taken = list(series.values_list("number", flat=True))
    own = series.filter(basis__run=run).values_list("number", flat=True).last() or max(taken, default=0) + 1
    return own, max((number for number in taken if number < own), default=0)


def by_rule(report: Report) -> list[tuple[str, int, list[TieOut]]]:
    """Each kind of tie-out, how many of it failed, and all of it with the failures first."""
    kinds: dict[str, list[TieOut]] = defaultdict(list)
    for each in report.tie_outs:
        kinds[each.rule.title].append(each)
    counted = [
        (title, sum(not x.held for x in own), sorted(own, key=lambda x: x.held))
        for title, own in kinds.items()
    ]
    return sorted(counted, key=lambda kind: not kind[1])
