"""The inputs behind a run: what people supplied, changed or withdrew, and who has signed each off.

They are read from the audit log. Whatever a person did to the run's subject before the run counts, unless
it is known not to reach the figures. So a new kind of input is covered from the day that it is logged.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, cast

from django.db.models import Model, Q

from calculations.inputs.models import Subject, Upload
from calculations.intake._ledger_tables import LEDGER_TABLES
from calculations.runs._touched import Touched, rows_touched
from calculations.runs._uploads_behind import uploads_behind
from calculations.runs.models import Run
from filings.audit.models import Event, EventQuerySet, subject_type
from filings.staff.models import User
from filings.tariff._unconfirmed import unconfirmed

SIGNED_OFF = "input.signed_off"
_FINISHED, _APPROVED, _WITHDRAWN = "run.finished", "run.approved", "run.withdrawn"
_UPLOADS = ("upload.confirmed", "upload.withdrawn")
# A name is remembered only to read a file, and that file is an input itself.
_NO_INPUTS = (
    *(SIGNED_OFF, _FINISHED, "alias.added", "alias.removed", "journal.exported"),
    *("purchases.previewed", "run.left_to_flow", "trigger.decided", "upload.discarded"),
)


class _Decided(Protocol):
    def subjects_reached(self, run: Run) -> Iterable[Subject]: ...


@dataclass(frozen=True)
class Input:
    """One change that reaches a run. A later change to the same thing is another."""

    event: Event
    authors: tuple[User, ...]  # two, where one person read a file in and another confirmed it
    sign_offs: tuple[Event, ...]  # each has its `actor` and `at`

    @property
    def number(self) -> int:
        return self.event.number

    @property
    def is_file(self) -> bool:
        """Loaded from a file. All else was typed, changed or withdrawn by hand."""
        return self.event.action == "upload.confirmed"

    @property
    def signed_off_by(self) -> list[User]:
        return list(dict.fromkeys(each.actor for each in self.sign_offs if each.actor))

    @property
    def unchecked_authors(self) -> list[User]:
        return [each for each in self.authors if not set(self.signed_off_by) - {each}]

    def awaits(self, user: User) -> bool:
        """Whether that person's sign-off would free someone to approve."""
        return any(each != user for each in self.unchecked_authors)


def inputs_behind(run: Run) -> list[Input]:
    """Oldest first, with those behind any approved run that this one carries."""
    found: dict[int, Input] = {}
    waiting, seen = [run], {run}
    while waiting:
        inputs, carried = _of(waiting.pop())
        found |= {each.number: each for each in inputs}
        waiting += set(carried) - seen
        seen |= set(carried)
    return [found[number] for number in sorted(found)]


def unchecked_authors(run: Run, among: Collection[int]) -> set[int]:
    """The rule: these people may not approve the run's figures until someone else signs off their inputs."""
    changes = (each.event for each in unconfirmed(run.subject.schedule_id))
    # The rates in effect are an input too, and confirming a change to them is its sign-off.
    found = {
        each.actor_id for each in changes if each.actor_id and each.actor_id in among and each.at <= run.at
    }
    # Most managers never enter anything, and that is quickly seen.
    models: list[type[Model]] = [Upload, *Subject.__subclasses__(), *run.method._other_inputs]
    kinds = [each._meta.label_lower for each in models]
    own = Event.objects.filter(actor__in=among, subject_type__in=kinds).exclude(action__in=_NO_INPUTS)
    if own.exclude(action__endswith=".approved").exists():
        found |= {user.pk for x in inputs_behind(run) for user in x.unchecked_authors if user.pk in among}
    return found


def _of(run: Run) -> tuple[list[Input], list[Run]]:
    subject = run.subject.specific
    finished = Event.objects.about(subject).filter(action=_FINISHED, details__run=run.pk).first()
    before = Q(number__lt=finished.number) if finished else Q(at__lte=run.at)
    # Tie-outs read today's thresholds and totals, so a later change to those can silence a warning.
    sources = [subject, *run.method._other_subjects(run)]
    files = Upload.objects.filter(subject__in=[each.pk for each in sources if isinstance(each, Subject)])
    totals = list(files.filter(table__in=LEDGER_TABLES).values_list("pk", flat=True))
    silencing = Q(action__startswith="tie-out_figures.") | Q(action__in=_UPLOADS, details__upload__in=totals)
    earlier = Event.objects.filter(before | silencing)
    earlier = earlier.exclude(actor=None).exclude(action__in=_NO_INPUTS).select_related("actor")
    events = list(_about(earlier, sources).exclude(action__in=[_APPROVED, _WITHDRAWN]))
    decisions = list(_decisions(run, earlier))
    uploads = uploads_behind(run, [each for each in events if each.action in _UPLOADS])
    touched, sign_offs = rows_touched(events), _sign_offs()
    inputs = []
    for event in events:
        authors, approvals = [cast(User, event.actor)], []
        if event.action in _UPLOADS:
            if event.number not in uploads:
                continue
            if event.action == "upload.confirmed":
                authors.insert(0, uploads[event.number].by)
        elif _is_approval(event) or not _reaches(run, touched[event.number]):
            continue
        else:
            later = (x for row in touched[event.number] for x in row.events if x.number > event.number)
            approvals = [each for each in later if _is_approval(each)]
        inputs.append(Input(event, tuple(dict.fromkeys(authors)), (*approvals, *sign_offs[event.number])))
    withdrawn = {decided for event, decided in decisions if event.action == _WITHDRAWN}
    for event, decided in decisions:
        if event.action == _WITHDRAWN:
            inputs.append(Input(event, (cast(User, event.actor),), tuple(sign_offs[event.number])))
        elif decided not in withdrawn:
            inputs.append(Input(event, (decided.by,), (event,)))
    return inputs, [decided for _, decided in decisions if decided not in withdrawn]


def _about(events: EventQuerySet, subjects: Sequence[Model]) -> EventQuerySet:
    about = Q()
    for kind in set(map(subject_type, subjects)):
        about |= Q(subject_type=kind, subject_id__in=[str(x.pk) for x in subjects if subject_type(x) == kind])
    return events.filter(about)


def _decisions(run: Run, earlier: EventQuerySet) -> Iterator[tuple[Event, Run]]:
    """On runs that are approved by themselves, such as a refund, of whichever subject."""
    events = list(earlier.filter(action__in=[_APPROVED, _WITHDRAWN]))
    runs = Run.objects.select_related("by", "subject").in_bulk([each.details["run"] for each in events])
    for event in events:
        decided = runs[event.details["run"]]
        reached = cast(_Decided, decided.method).subjects_reached(decided)
        if run.subject_id in {each.pk for each in reached} and run.method._carries(run, decided):
            yield event, decided


def _is_approval(event: Event) -> bool:
    """Figures that have an approval of their own are signed off by it."""
    return event.action.endswith(".approved")


def _reaches(run: Run, rows: Sequence[Touched]) -> bool:
    verdicts = {run.method._reads(run, row) for row in rows}
    return True in verdicts or False not in verdicts


def _sign_offs() -> dict[int, list[Event]]:
    found = defaultdict(list)
    for event in Event.objects.filter(action=SIGNED_OFF).select_related("actor"):
        for number in event.details["inputs"]:
            found[number].append(event)
    return found
