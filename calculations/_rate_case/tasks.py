"""A rate case's long steps. Each can start again after an interruption, and does nothing twice."""

from collections.abc import Callable
from itertools import count

from calculations._rate_case import drafting
from calculations._rate_case.leaves import base_leaves
from calculations._rate_case.models import RateCase
from calculations._rate_case.workbook import entries_in
from filings.audit.log import change
from filings.audit.models import StoredFile
from filings.jobs.claims import Claim
from filings.jobs.queue import job_task
from filings.refusal import Refusal, refuse_any
from filings.revising.sources import misfits
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow import rules, transitions
from filings.workflow.models import Filing

_LEAVES_BETWEEN_REPORTS = 5


def _subject(claim: Claim) -> tuple[User, RateCase]:
    by = User.objects.get(pk=claim.job.started_by_id or 0)
    return by, RateCase.objects.select_related("schedule__company").get(pk=claim.job.arguments["case"])


def _counting(claim: Claim, filings: list[Filing], doing: str) -> Callable[[Document], None]:
    total, done = sum(len(each.documents.all()) for each in filings), count()

    def progress(leaf: Document) -> None:
        if (number := next(done)) % _LEAVES_BETWEEN_REPORTS == 0:
            claim._report(min(99, 5 + 95 * number // max(total, 1)), f"{doing} {leaf}")

    return progress


@job_task
def make_drafts(claim: Claim) -> None:
    by, case = _subject(claim)
    if not case.filings.filter(job=claim.job).exists():
        _draft(claim, by, case)
    filings = [part.filing for part in case.standing()]
    progress = _counting(claim, filings, "Setting")
    # The checks will ask whether each fits its page. The answers are remembered.
    for leaf in Document.objects.filter(filings__in=filings).select_related("schedule").order_by("pk"):
        progress(leaf)
        list(misfits(leaf))
    with claim.finishing():
        pass


def _draft(claim: Claim, by: User, case: RateCase) -> None:
    given = claim.job.arguments
    claim.progress(1, "Reading the workbook")
    bases = base_leaves(case)
    entries = entries_in(StoredFile.objects.get(pk=given["workbook"]).read(), given["name"], bases, case.days)
    filings = drafting.plan(case, bases, entries)
    claim.progress(3, "Making the drafts")
    with change(by, Role.ANALYST):
        current = _subject(claim)[1]
        standing = [part.pk for part in current.standing()]
        if (current.edition, standing) != (given["edition"], given["replacing"]):
            raise Refusal("Someone changed the case while the workbook was being read. Upload it again.")
        if [each.version for each in base_leaves(current)] != [each.version for each in bases]:
            raise Refusal("A leaf was revised while the workbook was being read. Upload it again.")
        drafting.store(by, case, bases, filings, claim.job)
        claim.progress(5, "The drafts are made")


@job_task
def send_filings(claim: Claim) -> None:
    """In order, so that no year goes ahead of one that a check has stopped."""
    by, case = _subject(claim)
    filings = [part.filing for part in case.standing() if part.filing.status in rules.SEND.statuses]
    progress = _counting(claim, filings, "Printing")
    for filing in filings:
        try:
            transitions._send(by, filing, progress)
        except Refusal as refusal:
            refuse_any([f"“{filing}” was not sent, nor any later year.", *refusal.problems])
    with claim.finishing():
        pass


@job_task
def release_packages(claim: Claim) -> None:
    by, case = _subject(claim)
    filings = [part.filing for part in case.standing() if part.filing.status in rules.RELEASE.statuses]
    for done, filing in enumerate(filings):
        claim.progress(100 * done // len(filings), f"Checking and packing {filing}")
        try:
            transitions.release(by=by, filing=filing)
        except Refusal as refusal:
            refuse_any([f"“{filing}” was not made ready to file, nor any later year.", *refusal.problems])
    with claim.finishing():
        pass
