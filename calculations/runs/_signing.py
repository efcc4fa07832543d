"""Signing off other people's inputs. A sign-off is an event that names the events which it covers."""

from collections.abc import Collection

from calculations.runs._behind import SIGNED_OFF, inputs_behind
from calculations.runs.models import Run
from filings.audit.log import change, record
from filings.audit.models import Event
from filings.formats import count_of
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User

ROLES = (Role.ANALYST, Role.MANAGER)


def sign_off(*, by: User, run: Run, inputs: Collection[int], comment: str = "") -> Event:
    """`inputs` are the numbers of those that were looked at. It holds for every run that they reach."""
    with change(by, *ROLES):
        behind = {each.number: each for each in inputs_behind(run)}
        numbers = sorted(set(inputs))
        if not numbers:
            raise Refusal("Choose the inputs that you have checked.")
        refuse_any(
            f"Input {number} is not behind run {run.pk}." for number in numbers if number not in behind
        )
        refuse_any(
            f"Input {each.number} is your own, so someone else must sign it off: {each.event}"
            if by in each.authors
            else f"Input {each.number} has been signed off already: {each.event}"
            for each in (behind[number] for number in numbers)
            if not each.awaits(by)
        )
        summary = f"Signed off {count_of(len(numbers), 'input')} behind run {run.pk}. {comment}".strip()
        return record(by, SIGNED_OFF, run.subject.specific, summary, run=run.pk, inputs=numbers)
