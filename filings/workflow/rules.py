"""Who may do what to a filing, and when. One answer decides both the action and whether its button shows."""

from dataclasses import dataclass

from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.workflow import approvers
from filings.workflow.models import Filing, Status

UNFILED = (Status.DRAFT, Status.RETURNED, Status.IN_REVIEW, Status.APPROVED, Status.RELEASED)
STANDING = (Status.FILED, Status.ACCEPTED, Status.SUSPENDED, Status.POSTPONED)
TAKEN_BACK = (Status.REJECTED, Status.WITHDRAWN)
SUBMITTED = (*STANDING, *TAKEN_BACK, Status.CANCELLED)


@dataclass(frozen=True)
class Action:
    name: str
    phrase: str
    role: Role
    statuses: tuple[Status, ...]

    def is_open_to(self, user: User) -> bool:
        return user.has_role(self.role)

    def require_role(self, user: User) -> None:
        if not self.is_open_to(user):
            user.require(self.role)

    def objection(self, filing: Filing, user: User) -> str | None:
        if not self.is_open_to(user):
            return f"This needs the {self.role} role."
        if filing.status not in self.statuses:
            return f"This filing cannot be {self.phrase}: its status is {filing.status.label.lower()}."
        return None

    def require(self, filing: Filing, user: User) -> Filing:
        """The filing as it now stands, if the action is allowed on it."""
        self.require_role(user)
        current = Filing.objects.with_status().get(pk=filing.pk)
        if objection := self.objection(current, user):
            raise Refusal(objection)
        return current


class Decide(Action):
    def is_open_to(self, user: User) -> bool:
        return user.is_manager or approvers.stands_in(user)

    def objection(self, filing: Filing, user: User) -> str | None:
        return super().objection(filing, user) or approvers.objection(filing, user)


class _WithdrawApproval(Action):
    def is_open_to(self, user: User) -> bool:
        return DECIDE.is_open_to(user)

    def objection(self, filing: Filing, user: User) -> str | None:
        if objection := super().objection(filing, user):
            return objection
        if filing.open_review and user.pk in approvers._have_acted(filing.open_review.decisions.all()):
            return None
        return "Only someone who approved this version, or in whose place it was approved, can withdraw that."


class _RecordUploaded(Action):
    def objection(self, filing: Filing, user: User) -> str | None:
        if objection := super().objection(filing, user):
            return objection
        return None if filing.void_release else "No version was made ready to file and then voided."


EDIT = Action("edit", "changed", Role.ANALYST, UNFILED)
SEND = Action("send", "sent for review", Role.ANALYST, (Status.DRAFT, Status.RETURNED))
DECIDE = Decide("decide", "approved or returned", Role.MANAGER, (Status.IN_REVIEW,))
RELEASE = Action("release", "made ready to file", Role.ANALYST, (Status.APPROVED,))
RECORD = Action("record", "recorded as filed", Role.ANALYST, (Status.RELEASED,))
DISPOSE = Action("dispose", "given an outcome", Role.ANALYST, STANDING)
COMPARE = Action("compare", "compared with a stamped copy", Role.ANALYST, SUBMITTED)
CORRECT = Action("correct", "corrected", Role.ANALYST, SUBMITTED)
REFILE = Action("refile", "refiled", Role.ANALYST, TAKEN_BACK)
ACTIONS = (EDIT, SEND, DECIDE, RELEASE, RECORD, DISPOSE, COMPARE, CORRECT, REFILE)
_WITHDRAW_APPROVAL = _WithdrawApproval(
    "withdraw_approval", "taken back to a draft", Role.MANAGER, (Status.IN_REVIEW, Status.APPROVED)
)
_RECORD_UPLOADED = _RecordUploaded(
    "record_uploaded", "recorded as filed", Role.ANALYST, (*UNFILED, Status.ABANDONED)
)


def allowed(filing: Filing, user: User) -> dict[str, bool]:
    return {
        each.name: not each.objection(filing, user)
        for each in (*ACTIONS, _WITHDRAW_APPROVAL, _RECORD_UPLOADED)
    }
