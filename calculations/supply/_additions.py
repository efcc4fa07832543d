"""What each filed GSC adds for the annual reconciliation and for refunds, against what their sources give."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from django.db.models import prefetch_related_objects

from calculations.engine.money import ZERO
from calculations.engine.months import last_day, month_of
from calculations.recoveries._factor_refunds import Missed, Refund
from calculations.recoveries._on_record import each_day
from calculations.runs.models import Run
from calculations.supply.models import GasSupply
from calculations.supply.preparing import RECONCILIATION_TYPE, Month, Preparer
from calculations.supply.statement import STATEMENT_TYPE
from filings.audit.models import Event
from filings.formats import month_name, rate
from filings.refusal import Refusal
from filings.statements._record import Series, in_words
from filings.tariff.models import Document, Schedule

_RECONCILIATION = "the annual reconciliation"


@dataclass(frozen=True)
class Mismatch:
    """Days of one month on which a filed GSC is not what its sources give."""

    statement: Document
    first: date
    last: date
    message: str
    is_replacement: bool
    is_followed: bool  # by a later statement in the same month, which is as soon as it could be mended


def _is_reconciliation(name: str) -> bool:
    return "reconcil" in name.casefold()


class Additions:
    def __init__(self, supply: GasSupply) -> None:
        self.supply, self.prepare = supply, Preparer(supply)
        self._entered: dict[Document, bool] = {}

    def mismatches(self, since: date) -> Iterator[Mismatch]:
        """From the first of a month, through that of the last statement."""
        if self._last_month is None:
            return
        days = {day: self._in_force(day) for day in each_day(since, last_day(self._last_month))}
        runs = [self._runs[each] for each in set(days.values()) if each in self._runs]
        prefetch_related_objects(runs, "case_file")

        def state(day: date) -> tuple[date, Document | None, tuple[str, ...]]:
            statement = days[day]
            return month_of(day), statement, tuple(self._faults(statement, day)) if statement else ()

        for (month, statement, faults), own in groupby(days, key=state):
            if statement and faults:
                span, run = list(own), self._runs.get(statement)
                yield Mismatch(
                    statement,
                    span[0],
                    span[-1],
                    f"{statement}, {in_words((span[0], span[-1]))}, {'; and '.join(faults)}.",
                    is_replacement=run is not None and run.kind == "replacement",
                    is_followed=days[last_day(month)] not in (None, statement),
                )

    def refunds(self) -> list[Refund]:
        """Those that stand approved, each with the days on which it is missed."""
        return [replace(each, missed=tuple(self._missed(each))) for each in self.prepare.refunds]

    def is_unfiled(self, month: date) -> bool:
        """Its GSC is still to come, and will take its additions by itself."""
        return month <= (self.supply.ended or month) and (self._last_month or date.min) < month

    def _missed(self, refund: Refund) -> Iterator[Missed]:
        for month in (each for each in refund.case.terms.added_in if not self.is_unfiled(each)):
            for statement, own in groupby(each_day(month, last_day(month)), key=self._in_force):
                days = list(own)
                span = in_words((days[0], days[-1]))
                if len(days) == last_day(month).day:
                    span = f"for {month_name(month)}"
                if statement is None:
                    yield Missed(month, len(days), f"no GSC is in force {span}")
                elif statement in self._runs:
                    if refund.run not in self._runs[statement].case.refunds:
                        yield Missed(month, len(days), f"{statement}, {span}, was calculated without it")
                elif not any(row.rate == refund.result.rate for row in statement.rates.all()):
                    cause = f"{statement}, {span}, was entered by its rows, and has no line for it"
                    yield Missed(month, len(days), cause)

    def _faults(self, statement: Document, day: date) -> Iterator[str]:
        yield from self._of_reconciliation(statement, day)
        if statement in self._runs:
            month: Month = self._runs[statement].case
            added = dict(zip(month.refunds, month.case.additions[month.has_reconciliation :], strict=False))
            due = {x.run: each for x in self.prepare.refunds if (each := x.addition_in(month_of(day)))}
            for run in sorted(added.keys() ^ due.keys()):
                each = added.get(run) or due[run]
                what = f"{rate(each.rate)} per therm for “{each.name}”"
                yield (
                    f"adds {what}, which is not approved for those days" if run in added else f"lacks {what}"
                )

    def _of_reconciliation(self, statement: Document, day: date) -> Iterator[str]:
        added, is_typed = self._reconciliation_in(statement)
        try:
            filed = self.prepare._reconciliations.sole_rate(day, "therm")
        except Refusal as refusal:
            yield f"cannot be checked against {_RECONCILIATION}: {str(refusal.problems[0]).rstrip('.')}"
            return
        due = filed.rate if filed else ZERO
        source = (
            f"{filed.statement} gives {rate(due)}" if filed else f"no {RECONCILIATION_TYPE} rate is in effect"
        )
        if added is None:
            if self._has_changed_since(statement, day, due):
                yield f"was entered by its rows before {_RECONCILIATION} changed, and now {source}"
        # A rate that was typed in may be that of a statement which the register lacks.
        elif added != due and (filed or not is_typed or self._printing(day)):
            what = f"{rate(added)} per therm" if added else "nothing"
            yield f"adds {what} for {_RECONCILIATION}, but {source}"

    def _reconciliation_in(self, statement: Document) -> tuple[Decimal | None, bool]:
        """What it adds, if that can be told, and whether somebody typed that."""
        if statement not in self._runs:
            rows = (row.rate for row in statement.rates.all() if _is_reconciliation(row.label))
            return next(rows, None), True
        month: Month = self._runs[statement].case
        if month.has_reconciliation:
            return month.case.additions[0].rate, False
        return sum((x.rate for x in month.case.additions if _is_reconciliation(x.name)), ZERO), True

    def _has_changed_since(self, statement: Document, day: date, due: Decimal) -> bool:
        """For a GSC whose parts are not known: the rate that stood when it was entered no longer does."""
        printed = [row for each, row in self._printing(day) if each.pk < statement.pk]
        if not printed or printed[-1] == due:
            return False
        if statement not in self._entered:
            entered = Event.objects.about(statement).values_list("number", flat=True).first() or 0
            self._entered[statement] = any(
                Event.objects.about(each).filter(number__gt=entered).exists() for each in self._sources
            )
        return self._entered[statement]

    def _printing(self, day: date) -> list[tuple[Document, Decimal]]:
        """The reconciliations that print a rate for the day, whatever has happened to them since."""
        rows = ((each, row.as_rate()) for each in self._sources for row in each.rates.all())
        return [(each, row.rate) for each, row in rows if row.is_billed_on(day)]

    def _in_force(self, day: date) -> Document | None:
        return next((each for each, first, last in self._spans if first <= day <= (last or day)), None)

    @cached_property
    def _sources(self) -> list[Document]:
        return list(Series.load(self.supply.schedule, RECONCILIATION_TYPE).statements.values())

    @cached_property
    def _series(self) -> Series:
        return Series.load(self.supply.schedule, STATEMENT_TYPE)

    @cached_property
    def _spans(self) -> list[tuple[Document, date, date | None]]:
        """Latest first. One whose rates have not been entered counts for all its days in force."""
        spans = []
        for stretch in reversed(self._series.stretches()):
            for statement in stretch.statements[-1:]:
                rows = [(each.rate.starts, each.rate.ends) for each in self._series.on_file(stretch)]
                spans += [(statement, *days) for days in (rows if statement.rates.all() else [stretch.days])]
        return spans

    @cached_property
    def _last_month(self) -> date | None:
        return max((month_of(each.effective) for each in self._series.statements.values()), default=None)

    @cached_property
    def _runs(self) -> dict[Document, Run]:
        return dict(self.prepare.statements)


def refunds_as_carried(schedule: Schedule) -> list[Refund]:
    supply = GasSupply.objects.filter(schedule=schedule).first()
    return Additions(supply).refunds() if supply else []
