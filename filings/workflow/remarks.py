"""Reasons for warnings, and comments."""

from filings.audit.log import change, record, save_valid
from filings.audit.seals import seal
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.workflow import checks, rules
from filings.workflow.drafting import editing, store_reason
from filings.workflow.models import Comment, Filing, Resolution
from filings.workflow.registry import Severity

ROLES = (Role.ANALYST, Role.MANAGER)


def warning_of(filing: Filing, key: str) -> checks.Checked:
    for each in checks.checked(filing):
        if each.finding.key == key and each.finding.severity == Severity.WARNING:
            return each
    raise Refusal("That warning has changed or gone. Look at the filing's checks again.")


def give_reason(*, by: User, filing: Filing, warning: str, reason: str) -> Filing:
    """`warning` is a `Finding.key`. A manager relies on reasons, so giving one is an edit."""
    with change(by, *ROLES):
        current = Filing.objects.with_status().get(pk=filing.pk)
        found, text = warning_of(current, warning), reason.strip()
        if found.reason and found.reason.text == text:
            return current
        if found.needs_no_approval and current.status in rules.UNFILED:
            store_reason(current, found.finding, text, by)
        else:
            with editing(filing, by=by) as current:
                store_reason(current, found.finding, text, by)
    return current


def add_comment(*, by: User, filing: Filing, text: str) -> Comment:
    with change(by, *ROLES):
        comment = Comment(filing=filing, text=text.strip(), by=by)
        save_valid(comment)
        record(by, "filing.commented", filing, f"Commented: {comment}", sealed=seal(comment))
    return comment


def resolve_comment(*, by: User, comment: Comment) -> Resolution:
    with change(by, *ROLES):
        if Resolution.objects.filter(comment=comment).exists():
            raise Refusal("That comment is already resolved.")
        resolution = Resolution.objects.create(comment=comment, by=by)
        summary = f"Resolved the comment: {comment}"
        record(by, "filing.comment_resolved", comment.filing, summary, sealed=seal(resolution))
    return resolution
