"""What staff do with a rate case. Its filings keep every rule of any other filing."""

from collections.abc import Collection, Mapping
from contextlib import nullcontext

from calculations._rate_case import tasks
from calculations._rate_case.drafting import abandon_filings
from calculations._rate_case.leaves import base_leaves
from calculations._rate_case.models import RateCase
from calculations._rate_case.workbook import MOST_BYTES
from filings.audit.log import change, refusing_invalid, save_record
from filings.audit.models import StoredFile
from filings.jobs.models import Job
from filings.jobs.queue import enqueue
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.workflow import checks, drafting, rules, transitions
from filings.workflow.registry import Severity


def save_case(*, by: User, case: RateCase, discard_drafts: bool = False) -> RateCase:
    by.require(Role.ANALYST)
    if case.pk is None:
        case.started_by = by
    with refusing_invalid():
        case.full_clean()
    base_leaves(case)
    with change(by):
        edition = case.edition
        save_record(by, case)
        if case.edition != edition:
            _require_leave_to_discard(case, discard_drafts)
            abandon_filings(by, case, "Its rate case was changed.")
    return case


def upload_workbook(
    *, by: User, case: RateCase, name: str, content: bytes, discard_drafts: bool = False
) -> Job:
    """Earlier drafts go only if the workbook is accepted."""
    by.require(Role.ANALYST)
    if len(content) > MOST_BYTES:
        raise Refusal(f"{name} is over {MOST_BYTES >> 20} MB. Take out the sheets that are not needed.")
    file = StoredFile.pack(content)
    with change(by):
        _require_leave_to_discard(case, discard_drafts)
        return enqueue(
            tasks.make_drafts,
            by=by,
            title=f"Draft the leaves of {case}",
            back_url=case.get_absolute_url(),
            case=case.pk,
            edition=case.edition,
            replacing=[part.pk for part in case.standing()],
            workbook=file.keep().pk,
            name=name,
        )


def _require_leave_to_discard(case: RateCase, given: bool) -> None:
    parts = case.standing()
    refuse_any(
        f"“{part}” has been filed, so this case's drafts cannot be made again. Edit the later years' drafts, "
        "or abandon them and start another case."
        for part in parts
        if part.filing.status not in rules.UNFILED
    )
    if parts and not given:
        raise Refusal("This case already has drafts. Tick the box to say that they may be discarded.")


def give_reason(*, by: User, case: RateCase, warnings: Collection[str], reason: str) -> None:
    """One reason for several warnings, each named by its `Finding.key`."""
    if not warnings or not reason.strip():
        raise Refusal("Tick at least one warning, and give the reason.")
    by.require(Role.ANALYST)
    for part in case.standing():
        checks.findings(part.filing)  # Any page that has yet to be set is set before the lock is taken.
    with change(by):
        unmatched = set(warnings)
        for filing in (part.filing for part in case.standing() if part.filing.status in rules.UNFILED):
            warned = (x for x in checks.checked(filing) if x.finding.severity == Severity.WARNING)
            found = [each for each in warned if each.finding.key in warnings]
            unmatched -= {each.finding.key for each in found}
            is_edit = not all(each.needs_no_approval for each in found)
            with drafting.editing(filing, by=by) if is_edit else nullcontext(filing) as current:
                for each in found:
                    drafting.store_reason(current, each.finding, reason.strip(), by)
        if unmatched:
            raise Refusal("One of those warnings has changed or gone. Look at the checks again.")


def send_for_review(*, by: User, case: RateCase) -> Job:
    with change(by, Role.ANALYST):
        if not any(part.filing.status in rules.SEND.statuses for part in case.standing()):
            raise Refusal("No filing of this case is waiting to be sent.")
        title, page = f"Send {case} for review", case.get_absolute_url()
        return enqueue(tasks.send_filings, by=by, title=title, back_url=page, case=case.pk)


def approve(*, by: User, case: RateCase, digests: Mapping[int, str]) -> None:
    """`digests` has, by filing, the versions that the manager looked at. All are approved, or none."""
    rules.DECIDE.require_role(by)
    with change(by):
        filings = [part.filing for part in case.standing() if part.filing_id in digests]
        if not filings or len(filings) != len(digests):
            raise Refusal("The case has changed since you opened it. Look it over before you decide.")
        for filing in filings:
            transitions.approve(by=by, filing=filing, digest=digests[filing.pk])


def release(*, by: User, case: RateCase) -> Job:
    with change(by, Role.ANALYST):
        if not any(part.filing.status in rules.RELEASE.statuses for part in case.standing()):
            raise Refusal("No filing of this case is approved and waiting to be made ready to file.")
        title, page = f"Make the filings of {case} ready to file", case.get_absolute_url()
        return enqueue(tasks.release_packages, by=by, title=title, back_url=page, case=case.pk)
