"""What the RDM adds to a statement that is entered as already filed: its rate year, and its kind."""

from collections.abc import Iterator, Sequence

import msgspec

from calculations.decoupling import _typed
from calculations.decoupling._components import as_entered, as_printed, on_record
from calculations.decoupling._filed_statement import NO_END, FiledStatement, classes_of, follows, once_filed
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
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.refusal import refuse_any
from filings.staff.models import User
from filings.statements._entries import Facts, open_entry
from filings.statements._lines import lined_up
from filings.statements._record import Series
from filings.statements.models import PastStatement
from filings.statements.typed import Content

_BEFORE_THE_BOOKS = "a rate year before the first one kept here"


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
        yield from _without_derived(own, roll)
        if any(each.ends == NO_END for each in own):
            yield "A rate has no last day. It is taken to run until the next annual statement."
        for name in dict.fromkeys(each.statement.name for each in dropped):
            classes = dict.fromkeys(each.service_class for each in dropped if each.statement.name == name)
            yield f"This does not carry on the rate of {name} for {listed(classes)}, and so ends it."
        if _facts_of(past):
            yield from _clashes(past, own[0])

    def rows(self, past: PastStatement) -> Sequence[Rate] | None:
        """Its own rates were entered by group. Those that it carries on are on the record already."""
        if (recorded := _facts_of(past)) is None:
            return None
        new = as_entered(recorded)
        groups = [Group(row.label, row.classes, row.unit, 0) for row in new.rates]
        earlier = once_filed((each for each in _others(past) if follows(new, each)), new)
        return lined_up([*new.rates, *still_billed(earlier, groups, new.starts)])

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


def _without_derived(own: Sequence[FiledStatement], roll: Roll) -> Iterator[str]:
    for statement in own:
        groups = [each for each in roll.groups if each.terms.mechanism_id == statement.mechanism]
        in_force = [each.terms_id for each in groups if each.terms.effective <= statement.starts][-1:]
        billed = classes_of(statement)
        for group in (each.for_engine for each in groups if each.terms_id in in_force):
            for rate in group.derived:
                if billed & set(group.classes) and not billed & set(rate.classes):
                    yield f"This gives {group.name} a rate, and none to {rate.name}, derived from it."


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


def _others(past: PastStatement) -> list[FiledStatement]:
    """Whenever they were entered."""
    own = _facts_of(past) if past.status == PastStatement.Status.APPROVED else None
    return [each for each in on_record(past.schedule) if not own or each.at != own.proposed_at]


def _clashes(past: PastStatement, new: FiledStatement) -> Iterator[str]:
    for old in _others(past):
        rates = listed(f"{rate_in(row.rate, row.unit)} for {row.label}" for row in old.rates)
        if follows(new, old) and [old] != (now := once_filed([old], new)):
            yield f"From {long_date(max(new.starts, old.starts))} this replaces {old.name}: {rates}."
            if new.ends < old.ends:
                after = f"billed from {long_date(new.ends + ONE_DAY)}"
                yield (
                    f"That rate is {after}." if now[0].ends == old.ends else f"Neither of the two is {after}."
                )
        elif follows(old, new) and [new] != once_filed([new], old):
            yield (
                f"From {long_date(max(new.starts, old.starts))} this gives way to {old.name}, which is taken "
                f"to be the later of the two: {rates}. Check the date filed or ordered."
            )


def _as_read(past: PastStatement, roll: Roll) -> tuple[list[FiledStatement], list[_typed.Dropped]]:
    if recorded := _facts_of(past):
        return [as_entered(recorded)], []
    printed = _typed.printed(past.number or 0, past.content.effective, past.filed_on, past.content.rates)
    return as_printed(Series.load(past.schedule, STATEMENT_TYPE), roll, printed)
