"""From a workbook's entries to drafts in filings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from calculations._rate_case.figures import as_printed
from calculations._rate_case.leaves import BaseLeaf
from calculations._rate_case.models import CaseFiling, RateCase
from calculations._rate_case.rewriting import text_for, values_by_year
from calculations._rate_case.workbook import Entries
from filings.audit.log import record
from filings.audit.seals import seal
from filings.formats import count_of, long_date
from filings.jobs.models import Job
from filings.refusal import Problem, Refusal, refuse_any
from filings.revising import drafts
from filings.staff.models import User
from filings.tariff._leaf_rates import RateName
from filings.workflow import drafting
from filings.workflow.models import Filing


@dataclass
class PlannedFiling:
    kept: dict[date, dict[str, list[RateName]]]  # Its rate years: see `CaseFiling.kept`.
    texts: dict[str, str] = field(default_factory=dict)  # By leaf.


def plan(case: RateCase, bases: Sequence[BaseLeaf], entries: Entries) -> list[PlannedFiling]:
    """A leaf whose every rate is marked "same" is not revised."""
    days, numbers = case.days, range(len(case.days))
    groups = [list(numbers)] if case.layout == RateCase.Layout.COLUMNS else [[n] for n in numbers]
    filings = [PlannedFiling({days[n]: {} for n in group}) for group in groups]
    problems: list[Problem | str] = []
    changed: set[date] = set()
    for base in bases:
        rows = entries[base.number]
        years = values_by_year(base, rows)
        before = [[as_printed(rate.printed) for rate in base.rates], *years]
        changed.update(days[n] for n in numbers if years[n] != before[n])
        for filing, group in zip(filings, groups, strict=True):
            if all(row[n].is_kept for row in rows for n in group):
                continue
            for n in group:
                kept = [rate.name for rate, row in zip(base.rates, rows, strict=True) if row[n].is_kept]
                filing.kept[days[n]][base.number] = kept
            try:
                filing.texts[base.number] = text_for(base, list(filing.kept), [years[n] for n in group])
            except Refusal as refusal:
                problems += refusal.problems
    problems += [
        f"No rate changes on {long_date(day)}. Fill in that column, or take the year out of the case."
        for day in days
        if day not in changed
    ]
    refuse_any(problems)
    return filings


def store(
    by: User, case: RateCase, bases: Sequence[BaseLeaf], filings: list[PlannedFiling], job: Job
) -> None:
    """Inside `change`."""
    name = job.arguments["name"]
    abandon_filings(by, case, f"Its drafts were made again, from {name}.")
    latest = {base.number: base.document.number for base in bases}
    parts = []
    for year, planned in enumerate(filings, 1):
        day, leaves = min(planned.kept), []
        for leaf, text in planned.texts.items():
            leaves.append(drafts._new_leaf(by, case.schedule, leaf, day, supersedes=latest[leaf], body=text))
            latest[leaf] = leaves[-1].number
        title = f"{case}: rate year {year}" if filings[1:] else case.title
        filing = Filing(schedule=case.schedule, title=title, effective=day, **case.order)
        drafting.open_filing(by=by, filing=filing, documents=leaves, preparers=[case.started_by])
        kept = {each.isoformat(): names for each, names in planned.kept.items()}
        made_from = {"workbook_id": job.arguments["workbook"], "workbook_name": name, "job": job}
        parts.append(CaseFiling.objects.create(case=case, filing=filing, kept=kept, **made_from))
    made = (
        f"{count_of(sum(len(each.texts) for each in filings), 'draft')} in {count_of(len(parts), 'filing')}"
    )
    record(by, "rate_case.drafted", case, f"Made {made}, from {name}.", sealed=seal(*parts))


def abandon_filings(by: User, case: RateCase, reason: str) -> None:
    for part in case.standing():
        drafting.abandon(by=by, filing=part.filing, reason=reason)
