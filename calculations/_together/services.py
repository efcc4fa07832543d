"""The charges that are due on one date: calculated by any free workers, and drafted into one filing."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import msgspec
from django.db.models import QuerySet

from calculations.inputs.models import Subject
from calculations.recording.services import statements_of
from calculations.runs._drafting import draft_statements
from calculations.runs.computing import Computed, _work_out, _Worked, compute
from calculations.runs.methods import METHODS, Asked
from filings.audit.log import change, record
from filings.formats import count_of, long_date
from filings.jobs._parts import answers, hand_in, shared_out
from filings.jobs.claims import Claim
from filings.jobs.models import Job
from filings.jobs.queue import enqueue, job_task
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.tariff.models import Document, Schedule


@dataclass(frozen=True)
class DueCharge:
    subject: Subject
    method: str
    asked: Asked
    statement: Document | None  # one that is drafted or filed for it already

    def calculated(self, by: User) -> Computed:
        return compute(self.subject.pk, self.method, self.asked, by=by)


@dataclass(frozen=True)
class _Answer:
    worked: list[_Worked]
    problems: list[str]


def charges_due(effective: date, schedule: Schedule | None = None) -> Iterator[DueCharge]:
    return _due_among(_subjects().filter(schedule=schedule) if schedule else _subjects(), effective)


def _subjects() -> QuerySet[Subject]:
    return Subject.objects.select_related("schedule__company")


def _due_among(subjects: Iterable[Subject], effective: date) -> Iterator[DueCharge]:
    for subject in subjects:
        for method in METHODS.values():
            if (asked := method._asked_on(subject.specific, effective)) is not None:
                yield DueCharge(subject, method.key, asked, _in_hand(subject, method.key, asked))


def start_together(
    *, by: User, schedule: Schedule, effective: date, subjects: Collection[int], back_url: str = "/"
) -> Job:
    """`subjects` are ids. The job ends in a draft filing, or stores nothing."""
    with change(by, Role.ANALYST):
        chosen = _chosen(schedule, effective, subjects)
        title = f"{count_of(len(chosen), 'statement')} of {schedule}, effective {long_date(effective)}"
        asked = {"schedule": schedule.pk, "effective": effective.isoformat(), "subjects": sorted(subjects)}
        job = enqueue(draft_together, by=by, title=title, back_url=back_url, **asked)
        record(by, "run.started", job, f"Started {title}.", asked=asked)
    return job


@job_task
def draft_together(claim: Claim) -> None:
    arguments, by = claim.job.arguments, User.objects.get(pk=claim.job.started_by_id or 0)
    names = {each.pk: str(each) for each in _subjects().filter(pk__in=arguments["subjects"])}
    # One that has been removed since is refused by its number.
    first, *others = dict.fromkeys([*names, *arguments["subjects"]])
    titles = {pk: f"Calculating {names.get(pk, pk)}" for pk in (first, *others)}
    claim.progress(1, titles.pop(first))
    with shared_out(claim, _calculate_part, titles) as parts:
        found = [_calculated(arguments, first)]
        found += (msgspec.json.decode(x, type=_Answer) for x in answers(claim, parts, percent=90))
    refuse_any(problem for each in found for problem in each.problems)
    computed = [worked.as_run(by) for each in found for worked in each.worked]
    claim.progress(90, "Drafting the statements")
    with claim.finishing():
        filing = draft_statements(by=by, runs=[each.store() for each in computed])
        claim.result_url = filing.get_absolute_url()


@job_task
def _calculate_part(claim: Claim) -> None:
    arguments = claim.job.arguments
    hand_in(claim, msgspec.json.encode(_calculated(arguments, arguments["part"])).decode())


def _calculated(arguments: Mapping[str, Any], subject: int) -> _Answer:
    schedule = Schedule.objects.get(pk=arguments["schedule"])
    try:
        chosen = _chosen(schedule, date.fromisoformat(arguments["effective"]), [subject])
    except Refusal as refusal:
        return _Answer([], list(map(str, refusal.problems)))
    try:
        return _Answer([_work_out(subject, each.method, each.asked) for each in chosen], [])
    except Refusal as refusal:
        return _Answer([], [f"{chosen[0].subject}: {problem}" for problem in refusal.problems])


def _chosen(schedule: Schedule, effective: date, subjects: Collection[int]) -> Sequence[DueCharge]:
    if not subjects:
        raise Refusal("Choose at least one charge.")
    chosen = list(_due_among(_subjects().filter(schedule=schedule, pk__in=subjects), effective))
    problems = [
        f"Charge {pk} has no statement due under {schedule} on {long_date(effective)}."
        for pk in sorted(set(subjects) - {each.subject.pk for each in chosen})
    ]
    refuse_any(problems + [f"{x.subject} already has {x.statement}." for x in chosen if x.statement])
    return chosen


def _in_hand(subject: Subject, method: str, asked: Asked) -> Document | None:
    """Whatever date it has since been moved to."""
    wanted = {key: value for key, value in asked.items() if key != "effective"}
    for statement, run in reversed(statements_of(subject)):
        stands = statement.state == Document.State.DRAFT or not statement.never_in_force
        if stands and run.method_key == method and wanted.items() <= run.asked.items():
            return statement
    return None
