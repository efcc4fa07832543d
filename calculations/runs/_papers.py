"""A run's workbook and exhibit, with who prepared and reviewed it."""

from dataclasses import replace
from datetime import datetime

from django.utils import timezone

from calculations.runs._exhibit_pdf import exhibit_pdf
from calculations.runs.models import Run
from calculations.workpapers._exhibit.model import SignOff
from filings.formats import listed, long_date
from filings.staff.models import User
from filings.tariff.models import Document
from filings.workflow.models import Review

# An approval binds to the PDF's digest, so the PDF is older than it and can name nobody.
_REVIEWED_LATER = (
    "Named, with the date, in the Company's approval record, since review follows the printing of this "
    "exhibit. It is marked as a draft until someone other than the preparer has approved it."
)


def printed_exhibit(run: Run, statement: Document) -> bytes | None:
    exhibit = run.method._exhibit(run.case, run.result)
    if exhibit is None:
        return None
    # The company may have been renamed since the run, which does not make that stale.
    _, schedule_mark, rest = exhibit.heading.partition(", PSC No. ")
    exhibit = replace(exhibit, heading=statement.company_name + schedule_mark + rest)
    return exhibit_pdf(exhibit, SignOff(_supports(statement), _prepared(run), _REVIEWED_LATER))


def workbook(run: Run, statement: Document | None = None) -> bytes:
    """It is made on asking, and so can name those who have approved."""
    if run.method._exhibit(run.case, run.result) is None:
        return run.method.workpaper(run.case, run.result)
    statement = statement or Document.objects.numbered().filter(basis__run=run).order_by("pk").last()
    supports, reviewed = (_supports(statement), _approvals(statement)) if statement else ("", "")
    return run.method.workpaper(run.case, run.result, signed=SignOff(supports, _prepared(run), reviewed))


def _supports(statement: Document) -> str:
    return f"In support of {statement}, effective {long_date(statement.effective)}"


def _prepared(run: Run) -> str:
    return f"{_signed(run.by, run.at)} (run {run.pk})"


def _approvals(statement: Document) -> str:
    """Nothing until every step has approved the version that stands."""
    review = Review.objects.filter(filing__documents=statement, closed_at=None).first()
    decisions = list(review.decisions.select_related("by")) if review else []
    if review is None or len(decisions) < review.approvals_needed:
        return ""
    return f"{listed(_signed(each.by, each.at) for each in decisions)} (approved {review} of the filing)"


def _signed(user: User, moment: datetime) -> str:
    return f"{user.get_full_name() or user.username} on {long_date(timezone.localdate(moment))}"
