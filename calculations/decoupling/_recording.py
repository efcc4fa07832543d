"""What the RDM adds to a statement that is entered as already filed: its rate year, and its kind."""

from collections.abc import Iterator, Sequence

import msgspec

from calculations.decoupling import _typed
from calculations.decoupling._components import as_entered, on_record
from calculations.decoupling._filed_statement import NO_END, FiledStatement, once_filed
from calculations.decoupling._roll import Roll
from calculations.decoupling.filed import groups_ever, recorded_rates, still_billed
from calculations.decoupling.models import RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE, TITLE
from calculations.engine.months import last_day
from calculations.engine.rdm._continuing import payers_of
from calculations.engine.rdm.case import Group
from calculations.recording.models import RecordedRun
from calculations.runs.models import Run
from filings._units import rate_in
from filings.audit.log import record, save_valid
from filings.audit.seals import seal
from filings.formats import listed, long_date
from filings.printing.statement import Rate
from filings.refusal import refuse_any
from filings.staff.models import User
from filings.statements._entries import Facts, open_entry
from filings.statements._lines import lined_up
from filings.statements.models import PastStatement
from filings.statements.typed import Content

_BEFORE_THE_BOOKS = "a rate year before these books begin"


def enter(by: User, recorded: RecordedStatement, entry: PastStatement, rates: Sequence[Rate] = ()) -> None:
    """Inside `change`. Each rate's classes are settled now, so that what is approved is what is billed."""
    if recorded.run and not rates:
        rates = _of_run(recorded, recorded.run)
    rates = rates or recorded_rates(recorded, groups_ever(recorded.mechanism))
    notes = f"Entered from {recorded.evidence}."
    entry.stored_content = msgspec.to_builtins(
        Content(STATEMENT_TYPE, TITLE, recorded.effective, rates, notes=notes)
    )
    entry.schedule = recorded.mechanism.schedule
    for name in ("number", "filed_on", "submission_id", "order_case", "evidence"):
        setattr(entry, name, getattr(recorded, name))

    def attach(saved: PastStatement) -> RecordedRun | None:
        recorded.proposed_by, recorded.entry = by, saved
        save_valid(recorded)
        summary = f"Entered for approval: {recorded}."
        record(
            by, "proposal.entered", recorded.mechanism, summary, proposal=recorded.pk, sealed=seal(recorded)
        )
        return RecordedRun.objects.create(past=saved, run=recorded.run) if recorded.run else None

    open_entry(by, entry, attach)


class DecouplingFacts(Facts):
    def shown(self, past: PastStatement) -> Iterator[tuple[str, str, str]]:
        if past.content.series != STATEMENT_TYPE:
            return
        roll = Roll(past.schedule)
        years = {year.pk: year for year in roll.years}
        for each in _as_read(past, roll)[0]:
            if each.mechanism:
                mechanism, year = roll.mechanisms[each.mechanism], years.get(each.rate_year or 0)
                text = f"{each.kind.capitalize()} rates for {year or _BEFORE_THE_BOOKS}"
                yield str(mechanism), text, (year or mechanism).get_absolute_url()

    def warnings(self, past: PastStatement) -> Iterator[str]:
        roll = Roll(past.schedule)
        if past.content.series != STATEMENT_TYPE or not roll.mechanisms:
            return
        own, dropped = _as_read(past, roll)
        if strays := [name for x in own if x.mechanism is None for row in x.rates for name in row.classes]:
            yield f"No mechanism's terms name {listed(dict.fromkeys(strays))}, so no ledger follows them."
        if any(each.ends == NO_END for each in own):
            yield "A rate has no last day. It is taken to run until the next annual statement."
        for name in dict.fromkeys(each.statement.name for each in dropped):
            classes = dict.fromkeys(each.service_class for each in dropped if each.statement.name == name)
            yield f"This does not carry on the rate of {name} for {listed(classes)}, and so ends it."
        for new in own:
            others = _before(past)
            for old, now in zip(others, once_filed(others, new), strict=True):
                if old != now and not any(each.statement == old for each in dropped):
                    rates = listed(f"{rate_in(row.rate, row.unit)} for {row.label}" for row in old.rates)
                    yield f"From {long_date(new.starts)} this replaces {old.name}: {rates}."

    def rows(self, past: PastStatement) -> Sequence[Rate] | None:
        """Its own rates were entered by group. Those that it carries on are on the record already."""
        if (recorded := _facts_of(past)) is None:
            return None
        new = as_entered(recorded)
        groups = [Group(row.label, row.classes, row.unit, 0) for row in new.rates]
        return lined_up([*new.rates, *still_billed(once_filed(_before(past), new), groups, new.starts)])

    def closed(self, past: PastStatement, by: User) -> None:
        if recorded := _facts_of(past):
            copied = ["status", "decided_by", "comment", "statement"]
            for name in copied:
                setattr(recorded, name, getattr(past, name))
            recorded.save()
            summary = f"{past.get_status_display()}: {recorded}. {past.comment}".strip()
            details = {
                "proposal": recorded.pk,
                "figures": recorded.figures,
                "sealed": seal(recorded, only=copied),
            }
            record(by, f"proposal.{past.status}", recorded.mechanism, summary, **details)


def _of_run(recorded: RecordedStatement, run: Run) -> list[Rate]:
    """For the run's own groups, in which a closed class pays nothing."""
    terms, span = run.case.case.terms, (recorded.effective, last_day(recorded.last_month))
    if recorded.effective == run.effective:
        span = run.result.period.starts, span[1]
    groups = {rate.name: rate for group in terms.groups for rate in group.rates}
    refuse_any(f"Run {run.pk} has no group named {name}." for name in recorded.figures if name not in groups)
    return [
        Rate(name, payers_of(group, terms, run.result.period), group.unit, recorded.amounts[name], *span)
        for name, group in groups.items()
        if name in recorded.figures
    ]


def disagreements() -> Iterator[str]:
    """For `rdm verify`. An entry that an upgrade made has no seal, so it is held to its source."""
    for recorded in RecordedStatement.objects.select_related("entry"):
        entry = recorded.entry
        figures = {row.label: row.rate for row in entry.content.rates} if entry else {}
        if not entry or (entry.status, figures) != (recorded.status, recorded.amounts):
            yield f"{recorded} no longer agrees with its entry as a statement already filed."


def _facts_of(past: PastStatement) -> RecordedStatement | None:
    return RecordedStatement.objects.filter(entry=past).select_related("entry", "mechanism").first()


def _before(past: PastStatement) -> list[FiledStatement]:
    """Those that it follows, whenever they were entered."""
    day, number = past.content.effective, past.number
    return [
        each
        for each in on_record(past.schedule)
        if (each.number < number if each.number and number else each.starts <= day)
    ]


def _as_read(past: PastStatement, roll: Roll) -> tuple[list[FiledStatement], list[_typed.Dropped]]:
    if recorded := _facts_of(past):
        return [as_entered(recorded)], []
    return _typed.read(past.number or 0, past.content.effective, past.content.rates, _before(past), roll)
