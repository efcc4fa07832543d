"""Testing the interim trigger whenever a month is loaded, and deciding what to do about it."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from calculations.decoupling._untested import lacks_amount
from calculations.decoupling.books import Books
from calculations.decoupling.measuring import measured
from calculations.decoupling.models import Trigger, Watch
from calculations.engine.money import rounded
from calculations.engine.months import month_of
from calculations.engine.rdm.case import InterimTerms
from calculations.engine.rdm.reconcile import reconcile
from calculations.engine.rdm.result import GroupResult, TriggerMonth
from calculations.mechanisms.models import Duty, Mechanism, RateYear
from filings.audit.log import change, record
from filings.formats import dollars, figure
from filings.refusal import Refusal
from filings.staff.models import Role, User


def watch_triggers(mechanism: Mechanism) -> None:
    books = Books(mechanism)
    tested = {year: _tested(books, year) for year in books.years}
    with change(None):
        if not Mechanism.objects.filter(pk=mechanism.pk, stamp=mechanism.stamp).exists():
            return  # changed again, and that change has a test of its own
        known = set(Watch.objects.filter(rate_year__in=tested).values_list("rate_year", "through", "problem"))
        for year, (watch, met) in tested.items():
            if (year.pk, watch.through, watch.problem) not in known:  # any write ends what pages remember
                watch.save()
            if not watch.problem:
                _store(year, met)


def decide_trigger(*, by: User, trigger: Trigger, will_file: bool, reason: str) -> Trigger:
    with change(by, Role.MANAGER):
        current = Trigger.objects.filter(pk=trigger.pk).first()
        if current is None or not current.awaits_decision:
            raise Refusal(
                "This trigger needs no decision: it obliges the company, is decided, or has lapsed."
            )
        if not reason.strip():
            raise Refusal("A decision needs a reason.")
        current.will_file, current.reason, current.decided_by = will_file, reason, by
        current.save()
        summary = f"{current}. Decided {'to' if will_file else 'not to'} file an interim adjustment: {reason}"
        record(by, "trigger.decided", current.rate_year.mechanism, summary, will_file=will_file)
    return current


def _tested(books: Books, year: RateYear) -> tuple[Watch, list[Trigger]]:
    if books.through(year) is None:
        return Watch(rate_year=year), []
    try:
        own = books.year(year)
        months = measured(own)
        alone = reconcile(own.case, to_date=True).groups if own.case.terms.tests_each_group else ()
    except Refusal as refusal:
        return Watch(rate_year=year, problem=" ".join(map(str, refusal.problems[:3]))), []
    if lacking := lacks_amount(own.terms, year):
        return Watch(rate_year=year, problem=lacking), []
    watch = Watch(rate_year=year, through=months[-1].month if months else None)
    interim = own.case.terms.interim
    if interim is None:
        return watch, []
    percent_duty = own.terms.percent_duty if interim.amount is None else own.terms.listed_percent_duty
    duties = {"amount": own.terms.amount_duty, "percent": percent_duty}
    # Each filed interim answers what came before it. With no yearly limit, the trigger can then be met again.
    interims = books.statements_of(year, "interim")
    answers = [month_of(each.starts) for each in interims if not (each.run and "corrects" in each.run.asked)]
    rounds = [year.first] if interim.once_a_year else [year.first, *answers]
    met = {
        (measure, row.month): Trigger(
            rate_year=year,
            measure=measure,
            month=row.month,
            duty=duties[measure],
            detail=_of_groups(measure, row.month, alone, interim) or _detail(measure, row, interim),
            is_open=own.through < year.last and len(answers) <= index,
        )
        for index, since in enumerate(rounds)
        for tested_alone in [each.trigger for each in alone] or [months]
        for measure, row in _first_met([row for row in tested_alone if row.month >= since])
    }
    return watch, list(met.values())


def _of_groups(measure: str, month: date, groups: Sequence[GroupResult], terms: InterimTerms) -> str:
    rows = ((each.group.name, row) for each in groups for row in each.trigger if row.month == month)
    return " ".join(
        f"{name}: {_detail(measure, row, terms)}" for name, row in rows if getattr(row, f"{measure}_met")
    )


def _first_met(months: list[TriggerMonth]) -> Iterator[tuple[str, TriggerMonth]]:
    for measure in ("amount", "percent"):
        if row := next((row for row in months if getattr(row, f"{measure}_met")), None):
            yield measure, row


def _detail(measure: str, row: TriggerMonth, terms: InterimTerms) -> str:
    if measure == "percent":
        share = rounded(abs(row.variance) * 100 / row.target, 2) if row.target else Decimal(0)
        limit = figure(terms.percent or 0)
        base = "the whole year's target" if terms.base == "whole_year" else "target"
        return f"The variance of {dollars(row.variance)} is {share}% of {base}, against {limit}%."
    what, value = ("deferral", row.balance) if terms.rule == "balance" else ("variance", row.variance)
    return f"The {what} is {dollars(value)}, against {dollars(terms.amount or 0)}."


def _store(year: RateYear, met: list[Trigger]) -> None:
    stored = {(each.measure, each.month): each for each in year.triggers.all()}
    for trigger in met:
        if known := stored.pop((trigger.measure, trigger.month), None):
            known.duty, known.detail, known.is_open = trigger.duty, trigger.detail, trigger.is_open
            known.save()
        else:
            trigger.save()
            summary = f"{trigger}. {trigger.detail} {Duty(trigger.duty).label}."
            record(None, "trigger.met", year.mechanism, summary, month=trigger.month, measure=trigger.measure)
    for lapsed in stored.values():
        record(None, "trigger.lapsed", year.mechanism, f"{lapsed}, but is not on the current inputs.")
        lapsed.delete()
