"""What the mechanisms need of staff, worked out from their terms. The number of queries is fixed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from uuid import UUID

from calculations.decoupling._untested import NO_AMOUNT, lacks_amount
from calculations.decoupling.books import Books
from calculations.decoupling.coverage import coverage_of
from calculations.decoupling.models import OpeningEntry, Proposal, RecordedStatement, Trigger
from calculations.engine.months import add_months, last_day, month_of
from calculations.inputs.models import InputRow
from calculations.mechanisms.models import Duty as TriggerDuty
from calculations.mechanisms.models import RateYear, Terms
from calculations.runs.models import Basis
from filings.formats import listed, long_date, month_name
from filings.notice.calendar import Calendar
from filings.staff.models import Role
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty

# A year that was loaded only to be carried forward should not be overdue for ever.
_FORGOTTEN_AFTER = timedelta(days=365)
_NEEDED = (
    "mechanism",
    "effective",
    "annual_notice_days",
    "annual_notice_basis",
    "interim_rule",
    "interim_amounts",
    "last_amount_repeats",
)


def rdm_duties(today: date) -> Iterator[Duty]:
    years = RateYear.objects.filter(effective__gte=today - _FORGOTTEN_AFTER).select_related(
        "mechanism", "watch"
    )
    # Not prefetched, which would build a queryset for each year.
    standing = Terms.objects.filter(correction=None, modified=False)
    terms = list(standing.only(*_NEEDED))
    triggers = list(Trigger.objects.filter(is_open=True))
    in_hand, calendar = _statements_in_hand(today), commission_calendar()
    billed = InputRow.objects.filter(
        upload__table="billed", upload__version__isnull=False, upload__withdrawn_at=None
    )
    billed = billed.filter(month__gte=min((year.first for year in years), default=today))
    loaded = set(billed.order_by().values_list("upload__subject", "month").distinct())
    latest = {year.mechanism_id: year for year in years}
    for year in years:
        if (year.pk, "annual") not in in_hand:
            own = [each for each in terms if each.mechanism_id == year.mechanism_id]
            yield from _annual(year, own, calendar)
            yield from _amount(year, own)
            yield from _months(
                year, today, {month for subject, month in loaded if subject == year.mechanism_id}
            )
        if (year.pk, "interim draft") not in in_hand:
            yield from (
                _trigger(year, each, calendar)
                for each in triggers
                if each.rate_year_id == year.pk and (each.must_file or each.awaits_decision)
            )
        if latest[year.mechanism_id] == year and last_day(year.last) < today and not year.mechanism.ended:
            url = year.mechanism.get_absolute_url()
            yield Duty(f"rdm.next.{year.pk}", f"{year.mechanism}: open the next rate year", url, Role.ANALYST)
    waiting = OpeningEntry.objects.filter(status=Proposal.Status.WAITING)
    for each in waiting.select_related("mechanism", "rate_year"):
        title = f"{each.mechanism}: approve typed-in figures"
        yield Duty(
            f"rdm.proposal.{each.pk}",
            title,
            each.get_absolute_url(),
            Role.MANAGER,
            detail=f"{each}.",
            announce=True,
        )


def _statements_in_hand(today: date) -> set[tuple[int | None, str]]:
    """A draft has its filing's own deadline, so it takes the place of the rate year's."""
    bases = Basis.objects.filter(run__method_key="rdm", statement__state__in=["draft", "filed"])
    drafted = bases.filter(statement__effective__gte=today - 2 * _FORGOTTEN_AFTER)
    recorded = RecordedStatement.objects.filter(status=Proposal.Status.APPROVED, kind="annual")
    return set(recorded.values_list("rate_year", "kind")) | {
        (asked["rate_year"], "interim draft" if (kind, state) == ("interim", "draft") else kind)
        for asked, kind, state in drafted.values_list("run__asked", "run__kind", "statement__state")
    }


def _annual(year: RateYear, standing: list[Terms], calendar: Calendar) -> Iterator[Duty]:
    if terms := [each for each in standing if each.effective <= last_day(year.last)]:
        yield Duty(
            f"rdm.annual.{year.pk}",
            f"{year.mechanism}: file the annual RDM Statement",
            year.get_absolute_url(),
            Role.ANALYST,
            terms[-1].notice_of("annual").file_by(year.effective, calendar),
            f"For {year}, effective {long_date(year.effective)}.",
        )


def _amount(year: RateYear, standing: list[Terms]) -> Iterator[Duty]:
    terms = [each for each in standing if each.effective <= last_day(year.last)]
    if terms and (lacking := lacks_amount(terms[-1], year)) and not year.mechanism.ended:
        title = f"{year.mechanism}: enter the interim trigger's amount"
        yield Duty(f"rdm.amount.{year.pk}", title, terms[-1].get_absolute_url(), Role.ANALYST, None, lacking)


def _months(year: RateYear, today: date, loaded: set[date]) -> Iterator[Duty]:
    mechanism = year.mechanism
    over = (month for month in year.months if month < month_of(today) and month <= (mechanism.ended or month))
    if missing := [month for month in over if month not in loaded]:
        yield Duty(
            f"rdm.month.{mechanism.pk}.{missing[0]}",
            f"{mechanism}: load billed revenue for {month_name(missing[0])}",
            year.get_absolute_url(),
            Role.ANALYST,
            add_months(missing[0], 1).replace(day=mechanism.billing_day),
            f"Also missing: through {month_name(missing[-1])}." if missing[1:] else "",
        )
    lacking = _lacking(year, mechanism.stamp) if loaded.intersection(year.months) else {}
    if begun := [month for month in lacking if month in loaded and month < min(missing, default=date.max)]:
        yield Duty(
            f"rdm.month.{mechanism.pk}.{begun[0]}",
            f"{mechanism}: finish loading {month_name(begun[0])}",
            year.get_absolute_url(),
            Role.ANALYST,
            add_months(begun[0], 1).replace(day=mechanism.billing_day),
            f"Not yet in for every class: {listed(lacking[begun[0]])}.",
        )
    if hasattr(year, "watch") and year.watch.problem and not year.watch.problem.startswith(NO_AMOUNT):
        title = f"{mechanism}: the interim trigger cannot be tested"
        yield Duty(
            f"rdm.untested.{year.pk}", title, year.get_absolute_url(), Role.ANALYST, None, year.watch.problem
        )


@lru_cache(maxsize=512)
def _lacking(year: RateYear, stamp: UUID) -> dict[date, list[str]]:
    """By month, the tables that are not whole. Any upload or filing renews the mechanism's stamp."""
    books, found = Books(year.mechanism, only=year), defaultdict(list)
    terms = [each for each in books.all_terms if each.effective <= last_day(year.last) and not each.modified]
    for each in coverage_of(books, year, terms[-1]) if terms else ():
        for month, state in each.months:
            if state != "whole" and each.table.name != "forecast":
                found[month].append(each.table.title)
    return dict(sorted(found.items()))


def _trigger(year: RateYear, trigger: Trigger, calendar: Calendar) -> Duty:
    # Only one leaf names a time, "in the following month". It serves as the working deadline for all.
    due = calendar.on_or_before(last_day(add_months(trigger.month, 1)))
    key, url, detail = f"rdm.trigger.{trigger.pk}", year.get_absolute_url(), f"{trigger}. {trigger.detail}"
    if trigger.must_file:
        return Duty(
            f"{key}.file",
            f"{year.mechanism}: file an interim adjustment",
            url,
            Role.ANALYST,
            due,
            detail,
            announce=True,
        )
    if trigger.duty == TriggerDuty.ALLOWS:
        return Duty(
            key,
            f"{year.mechanism}: an interim adjustment may be filed",
            url,
            Role.MANAGER,
            None,
            detail,
            announce=True,
        )
    return Duty(
        key,
        f"{year.mechanism}: decide on an interim adjustment",
        url,
        Role.MANAGER,
        due,
        detail,
        announce=True,
    )
