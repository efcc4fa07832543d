"""Setting up a surcharge, and changing what it rests on."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TypeVar

import msgspec
from django.utils import timezone
from django.utils.text import capfirst

from calculations.engine._surcharge.declared import MOST_MONTHS
from calculations.engine._surcharge.refusals import problems_in_allocators, problems_in_terms
from calculations.engine._tie_outs import impossible_in_table
from calculations.engine.entries import Entry
from calculations.engine.months import month_of
from calculations.engine.rdm._declared import unit_as_written
from calculations.inputs.changes import mark_changed
from calculations.inputs.models import InputRow
from calculations.inputs.services import withdraw_upload
from calculations.intake._surcharge_tables import FORECAST
from calculations.recoveries._surcharges.books import engine_group, engine_parts, engine_terms
from calculations.recoveries._surcharges.declared import PartKind
from calculations.recoveries._surcharges.findings import earlier_runs
from calculations.recoveries._surcharges.models import (
    Allocator,
    ApprovedSum,
    InterestRate,
    Surcharge,
    SurchargeTerms,
)
from calculations.recoveries._surcharges.preparing import Preparer, load
from calculations.recoveries._surcharges.timing import METHOD, Dates, dates_of_total, on_file
from calculations.recoveries.models import Recovery
from calculations.runs.services import start_run
from filings._units import unit_key
from filings.audit.log import change, record, refusing_invalid, save_record
from filings.audit.seals import remove, seal
from filings.formats import listed, long_date, month_name
from filings.jobs.models import Job
from filings.names import _type_code, folded
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements._record import ALWAYS_BILLED, KEEPERS
from filings.statements.in_effect import BILLED_WITHIN
from filings.statements.typed import _problems_in_type
from filings.tariff._unconfirmed import report
from filings.tariff.models import Document, Schedule

_D = TypeVar("_D", Allocator, InterestRate)
_FIXED = ("schedule_id", "type", "printed_with_id", "is_total")


def set_up(*, by: User, surcharge: Surcharge, terms: SurchargeTerms) -> Surcharge:
    """The charge and its first terms, or neither."""
    with change(by, Role.ANALYST):
        if lead := surcharge.printed_with:
            surcharge.schedule, surcharge.type = lead.schedule, lead.type
        surcharge.type = _type_code(surcharge.type)
        refuse_any(_new_problems(surcharge))
        _save(by, surcharge)
        terms.surcharge, terms.effective = surcharge, surcharge.begins
        save_terms(by=by, terms=terms)
    return surcharge


def save_surcharge(*, by: User, surcharge: Surcharge) -> Surcharge:
    with change(by, Role.ANALYST):
        stored = Surcharge.objects.get(pk=surcharge.pk)
        if any(getattr(stored, name) != getattr(surcharge, name) for name in _FIXED):
            raise Refusal("A surcharge keeps its schedule, its type and the statement that prints it.")
        dates = ("begins", "first_effective")
        if any(getattr(stored, x) != getattr(surcharge, x) for x in dates) and _is_on_file(stored):
            raise Refusal(
                "A filed statement rests on this ledger, so it keeps its first month and its first rate's "
                "date. Correct the opening balances in its first terms, or load the difference as a cost."
            )
        _save(by, surcharge)
        refuse_any(_gathered_twice(stored.schedule_id))
        if stored.ended != surcharge.ended:
            _report_billing(by, stored, f"The last month billed of {stored} was changed.")
    return surcharge


def _is_on_file(charge: Surcharge) -> bool:
    return any(earlier_runs(on_file(charge.lead), charge, date.max))


def _save(by: User, surcharge: Surcharge) -> None:
    if lender := surcharge.forecast_of:
        if lender == surcharge or lender.is_total or lender.forecast_of_id:
            raise Refusal(f"{lender} has no forecast of its own to lend.")
        if lender.schedule_id != surcharge.schedule_id:
            raise Refusal(f"{lender} is on another schedule, so its forecast is of other customers.")
        if surcharge.pk and (borrowers := list(surcharge.borrowers.all())):
            raise Refusal(f"Its forecast is used by {listed(borrowers)}, so it keeps one of its own.")
    save_record(by, surcharge)
    mark_changed(surcharge, by)


def _new_problems(surcharge: Surcharge) -> Iterator[str]:
    if lead := surcharge.printed_with:
        if lead.printed_with_id or lead.is_total or surcharge.is_total:
            yield "A charge is printed with one that has a statement and a ledger of its own."
        return
    yield from _problems_in_type(surcharge.type)
    if other := Surcharge.objects.filter(schedule=surcharge.schedule, type=surcharge.type).first():
        yield (
            f"{other.lead} already has the {surcharge.type} Statement, and each would cancel the other's. "
            "Choose another type, or add this as a charge that is printed with that one."
        )
    elif surcharge.type in _other_methods(surcharge.schedule):
        yield f"{surcharge.type} Statements are calculated in another way. Choose another type."


def _other_methods(schedule: Schedule) -> set[str]:
    """A schedule with no MFC or POR reconciliation may have a surcharge of that type."""
    reconciled = {each.series for each in Recovery.objects.filter(schedule=schedule)}
    return {*KEEPERS, *ALWAYS_BILLED, *BILLED_WITHIN, *reconciled}


def save_terms(*, by: User, terms: SurchargeTerms) -> SurchargeTerms:
    """New terms from a date, or a correction of those that it has."""
    with change(by, Role.ANALYST):
        terms.surcharge = charge = load(terms.surcharge_id)
        stored = charge.terms.filter(pk=terms.pk).first()
        with refusing_invalid():
            terms.clean_fields()
        _in_our_spelling(terms)
        others = [each for each in charge.terms.all() if each.pk != terms.pk]
        charge.dated_terms = sorted([*others, terms], key=lambda each: each.effective)
        refuse_any(_terms_problems(terms, others, stored))
        before = stored or (others and charge.terms.filter(effective__lt=terms.effective).last()) or terms
        save_record(by, terms, about=charge)
        refuse_any(_gathered_twice(charge.schedule_id))
        mark_changed(charge, by)
        if charge.is_total and (
            before.gathers != terms.gathers or (stored and stored.effective != terms.effective)
        ):
            _report_billing(by, charge)
    return terms


def _report_billing(by: User, total: Surcharge, what: str = "") -> None:
    """Billing is given a statement's rate by itself, or within the total, as these terms say."""
    filed = Document.objects.of_series(total.schedule, Document.Kind.STATEMENT, total.type).filed()
    if last := filed.order_by("number").last():
        report(
            by, total.schedule, [last], what or f"The statements that are billed within {total} were changed."
        )


def _in_our_spelling(terms: SurchargeTerms) -> None:
    """So that “cost of capital” finds the series that is kept as “Cost of capital”."""
    company = terms.surcharge.schedule.company_id
    try:
        parts, groups = terms.part_rows, terms.group_rows
    except msgspec.ValidationError as error:
        raise Refusal(f"The parts or groups cannot be read: {error}.") from error
    names = {folded(each.name): each.name for each in groups}
    terms.interest_series = _known(InterestRate, company, terms.interest_series)
    terms.parts = _stored(
        [
            replace(
                x,
                allocator=_known(Allocator, company, x.allocator),
                group=names.get(folded(x.group), x.group),
            )
            for x in parts
        ]
    )
    terms.groups = _stored(
        [
            replace(
                x,
                unit=unit_as_written(x.unit),
                derived=tuple(replace(each, unit=unit_as_written(each.unit)) for each in x.derived),
            )
            for x in groups
        ]
    )
    terms.gathers = list(dict.fromkeys(map(_type_code, terms.gathers or ()))) or None


def _stored(rows: object) -> object:
    return msgspec.json.decode(msgspec.json.encode(rows))


def _known(model: type[Allocator | InterestRate], company: int, name: str) -> str:
    names = model.objects.filter(company=company).values_list("name", flat=True)
    used = SurchargeTerms.objects.filter(surcharge__schedule__company=company)
    if model is InterestRate:
        spoken = [each.interest_series for each in used]
    else:
        spoken = [part.allocator for each in used for part in each.part_rows]
    return next((each for each in (*names, *spoken) if each and folded(each) == folded(name)), name.strip())


def _terms_problems(
    terms: SurchargeTerms, others: list[SurchargeTerms], stored: SurchargeTerms | None
) -> Iterator[str]:
    charge, groups = terms.surcharge, terms.group_rows
    is_first = not others or bool(stored and stored.effective < others[0].effective)
    if any(each.effective == terms.effective for each in others):
        yield "Other terms start on that date. Correct those, or choose another date."
    elif others and is_first != (terms.effective < others[0].effective):
        yield "The first terms stay first, since they hold the opening balances. Choose another date."
    if charge.is_total:
        yield from _total_problems(terms)
        return
    if terms.gathers:
        yield "Only a total of other statements gathers them."
    if not is_first and any(each.opening_balance for each in groups):
        yield "Later terms carry the balances forward, so they have no opening balance."
    if not terms.part_rows:
        yield "Give at least one part: a sum or a cost that the charge recovers."
    yield from _relabelled(
        terms, stored or next((x for x in others[::-1] if x.effective < terms.effective), None)
    )
    if terms.cap is not None and not terms.cap:
        yield "A cap of zero would bill nothing. Leave it empty for no cap."
    dates = Dates(terms.effective, month_of(terms.effective))
    engine = engine_terms(terms, dates)
    yield from problems_in_terms(
        replace(engine, parts=engine_parts(terms), groups=tuple(map(engine_group, groups)))
    )
    names = {part.name for each in charge.dated_terms for part in each.part_rows}
    for name in dict.fromkeys(x.part for x in charge.sums.filter(withdrawn=False) if x.part not in names):
        yield f"{name} has an approved sum, so it stays among the parts under that name."


def _total_problems(terms: SurchargeTerms) -> Iterator[str]:
    total = terms.surcharge
    if terms.parts or terms.groups:
        yield "A total of other statements has no parts or groups of its own."
    if not terms.gathers:
        yield "Name the types of the statements that it totals."
    charges = list(Surcharge.objects.filter(schedule=total.schedule_id).prefetch_related("terms"))
    statements = total.schedule.documents.filter(kind=Document.Kind.STATEMENT)
    known = {*statements.values_list("series", flat=True), *(each.type for each in charges)}
    totals = [each for each in charges if each.is_total]
    for series in terms.gathers or ():
        if series not in known:
            yield f"{total.schedule} has no {series} Statement, and no charge of that type."
        elif series in {each.type for each in totals}:
            yield f"{series} is a total itself."
        elif series in BILLED_WITHIN:
            yield f"{series} is already billed within the {BILLED_WITHIN[series]}."


def _gathered_twice(schedule_id: int) -> Iterator[str]:
    """As the totals now stand, inside the change."""
    totals = list(Surcharge.objects.filter(schedule=schedule_id, is_total=True).prefetch_related("terms"))
    days = {
        day for each in totals for day in (each.first_effective, *(x.effective for x in each.dated_terms))
    }
    for day in sorted(days):
        within: dict[str, Surcharge] = {}
        for total in (each for each in totals if each.is_billed_from(day)):
            for series in total.terms_on(day).gathers or ():
                if (other := within.setdefault(series, total)) != total:
                    yield f"{series} is already billed within {other}, and would be within {total} too."


def _relabelled(terms: SurchargeTerms, before: SurchargeTerms | None) -> Iterator[str]:
    """A forecast's rows hold no unit, so they would pass for the new one."""

    def units(stored: SurchargeTerms) -> dict[str, str]:
        return {name: unit_key(group.unit) for group in stored.group_rows for name in group.classes}

    was = units(before) if before else {}
    changed = [name for name, unit in units(terms).items() if was.get(name, unit) != unit]
    rows = InputRow.objects.filter(upload__subject=terms.surcharge_id, upload__table=FORECAST.name)
    loaded = rows.filter(service_class__in=changed, month__gte=month_of(terms.effective)).current()
    if files := dict.fromkeys(each.origin.file for each in loaded[FORECAST.name]):
        yield f"The unit of {listed(changed)} changes. Withdraw {listed(files)} first, and load it again."


def remove_terms(*, by: User, terms: SurchargeTerms) -> None:
    """For later terms that were added by mistake."""
    with change(by, Role.ANALYST):
        charge = load(terms.surcharge_id)
        if terms.pk == charge.dated_terms[0].pk:
            raise Refusal("The first terms stay. Correct them instead.")
        if charge.lead.runs.filter(
            effective__gte=terms.effective, bases__statement__state=Document.State.FILED
        ):
            raise Refusal("A filed statement rests on these terms, so they stay. Correct them instead.")
        sealed = remove(charge.terms.filter(pk=terms.pk))
        record(by, "surcharge_terms.removed", charge, f"Removed the terms {terms}.", sealed=sealed)
        refuse_any(_gathered_twice(charge.schedule_id))
        mark_changed(charge, by)
        if charge.is_total:
            _report_billing(by, charge)


def remove_surcharge(*, by: User, surcharge: Surcharge, reason: str) -> None:
    """For one that was set up by mistake. Its name and type are free again."""
    with change(by, Role.ANALYST):
        charge = load(surcharge.pk)
        refuse_any(_why_it_stays(charge))
        if not reason.strip():
            raise Refusal("Give a reason.")
        for upload in charge.uploads.filter(withdrawn_at=None):
            withdraw_upload(by=by, upload=upload, reason=f"{charge} was removed.")
        Surcharge.objects.filter(pk=charge.pk).update(removed_at=timezone.now())
        sealed = seal(charge, only=["removed_at"])
        record(by, "surcharge.removed", charge, f"Removed {charge}: {reason}", sealed=sealed)


def _why_it_stays(charge: Surcharge) -> Iterator[str]:
    if (
        any(x.charge == charge.pk for run in charge.lead.runs.all() for x in run.case.charges)
        or charge.runs.exists()
    ):
        yield f"{charge} has been calculated, so it stays. Give it a last month billed instead."
    if charge.journal_exports.exists():
        yield "Its journal entries have been exported."
    if users := [*charge.components.all(), *charge.borrowers.all()]:
        yield f"It is needed by {listed(dict.fromkeys(users))}."


def save_sum(*, by: User, approved: ApprovedSum) -> ApprovedSum:
    with change(by, Role.ANALYST):
        charge = load(approved.surcharge_id)
        with refusing_invalid():
            approved.clean_fields()
        if not approved.withdrawn:
            if approved.part not in fixed_parts(charge):
                raise Refusal(f"{approved.part} is not a part of {charge} that takes approved sums.")
            if not approved.amount:
                raise Refusal("The sum is zero.")
            if approved.last < charge.begins:
                raise Refusal(f"It would end before the ledger begins, in {month_name(charge.begins)}.")
        save_record(by, approved, about=charge)
        mark_changed(charge, by)
    return approved


def fixed_parts(charge: Surcharge) -> list[str]:
    parts = (part for terms in charge.dated_terms for part in terms.part_rows)
    return list(dict.fromkeys(part.name for part in parts if part.kind == PartKind.FIXED))


def save_dated(*, by: User, version: _D) -> _D:
    """A version of an allocator, or a rate of an interest series."""
    model = type(version)
    with change(by, Role.ANALYST):
        with refusing_invalid():
            version.clean_fields()
        version.name = _known(model, version.company_id, version.name)
        same = model.objects.filter(company=version.company_id, name=version.name)
        if version.pk and not same.filter(pk=version.pk).exists():
            raise Refusal("It keeps its name and its company. Withdraw it, and add another.")
        if not version.withdrawn:
            if same.filter(effective=version.effective, withdrawn=False).exclude(pk=version.pk).exists():
                raise Refusal(f"{version.name} already has a version from {long_date(version.effective)}.")
            refuse_any(capfirst(str(each)) for each in _dated_problems(version))
        save_record(by, version)
        for charge in Surcharge.objects.filter(schedule__company=version.company_id):
            if any(_uses(terms, version) for terms in charge.dated_terms):
                mark_changed(charge, by)
    return version


def _uses(terms: SurchargeTerms, version: Allocator | InterestRate) -> bool:
    if isinstance(version, InterestRate):
        return terms.interest_series == version.name
    return any(part.allocator == version.name for part in terms.part_rows)


def _dated_problems(version: Allocator | InterestRate) -> Iterator[object]:
    if isinstance(version, InterestRate):
        yield from impossible_in_table(
            "interest", [Entry(version.effective, "", "", Decimal(version.percent))]
        )
        return
    percents = version.percents
    yield from problems_in_allocators([Entry(date.min, x, version.name, percents[x]) for x in percents])
    if len(set(map(folded, percents))) < len(percents):
        yield "a class is listed twice."


def calculate(*, by: User, surcharge: Surcharge, dates: Dates | None = None) -> Job:
    """The next statement. Give `dates` for an update in mid-period, a correction or a closing true-up."""
    by.require(Role.ANALYST)
    prepare = Preparer(load(surcharge.lead.pk))
    if dates is None and (dates := prepare.upcoming) is None:
        raise Refusal(f"No statement of {prepare.lead} is due. Give the dates of the one that you want.")
    if prepare.lead.is_total:
        dates = dates_of_total(dates.effective)
    refuse_any(_date_problems(dates, prepare))
    return start_run(by=by, subject=prepare.lead, method=METHOD, asked=dates.asked)


def _date_problems(dates: Dates, prepare: Preparer) -> Iterator[str]:
    if not 1 <= dates.months <= MOST_MONTHS:
        yield f"The rate runs forward from its effective date, for 1 to {MOST_MONTHS} months."
    if dates.through and dates.through >= month_of(dates.effective):
        yield "The rate takes effect after the months that it trues up."
    if (ended := prepare.lead.statement_ends) and dates.until > ended and not prepare.lead.is_total:
        yield f"The last month billed is {month_name(ended)}. Change that first, under Edit."
