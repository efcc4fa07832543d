"""Who may do what to a filing, and when. One answer decides both the action and whether its button shows."""

from dataclasses import dataclass

from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.workflow.models import Filing, Status

UNFILED = (Status.DRAFT, Status.RETURNED, Status.IN_REVIEW, Status.APPROVED, Status.RELEASED)


@dataclass(frozen=True)
class Action:
    name: str
    phrase: str
    role: Role
    statuses: tuple[Status, ...]
    needs_independence: bool = False

    def objection(self, filing: Filing, user: User) -> str | None:
        if not user.has_role(self.role):
            return f"This needs the {self.role} role."
        if filing.status not in self.statuses:
            return f"This filing cannot be {self.phrase}: its status is {filing.status.label.lower()}."
        if self.needs_independence and user in filing.contributors.all():
            return "You prepared or changed this filing, so another manager must decide on it."
        return None

    def require(self, filing: Filing, user: User) -> Filing:
        """The filing as it now stands, if the action is allowed on it."""
        user.require(self.role)
        current = Filing.objects.with_status().get(pk=filing.pk)
        if objection := self.objection(current, user):
            raise Refusal(objection)
        return current


EDIT = Action("edit", "changed", Role.ANALYST, UNFILED)
SEND = Action("send", "sent for review", Role.ANALYST, (Status.DRAFT, Status.RETURNED))
DECIDE = Action("decide", "approved or returned", Role.MANAGER, (Status.IN_REVIEW,), needs_independence=True)
RELEASE = Action("release", "released", Role.ANALYST, (Status.APPROVED,))
RECORD = Action("record", "recorded as filed", Role.ANALYST, (Status.RELEASED,))


def allowed(filing: Filing, user: User) -> dict[str, bool]:
    return {each.name: not each.objection(filing, user) for each in (EDIT, SEND, DECIDE, RELEASE, RECORD)}
