"""Who may take the next decision on a filing. Each step needs a different, independent person."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from filings.formats import listed
from filings.notice.calendar import today
from filings.staff.models import User
from filings.tariff.models import Document
from filings.workflow import _steps
from filings.workflow.models import Decision, Filing, StandIn
from filings.workflow.registry import source_of

Step = _steps.Step
ONE_MANAGER = _steps.ONE_MANAGER


def steps_for(filing: Filing) -> list[Step]:
    """Typing in a statement of a type that is calculated is no way round that type's steps."""
    documents = filing.documents.all()
    types = {each.series for each in documents if each.kind == Document.Kind.STATEMENT}
    kinds = _steps.kinds_of_types(filing.schedule_id) if types else {}
    calculated = (kind for series, kind in kinds.items() if series in types)
    return _steps.steps_of([*(source_of(each).label for each in documents), *calculated])


def stands_in(user: User) -> bool:
    return any(each.deputy == user for each in _stand_ins())


@dataclass(frozen=True)
class Roster:
    """The managers and stand-ins of today."""

    managers: list[User]
    stand_ins: list[StandIn]

    @classmethod
    def load(cls) -> "Roster":
        return cls([user for user in User.objects.order_by("pk") if user.is_manager], _stand_ins())

    def deciders(self, filing: Filing) -> dict[User, User | None]:
        """Who may decide the open step, each with the manager in whose place they would do so."""
        if not self._once_signed_off(filing):
            return {}
        return self._once_signed_off(filing, but=_unchecked_authors(filing, _steps.everyone(self)))

    def _once_signed_off(self, filing: Filing, but: Collection[int] = ()) -> dict[User, User | None]:
        """Who could, if every input behind it were signed off."""
        review = filing.open_review
        if review is None:
            return {}
        decisions = review.decisions.all()
        steps = review.steps[len(decisions) :]
        if not steps:
            return {}
        # Whoever a later step names must be kept for it.
        spent = _have_acted(decisions) | {approver for _, approver in steps[1:]}
        involved = {*but, *(user.pk for user in filing.contributors.all())}
        return _steps.able(self, steps[0][1], involved=involved, spent=spent)

    def able(self, filing: Filing, approver: int | None, spent: set[int | None]) -> dict[User, User | None]:
        involved = {user.pk for user in filing.contributors.all()}
        return _steps.able(self, approver, involved=involved, spent=spent)


def objection(filing: Filing, user: User) -> str | None:
    deciders = Roster.load().deciders(filing)
    if user in deciders:
        return None
    if user in filing.contributors.all():
        return "You prepared or changed this filing, so another manager must decide on it."
    if filing.open_review and user.pk in _have_acted(filing.open_review.decisions.all()):
        return "You have approved a step of this version, so another manager must take the next."
    if _unchecked_authors(filing, [user.pk]):
        return _steps.UNCHECKED
    return f"This step is for {listed(deciders) or 'another manager'}."


def _unchecked_authors(filing: Filing, among: Collection[int]) -> set[int]:
    return {pk for each in filing.documents.all() for pk in source_of(each)._unchecked_authors(each, among)}


def _sign_off_url(filing: Filing, roster: Roster) -> str:
    """Empty unless someone could decide on it but for inputs of their own."""
    waiting = [user.pk for pair in roster._once_signed_off(filing).items() for user in pair if user]
    for each in filing.documents.all() if waiting else ():
        if source_of(each)._unchecked_authors(each, waiting):
            return source_of(each)._inputs_url(each)
    return ""


def _have_acted(decisions: Iterable[Decision]) -> set[int | None]:
    return {person for each in decisions for person in (each.by_id, each.in_place_of_id)}


def _stand_ins() -> list[StandIn]:
    current = StandIn.objects.on(today()).select_related("absent", "deputy")
    return [each for each in current if each.is_qualified]
