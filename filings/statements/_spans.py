"""A draft statement's layout, and the second span of its rates, by billing cycle."""

from collections.abc import Iterator, Mapping
from datetime import date

from filings.audit.log import STALE_FORM, record, save_valid
from filings.formats import listed, long_date
from filings.printing._by_period import Cycle, span_of
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow.drafting import editing
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity

MOST_CYCLES = 99
_FURTHEST_DAYS = 31  # a cycle is read within a month of the calendar day that it stands for
_RULE = "Every rate has a span"
_FIX = "Choose “Layout and billing cycles”."


def days_of(statement: Document) -> dict[date, str]:
    """Each day on which one of its rates starts or ends, and which it is."""
    spans = [span_of(row.as_rate()) for row in statement.rates.all()]
    days = {starts: "first" for starts, _ in spans} | {ends: "last" for _, ends in spans if ends}
    return dict(sorted(days.items()))


def last_filed(statement: Document) -> Document | None:
    series = Document.objects.of_series(statement.schedule, statement.kind, statement.series).filed()
    return series.filter(number__lt=statement.number).order_by("number").last()


def lay_out_like_the_last(statement: Document) -> None:
    """For an unsaved draft. A rate that it carries on keeps the cycles that it was filed with."""
    if last := last_filed(statement):
        statement.by_period, statement.cycles = last.by_period, last.cycles


def set_spans(*, by: User, statement: Document, by_period: bool, cycles: Mapping[date, Cycle]) -> Filing:
    """`statement` carries the edition that was shown. Like any edit, this voids an approval."""
    by.require(Role.ANALYST)
    with editing(statement.filings.get(), by=by) as filing:
        current = Document.objects.get(pk=statement.pk)
        if current.edition != statement.edition:
            raise Refusal(STALE_FORM)
        days = days_of(current)
        refuse_any(f"No rate of {current} starts or ends on {long_date(x)}." for x in cycles if x not in days)
        before = {"by_period": current.by_period, "cycles": current.cycles}
        current.cycles = {str(day): [each.number, str(each.day)] for day, each in sorted(cycles.items())}
        current.by_period, current.edition = by_period or bool(cycles), current.edition + 1
        refuse_any(_faults(current))
        save_valid(current)
        after = {"by_period": current.by_period, "cycles": current.cycles}
        summary = f"Changed the layout or billing cycles of {current}."
        record(by, "statement.spans_changed", filing, summary, before=before, after=after)
    return filing


def findings(filing: Filing) -> Iterator[Finding]:
    """A recalculation or a new date can leave the cycles behind."""
    for statement in (each for each in filing.documents.all() if each.cycles):
        for fault in _faults(statement):
            yield Finding("cycles.wrong", Severity.ERROR, fault, _RULE, _FIX)
        cycles = statement.billing_cycles
        new = (row for row in statement.rates.all() if not row.continuing and row.starts in cycles)
        if early := [cycles[row.starts] for row in new if cycles[row.starts].day < statement.effective]:
            yield Finding(
                "cycles.early",
                Severity.ERROR,
                f"{statement} would bill a new rate from {early[0]}, before it takes effect.",
                "No rate is billed before its statement takes effect",
                "Move the effective date to that day or earlier, or start with a later cycle.",
            )


def _faults(statement: Document) -> Iterator[str]:
    cycles, days = statement.billing_cycles, days_of(statement)
    if cycles and (missing := [long_date(day) for day in days if day not in cycles]):
        yield f"{statement} gives spans by billing cycle, and has no cycle for {listed(missing)}."
    for day, cycle in ((day, cycles[day]) for day in days if day in cycles):
        if abs((cycle.day - day).days) > _FURTHEST_DAYS:
            yield f"{cycle}, is over a month from {long_date(day)}, which it stands for."
    for starts, ends in dict.fromkeys(span_of(row.as_rate()) for row in statement.rates.all()):
        if starts in cycles and ends in cycles and cycles[ends].day < cycles[starts].day:
            yield f"A rate cannot start with {cycles[starts]}, and end with {cycles[ends]}."
