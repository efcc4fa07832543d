"""What a run adds to a statement that is entered as already filed."""

from collections.abc import Collection, Iterable, Iterator

from django.urls import reverse

from calculations.recording.models import RecordedRun
from calculations.runs._behind import unchecked_authors
from calculations.runs.freshness import why_stale
from calculations.runs.models import Run
from filings._units import rate_in
from filings.formats import listed, long_date
from filings.staff.models import User
from filings.statements._entries import Facts
from filings.statements.models import PastStatement


def run_behind(past: PastStatement) -> Run | None:
    found = RecordedRun.objects.filter(past=past).select_related("run__subject").first()
    return found.run if found else None


class RunFacts(Facts):
    def shown(self, past: PastStatement) -> Iterator[tuple[str, str, str]]:
        if run := run_behind(past):
            yield "Calculated by", str(run), run.get_absolute_url()
            yield "Inputs", "Who entered and signed off each", reverse("run_inputs", args=[run.pk])

    def preparers(self, past: PastStatement) -> Iterable[User]:
        run = run_behind(past)
        return run.method.preparers(run) if run else ()

    def unchecked_authors(self, past: PastStatement, among: Collection[int]) -> set[int]:
        run = run_behind(past)
        return unchecked_authors(run, among) if run else set()

    def objections(self, past: PastStatement) -> Iterator[str]:
        if (run := run_behind(past)) is None:
            return
        if run.is_what_if or run.notice_days is None:
            yield f"Run {run.pk} sets no rate that could have been filed."
        elif stale := why_stale(run):
            yield f"Run {run.pk} is stale. {stale} Calculate it again, and enter the new run."

    def warnings(self, past: PastStatement) -> Iterator[str]:
        if (run := run_behind(past)) is None:
            return
        yield from (finding.message for finding in run.method.findings(run, None))
        if run.effective and run.effective != past.content.effective:
            yield f"Changed: run {run.pk} was calculated to take effect on {long_date(run.effective)}."
        new = [row for row in run.method.sheet(run).rates if not row.continuing]
        calculated = {name: row for row in new for name in row.classes or [row.label]}
        for row in past.content.rates:
            own = [calculated[name] for name in row.classes or [row.label] if name in calculated]
            if others := {each.rate for each in own} - {row.rate}:
                gives = listed(rate_in(each, row.unit) for each in sorted(others))
                entered = rate_in(row.rate, row.unit)
                yield f"Changed: {row.label} is {entered}, and run {run.pk} gives {gives}."
            elif own and own[0].ends and own[0].ends != row.ends:
                yield f"Changed: in run {run.pk} the rate of {row.label} ends on {long_date(own[0].ends)}."
