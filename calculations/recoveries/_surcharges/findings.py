"""Checks on filing a surcharge's run, beside its tie-outs."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.urls import reverse

from calculations.engine._surcharge.case import Case, Gathered, StatementCase
from calculations.engine._surcharge.result import Result
from calculations.engine.cost_recovery import _months_named
from calculations.engine.money import total
from calculations.engine.months import add_months, last_day, month_of
from calculations.intake._surcharge_tables import COLLECTIONS, COSTS
from calculations.recording.services import second_statements, statements_of
from calculations.recoveries._surcharges.books import SHARED_OUT, Books
from calculations.recoveries._surcharges.declared import PartKind
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.preparing import Preparer, prepared
from calculations.recoveries._surcharges.timing import Filed
from calculations.runs import _reviewing as review
from calculations.runs.models import Run
from filings._units import unit_key
from filings.formats import count_of, dollars, listed, long_date, month_name
from filings.refusal import Refusal
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

_ONCE = "Each dollar is recovered once"
_REASON = "or record why it is right."
Worked = tuple[Case, Result]


def of_run(run: Run, statement: Document | None) -> Iterator[Finding]:
    prepare = prepared(run.subject_id)
    case: StatementCase = run.case
    yield from _rivals(run, statement)
    yield from _out_of_turn(run, prepare.filed)
    for words in run.result.warnings:
        yield _warning("surcharge.remark", words, f"Correct it and recalculate, {_REASON}")
    if prepare.lead.is_total:
        yield from _of_total(run, prepare, statement)
    for own, result in zip(case.charges, run.result.charges, strict=True):
        if books := prepare.books.get(own.charge or 0):
            history = earlier_runs(prepare.filed, books.charge, case.terms.effective)
            for each in _of_charge(books, own, result, history):
                message = f"{books.charge}: {each.message}" if case.charges[1:] else each.message
                link = each.link or books.charge.get_absolute_url()
                yield Finding(each.code, each.severity, message, each.rule, each.fix, link)
    yield from review.findings(run)


def before_drafting(run: Run) -> Iterator[Finding]:
    """Those of `of_run` that can be errors. The others roll the ledger again, under the write lock."""
    yield from _rivals(run, None)
    if (prepare := prepared(run.subject_id)).lead.is_total:
        yield from _of_total(run, prepare, None)
    yield from review.impossibilities(run)


def _rivals(run: Run, statement: Document | None) -> Iterator[Finding]:
    drafted = {its for each, its in statements_of(run.subject) if each.state == Document.State.DRAFT}
    # The next rate must allow for what the one before it will collect, so that one is filed first.
    yield from second_statements(
        run, statement, _ONCE, lambda other: other in drafted or other.effective == run.effective
    )


def earlier_runs(filed: Sequence[Filed], charge: Surcharge, before: date) -> Iterator[Worked]:
    """The charge's filed calculations, latest first. Each is opened only when it is reached."""
    for each in reversed(filed):
        if each.run and each.statement.effective < before:
            pairs = zip(each.run.case.charges, each.run.result.charges, strict=True)
            yield from (pair for pair in pairs if pair[0].charge == charge.pk)


def _warning(code: str, message: str, fix: str, link: str = "") -> Finding:
    return Finding(code, Severity.WARNING, message, _ONCE, fix, link)


def _out_of_turn(run: Run, filed: Sequence[Filed]) -> Iterator[Finding]:
    later = [each.statement for each in filed if run.effective and each.statement.effective > run.effective]
    if later and not any(each.run == run for each in filed):
        message = f"{later[0]} is already filed, for a later date, and does not allow for this rate."
        yield _warning("surcharge.out_of_turn", message, f"Withdraw that one and recalculate it, {_REASON}")


def _of_charge(books: Books, case: Case, result: Result, history: Iterator[Worked]) -> Iterator[Finding]:
    stored = books.charge.terms_on(case.terms.effective)
    earlier = [each for _, each in zip(range(stored.cap_steps_after or 1), history, strict=False)]
    if earlier:
        yield from _restated(books, case, earlier[0][1])
        yield from _since_filed(case, earlier[0][0])
    if prompt := cap_prompt(books.charge, case.terms.effective, earlier, result):
        link = reverse("add_surcharge_terms", args=[books.charge.pk])
        yield _warning("limit.step", prompt, f"Add terms with that cap, {_REASON}", link)
    for line in (x for group in case.terms.groups for x in group.opening_lines if SHARED_OUT in x.name):
        message = (
            f"{line.name}: {dollars(line.amount)}. The group has split, and its balance is shared as its "
            "classes were billed in the last period, or equally if they were not."
        )
        yield _warning("ledger.split", message, "Record that this follows the order.")
    yield from _before_the_ledger(books)
    yield from _of_sums(books, case, is_first=not earlier)
    yield from _of_the_ends(books, case, result, is_first=not earlier)
    yield from _of_the_gap(books, case)


def _restated(books: Books, case: Case, last: Result) -> Iterator[Finding]:
    """Group by group, since a corrected allocator leaves the total as it was."""
    try:
        now = {row.name: amount for row, amount in books.periods(case.terms.effective)[-1].balances}
    except Refusal:
        return  # the run is stale, and says why
    filed = {each.name: each.balance for each in last.groups}
    if now.keys() != filed.keys():
        now, filed = {"all groups": total(now.values())}, {"all groups": total(filed.values())}
    if moved := [
        f"{dollars(now[name] - filed[name])} for {name}" for name in now if now[name] != filed[name]
    ]:
        message = (
            f"Figures that the last statement rested on have changed: the new rate takes up {listed(moved)}."
        )
        yield _warning("ledger.restated", message, f"Withdraw the change if it is a slip, {_REASON}")


def _since_filed(case: Case, last: Case) -> Iterator[Finding]:
    def method(each: Case) -> object:
        return each.terms.interest, bool(each.interest)

    was = {part.name: (part.allocator, part.group) for part in last.terms.parts}
    moved = [
        x.name for x in case.terms.parts if was.get(x.name, (x.allocator, x.group)) != (x.allocator, x.group)
    ]
    changed = [f"how {listed(moved)} is shared"] if moved else []
    members = {group.name: set(group.members) for group in last.terms.groups}
    bearing = {part.group for part in case.terms.parts}
    if regrouped := [
        x.name
        for x in case.terms.groups
        if x.name in bearing and members.get(x.name, set(x.members)) != set(x.members)
    ]:
        changed.append(f"the classes of {listed(regrouped)}, whose costs stay while their collections move,")
    if last.terms.period and method(case) != method(last):
        changed.append("how interest is earned")
    if changed and case.terms.period:
        message = (
            f"The terms have changed {listed(changed)} since the last statement. The new terms apply to "
            f"all of {_months_named(case.terms.period)}."
        )
        yield _warning("terms.changed", message, f"Enter any difference as a cost, {_REASON}")


def cap_prompt(charge: Surcharge, day: date, earlier: Sequence[Worked], now: Result | None = None) -> str:
    """PSC 220, Rule 43.5.1: a cap that keeps binding steps up, and steps back once it is not needed."""
    stored = charge.terms_on(day)
    if not stored.cap_steps_after or stored.cap is None:
        return ""
    caps = [each.cap for each in charge.dated_terms if each.effective < stored.effective and each.cap]
    if (usual := min(caps, default=stored.cap)) < stored.cap:
        latest = now or (earlier[0][1] if earlier else None)
        owed = total(each.amount + each.deferred for each in latest.groups) if latest else usual + 1
        if abs(owed) <= usual:
            return f"The amount, {dollars(owed)}, is within the usual cap again, so that is {dollars(usual)}."
        return ""
    bound = [
        result for case, result in earlier if case.terms.cap == stored.cap and result.limited_by == "cap"
    ]
    if len(bound) >= stored.cap_steps_after and (now is None or now.limited_by == "cap"):
        running = count_of(len(bound), "statement")
        return f"The cap of {dollars(stored.cap)} has bound for {running} running, so the tariff raises it."
    return ""


def _before_the_ledger(books: Books) -> Iterator[Finding]:
    """With an opening balance, they are history that it holds."""
    charge, inputs = books.charge, books.inputs
    if any(row.opening_balance for row in charge.dated_terms[0].group_rows):
        return
    early = {
        "Costs": [x.value for x in inputs.tables[COSTS.name] if x.month < charge.begins],
        "Collections": [x.value for x in inputs.tables[COLLECTIONS.name] if x.month < charge.begins],
        "Instalments": [each.amount - each.outstanding_from(charge.begins) for each in inputs.sums],
    }
    for what, amounts in early.items():
        if any(amounts):
            message = (
                f"{what} of {dollars(total(amounts))} fall before {month_name(charge.begins)}, when the "
                "ledger begins with no balance. No rate will ever take them up."
            )
            yield _warning(
                "ledger.earlier", message, f"Begin the ledger earlier or give its balance, {_REASON}"
            )


def _of_sums(books: Books, case: Case, *, is_first: bool) -> Iterator[Finding]:
    terms, inputs = case.terms, books.inputs
    first, link = month_of(terms.effective), reverse("add_approved_sum", args=[books.charge.pk])
    for name in inputs.parts_in(first, PartKind.FIXED):
        sums = [each for each in inputs.sums if each.part == name]
        is_due = any(each.last >= first and each.first <= terms.until for each in sums)
        was_due = any(each.last == add_months(first, -1) for each in sums)
        if not is_due and not terms.closing and (was_due or not any(each.last < first for each in sums)):
            message = f"{name} has no approved sum from {month_name(first)}, so it adds nothing."
            yield _warning("sum.missing", message, f"Enter the sum, {_REASON}", link)
        for new in (each for each in sums if (is_first or first <= each.first) and each.first <= terms.until):
            left = {x: x.outstanding_from(new.first) for x in sums if (x.first, x.pk) < (new.first, new.pk)}
            same = [
                x for x, rest in left.items() if rest and new.amount in (x.amount, rest, total(left.values()))
            ]
            if same:
                message = f"{new} repeats {same[0]}, or what is left of it. Both would be billed."
                yield _warning("sum.repeated", message, f"Withdraw one of them, {_REASON}")
        extra = total(x.value for x in inputs.rows(COSTS.name, terms.period) if x.label == name)
        due = total(x.value for x in inputs.instalments(terms.period) if x.label == name)
        if due and abs(extra) * 2 > abs(due):
            message = (
                f"{name} has {dollars(extra)} of uploaded costs, on top of instalments of {dollars(due)}. "
                "Only carrying charges belong there."
            )
            yield _warning("sum.doubled", message, f"Withdraw the file, {_REASON}")


def _of_the_ends(books: Books, case: Case, result: Result, *, is_first: bool) -> Iterator[Finding]:
    """What a first or a last rate leaves out."""
    terms, inputs, ended = case.terms, books.inputs, books.charge.ended
    lagged = inputs.parts_in(month_of(terms.effective), PartKind.LAGGED)
    if is_first and lagged and not terms.period:
        message = (
            f"No month is trued up, so this rate takes nothing for {listed(lagged)}, which is in arrears."
        )
        yield _warning("ledger.no_period", message, f"Begin the ledger with its first cost, {_REASON}")
    if ended and ended < terms.recovery[-1]:
        message = (
            f"Its last month billed is {month_name(ended)}, and this rate is spread over months after that."
        )
        yield _warning("charge.ends", message, f"End the rate then, under Other dates, {_REASON}")
    if not terms.closing and ended != terms.recovery[-1]:
        return
    after = add_months(terms.last, 1) if terms.last else terms.gap_from or month_of(terms.effective)
    left = {
        "instalments that fall after it": total(
            x.outstanding_from(add_months(terms.until, 1)) for x in inputs.sums
        ),
        "what the limit holds back": total(each.deferred for each in result.groups),
        "costs in arrears since its period": total(
            x.value for x in inputs.tables[COSTS.name] if x.label in lagged and x.month >= after
        ),
    }
    if named := [f"{what}, {dollars(amount)}" for what, amount in left.items() if amount]:
        message = f"This is the last rate, and no statement will take up {'; '.join(named)}."
        yield _warning("charge.left_over", message, f"Let another statement follow it, {_REASON}")


def _of_the_gap(books: Books, case: Case) -> Iterator[Finding]:
    """What the gap is taken to collect is only as good as the record of filed rates."""
    terms, charge = case.terms, books.charge
    if not terms.gap:
        return
    last = add_months(terms.gap[0], -1)
    unrecorded, other_unit = [], []
    for group in terms.groups:
        for name in group.classes:
            collected: list[Decimal] = [
                x.value for x in books.inputs.rows(COLLECTIONS.name, [last]) if x.service_class == name
            ]
            days = [last_day(month) for month in (last, *terms.gap)]
            billed = [each for day in days for each in books.record.rates(charge, name, day)]
            if not billed and (any(collected) or (not terms.period and group.opening_balance)):
                unrecorded.append(name)
            elif billed and all(unit_key(each.unit) != unit_key(group.unit) for each in billed):
                other_unit.append(name)
    gap = _months_named(terms.gap)
    if unrecorded:
        message = (
            f"No {terms.type} rate is on record for {listed(unrecorded)}, so nothing is expected of them in "
            f"{gap}. If one is being billed, the new rate would collect those dollars again."
        )
        fix = f"Enter that statement as already filed, {_REASON}"
        yield _warning("rate.unrecorded", message, fix, reverse("enter_past"))
    if other_unit:
        message = (
            f"The rate on file for {listed(other_unit)} is in another unit than the forecast, so nothing is "
            f"expected of it in {gap}. What it collects is returned at the next true-up."
        )
        yield _warning("rate.other_unit", message, "Record that this is accepted.")


def _of_total(run: Run, prepare: Preparer, statement: Document | None) -> Iterator[Finding]:
    """A draft of another statement renews no stamp, so the lines are read afresh."""
    rule, lead = "A total is the sum of the statements on file", prepare.lead

    def figures(lines: Sequence[Gathered]) -> set[object]:
        return {(x.name, x.service_class, x.unit, x.rate) for x in lines}

    try:
        now = prepare(run.asked).gathered
    except Refusal as refusal:
        yield Finding("total.changed", Severity.ERROR, str(refusal.problems[0]), rule, "Then recalculate.")
        return
    if figures(now) != figures(run.case.gathered):
        message = "One of the statements that it totals has changed since it was run."
        yield Finding("total.changed", Severity.ERROR, message, rule, "Recalculate it.")
    beside = Document.objects.filter(
        kind=Document.Kind.STATEMENT, filings__documents=statement.pk if statement else 0
    )
    together = set(beside.values_list("series", flat=True))
    for series in lead.terms_on(run.case.terms.effective).gathers or []:
        lines = [each for each in now if each.type == series]
        if not lines:
            day = long_date(run.case.terms.effective)
            message = f"No {series} rate is in effect on {day}, so the total has no line for it."
            yield _warning("total.no_line", message, f"Take it out of the terms, {_REASON}")
        elif not lines[0].is_filed and statement and series not in together:
            message = f"The total includes a {series} rate that is neither filed nor in this filing."
            yield Finding("total.unfiled", Severity.ERROR, message, rule, "File that one first.")
