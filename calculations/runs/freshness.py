"""A run is stale when today's inputs would not give it the same case, or a later version corrects it."""

from collections.abc import Callable
from functools import cache
from typing import Any

from calculations.inputs.models import Subject
from calculations.runs._recomputing import correction_of
from calculations.runs.methods import METHODS, Asked
from calculations.runs.models import Freshness, Run
from filings.audit._remembering import lasting
from filings.audit.log import change, record
from filings.formats import listed
from filings.notice.calendar import today
from filings.refusal import Refusal


def why_stale(run: Run) -> str:
    """Empty for a current run. It is worked out on the spot if the background check has not caught up."""
    known = Freshness.objects.select_related("run__subject").get(run=run)
    subject = known.run.subject
    # What is known of an earlier version's run may date from before the upgrade, which changes no stamp.
    if known.stamp == subject.stamp and run.method_version == run.method.version:
        return known.stale_because
    key = why_stale, run.pk, subject.stamp, today()
    return lasting(key, lambda: _difference(run, run.method.case_builder(subject.specific)))


def mark_stale_runs(subject: Subject) -> None:
    builder = cache(lambda key: METHODS[key].case_builder(subject.specific))
    runs = subject.runs.exclude(freshness__stamp=subject.stamp).select_related("freshness")
    reasons = {run: _difference(run, builder(run.method_key)) for run in runs}
    with change(None):
        if not Subject.objects.filter(pk=subject.pk, stamp=subject.stamp).exists():
            return  # changed again, and that change has a check of its own
        for run, reason in reasons.items():
            if reason and not run.freshness.stale_because:
                record(None, "run.stale", subject.specific, f"Run {run.pk} is stale. {reason}", run=run.pk)
            Freshness.objects.filter(run=run).update(stamp=subject.stamp, stale_because=reason)


def _difference(run: Run, build: Callable[[Asked], Any]) -> str:
    if correction := correction_of(run):
        return correction
    try:
        current = run.method.fingerprints(build(run.asked | run.pinned))
    except Refusal as refusal:
        return f"It could not be run now: {refusal.problems[0]}"
    changed = [name for name, fingerprint in run.fingerprints.items() if current.get(name) != fingerprint]
    return f"Changed since it was run: {listed(changed)}." if changed else ""
