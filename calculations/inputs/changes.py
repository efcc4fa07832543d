"""The one way to say that a subject's figures or terms have changed."""

from uuid import uuid4

from django.dispatch import Signal

from calculations.inputs.models import Subject
from filings.staff.models import User

# Sent with `subject` and `by`, inside the change.
subject_changed = Signal()


def mark_changed(subject: Subject, by: User | None) -> None:
    for each in (subject, *subject.specific.dependents()):
        each.stamp = uuid4()
        Subject.objects.filter(pk=each.pk).update(stamp=each.stamp)
        subject_changed.send(Subject, subject=each, by=by)
