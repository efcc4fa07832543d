"""The approval steps of a kind of document, and who may take one. Filings and past statements share them."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Protocol

from filings.staff.models import User
from filings.workflow.models import ApprovalStep, StandIn

Step = tuple[str, int | None]
ONE_MANAGER: Step = ("Manager", None)
UNCHECKED = (
    "You prepared or changed an input behind these figures, or withdrew one. "
    "You can decide once someone else has signed it off."
)
# By statement type: the kind whose steps it needs, whether it is calculated, typed in or already filed.
KIND_OF_TYPE: dict[str, str] = {}
# The same, for the types that staff have given to a schedule's charges. Each takes the schedule's id.
KINDS_OF_OWN_TYPES: list[Callable[[int], Mapping[str, str]]] = []


def kinds_of_types(schedule_id: int) -> dict[str, str]:
    return KIND_OF_TYPE | {key: kind for own in KINDS_OF_OWN_TYPES for key, kind in own(schedule_id).items()}


class Office(Protocol):
    @property
    def managers(self) -> list[User]: ...

    @property
    def stand_ins(self) -> list[StandIn]: ...


def steps_of(kinds: Iterable[str]) -> list[Step]:
    """Several kinds need the steps of each, and a named manager approves once."""
    steps: dict[str | int, Step] = {}
    for step in ApprovalStep.objects.filter(kind__in=set(kinds)):
        steps.setdefault(step.approver_id or step.name.casefold(), (step.name, step.approver_id))
    return list(steps.values()) or [ONE_MANAGER]


def everyone(office: Office) -> set[int]:
    return {user.pk for user in office.managers} | {each.deputy_id for each in office.stand_ins}


def able(
    office: Office, approver: int | None, *, involved: Collection[int], spent: Collection[int | None]
) -> dict[User, User | None]:
    """Who may take a step, each with the manager in whose place they would do so."""
    entitled = [user for user in office.managers if approver in (None, user.pk) and user.pk not in spent]
    found: dict[User, User | None] = {
        each.deputy: each.absent
        for each in office.stand_ins
        # An analyst has only the absent manager's authority, and so shares their involvement.
        if each.absent in entitled and (each.deputy.is_manager or each.absent_id not in involved)
    }
    found |= dict.fromkeys(entitled)
    return {user: absent for user, absent in found.items() if user.pk not in {*involved, *spent}}
