"""Checks before filing. They run on sending, on approval and on release, since the clock keeps moving."""

from dataclasses import asdict, dataclass, replace

from filings.audit._remembering import afresh
from filings.refusal import refuse_any
from filings.tariff._series import fetched_together
from filings.tariff.models import Document
from filings.workflow.checks._letter import letter
from filings.workflow.checks._unconfirmed import unconfirmed_changes
from filings.workflow.checks.contents import approvable, contents, unaltered
from filings.workflow.checks.effects import major_change, stated_effects
from filings.workflow.checks.notice import AFTER_HOURS, SHORT, notice, off_fixed_date
from filings.workflow.checks.numbering import numbering
from filings.workflow.models import Filing, Reason
from filings.workflow.particulars import REASON
from filings.workflow.registry import CHECKS, Finding, Severity, source_of

_OWN = (notice, off_fixed_date, major_change, contents, stated_effects, numbering, approvable, unaltered)


@dataclass(frozen=True)
class Checked:
    finding: Finding
    reason: Reason | None

    @property
    def needs_no_approval(self) -> bool:
        """The office closing changes nothing that a manager approved."""
        return self.finding.code == AFTER_HOURS and self.reason is None

    def as_logged(self) -> dict[str, str]:
        return asdict(self.finding) | {"reason": self.reason.text if self.reason else ""}


def findings(filing: Filing) -> list[Finding]:
    with fetched_together(filing.schedule, filing.documents.all()):
        return _findings(filing)


def _findings(filing: Filing) -> list[Finding]:
    found = [finding for check in (*_OWN, letter, unconfirmed_changes, *CHECKS) for finding in check(filing)]
    documents = list(Document.objects.filter(filings=filing).select_related("schedule").order_by("pk"))
    statements = [each for each in documents if each.kind == Document.Kind.STATEMENT]
    for document in documents:
        # Two statements can draw the same words, and a reason given for one is none for the other.
        name = f"{document.series} Statement: " if len(statements) > 1 and document in statements else ""
        found += (replace(x, message=name + x.message) for x in source_of(document).findings(document))
    return sorted(dict.fromkeys(found), key=lambda finding: finding.severity != Severity.ERROR)


def checked(filing: Filing) -> list[Checked]:
    """Each finding with the reason that stands for it. Under review, only one that the manager was shown."""
    reasons = {(each.code, each.message): each for each in filing.reasons.select_related("by")}
    if review := filing.open_review:
        shown = dict(review.particulars)
        reasons = {
            key: each
            for key, each in reasons.items()
            if each.code == AFTER_HOURS or shown.get(REASON + each.message) == each.text
        }
    return [
        Checked(each, reasons.get((each.code, each.message)) if each.severity == Severity.WARNING else None)
        for each in findings(filing)
    ]


def _objection_to_uploading(filing: Filing) -> str:
    """Of a package that is ready to file. Its deadline is shown apart, and it may be uploaded already."""
    for each in findings(filing):
        if each.severity == Severity.ERROR and each.code != SHORT:
            return f"Do not upload it: a check has failed since it was made ready. {each.message}"
    return ""


def require_clear(filing: Filing) -> list[Checked]:
    """Refuses on any error, and on any warning that has no recorded reason."""
    with afresh():
        results = checked(filing)
    refuse_any(
        f"{finding.message} {finding.fix}"
        + (" Or record a reason for going ahead." if finding.severity == Severity.WARNING else "")
        for finding in (each.finding for each in results if each.reason is None)
    )
    return results
