"""That a filing is complete, can be approved, and is still what was frozen."""

from collections.abc import Iterator

from filings.formats import listed, long_date
from filings.workflow import particulars
from filings.workflow.approvers import Roster, steps_for
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity

LAYOUT = "The Commission's page layout"


def contents(filing: Filing) -> Iterator[Finding]:
    documents = filing.documents.all()
    if not documents:
        yield Finding(
            "filing.empty", Severity.ERROR, "There is nothing to file.", "16 NYCRR 720-2.1", "Add a document."
        )
    for document in documents:
        if not document.issued_by:
            yield Finding(
                "document.issuer",
                Severity.ERROR,
                f"{document} names no issuing officer.",
                LAYOUT,
                "Enter the officer on the document, and on the company for next time.",
            )
        # A frozen letter has the name that the company had when its documents did.
        if document.company_name != (name := filing.schedule.company.name) and not filing.open_review:
            yield Finding(
                "document.company",
                Severity.ERROR,
                f"{document} names {document.company_name}, and the letter {name}.",
                LAYOUT,
                "Choose “Move date or recalculate”.",
            )
        if document.effective != filing.effective:
            yield Finding(
                "document.effective",
                Severity.ERROR,
                f"{document} is dated {long_date(document.effective)}, and the filing "
                f"{long_date(filing.effective)}.",
                LAYOUT,
                "Choose “Move date or recalculate”.",
            )


def approvable(filing: Filing) -> Iterator[Finding]:
    """Said before sending, so that a filing does not wait for someone who may not decide on it."""
    if filing.open_review:
        return
    roster = Roster.load()
    for name, approver in steps_for(filing):
        if approver and not roster.able(filing, approver, set()):
            yield Finding(
                "approval.nobody",
                Severity.ERROR,
                f"The step “{name}” names someone who worked on this filing, or is no longer a manager.",
                "The approval steps",
                "Name another manager as their stand-in, or have an administrator change the step.",
            )


def unaltered(filing: Filing) -> Iterator[Finding]:
    """Edits close the review, so this finds only one that went round the workflow."""
    if review := filing.open_review:
        added = particulars.REASON, particulars._IN_LETTER
        frozen = {label: text for label, text in review.particulars if not label.startswith(added)}
        current = particulars.of(filing)
        if changed := [label for label in frozen | current if frozen.get(label) != current.get(label)]:
            yield Finding(
                "filing.altered",
                Severity.ERROR,
                f"The filing no longer agrees with {review}: {listed(changed)}.",
                "An approval covers one version",
                "Choose “Move date or recalculate”, and send it for review again.",
            )
