"""The template tags that show a review, wherever a statement is looked at."""

from typing import Any

from django import template

from calculations._review import typed
from calculations._review.stated import stated_for
from calculations.engine._tie_outs import Report, Thresholds
from calculations.engine.money import ZERO
from calculations.recording._facts import run_behind
from calculations.runs._behind import inputs_behind
from calculations.runs._bridges import RateChange
from calculations.runs._reviewing import REVIEWS, by_rule, report_of
from calculations.runs._shown import shown
from calculations.runs.models import Run
from filings.statements._entries import rows_of
from filings.statements.models import PastStatement
from filings.tariff.models import Document

register = template.Library()
_SHOWN = 4  # of each kind of tie-out; a page of its own has them all


@register.simple_tag
def review_of(subject: Run | Document | PastStatement) -> dict[str, Any]:
    if isinstance(subject, Run):
        return _of_run(subject)
    if isinstance(subject, PastStatement):
        if run := run_behind(subject):
            return _of_run(run)
        rates = typed.changes(
            subject.schedule, subject.content.series, subject.content.effective, rows_of(subject)
        )
    elif subject.kind != Document.Kind.STATEMENT:
        return {}
    elif run := Run.objects.select_related("subject__schedule").filter(bases__statement=subject).first():
        return _of_run(run)
    else:
        rates = typed.changes(subject.schedule, subject.series, subject.effective, subject.as_sheet().rates)
    return _shown(rates, typed.report_on(rates))


@register.simple_tag
def inputs_of(run: Run) -> dict[str, Any]:
    """What was typed or changed by hand, newest first, and who loaded the files."""
    inputs = inputs_behind(run)
    files, by_hand = [x for x in inputs if x.is_file], [x for x in reversed(inputs) if not x.is_file]
    return {
        "by_hand": shown(by_hand[: 3 * _SHOWN]),
        "count": len(by_hand),
        "files": len(files),
        "loaded_by": list(dict.fromkeys(user for each in files for user in each.authors)),
    }


def _of_run(run: Run) -> dict[str, Any]:
    if (review := REVIEWS.get(run.method_key)) is None:
        return {}
    own = stated_for(run.subject).named()
    return _shown(review.changes(run), report_of(run)) | {
        "run": run,
        "recovered": review.recovered(run),
        "takes_figures": review.year_of(run) is not None,
        "thresholds": [
            (x, own[x.name]) for x in Thresholds.declared() if own.get(x.name, x.default) != x.default
        ],
    }


def _shown(rates: list[RateChange], report: Report) -> dict[str, Any]:
    bridged = sorted(
        (each for each in rates if each.bridge.steps), key=lambda each: -abs(each.bill_change or ZERO)
    )
    kinds = [
        (title, failed, len(own), own[: max(failed, _SHOWN)][: 5 * _SHOWN])
        for title, failed, own in by_rule(report)
    ]
    return {
        "rates": rates,
        "bridged": bridged,
        "kinds": kinds,
        "ran": len(report.tie_outs),
        "failed": sum(not each.held for each in report.tie_outs),
        "not_run": report.not_run,
    }
