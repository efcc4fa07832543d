from filings.workflow.models import _corrections  # noqa: F401 - Django finds an app's models here
from filings.workflow.models.aftermath import Disposition, StampedCopy
from filings.workflow.models.effects import Change, ClassEffect
from filings.workflow.models.filing import Filing, FilingQuerySet, Status
from filings.workflow.models.office import ApprovalStep, ClosedDay, StandIn, commission_calendar
from filings.workflow.models.remarks import Comment, Look, Reason, Resolution
from filings.workflow.models.review import (
    PARTICULARS,
    Decision,
    FrozenFile,
    Release,
    Review,
    Submission,
    digest_of,
)

__all__ = [
    "PARTICULARS",
    "ApprovalStep",
    "Change",
    "ClassEffect",
    "ClosedDay",
    "Comment",
    "Decision",
    "Disposition",
    "Filing",
    "FilingQuerySet",
    "FrozenFile",
    "Look",
    "Reason",
    "Release",
    "Resolution",
    "Review",
    "StampedCopy",
    "StandIn",
    "Status",
    "Submission",
    "commission_calendar",
    "digest_of",
]
