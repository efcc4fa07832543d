"""What to know before the mechanism is created, and its creation: all of it, or none."""

import hashlib
import json
from collections.abc import Iterator

from calculations.decoupling import proposals
from calculations.decoupling._opening import TO_RECOVER
from calculations.decoupling.models import OpeningEntry, RecordedStatement
from calculations.engine.entries import Entry
from calculations.engine.money import total
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.inputs import services as inputs
from calculations.inputs._workbooks import store_workbook
from calculations.intake._cautions import few
from calculations.intake.table import Table
from calculations.mechanisms import services
from calculations.mechanisms.models import Mechanism, RateYear, Terms
from filings.audit.log import change
from filings.formats import dollars, figure, listed, long_date, month_name
from filings.notice.calendar import ONE_DAY
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.tariff.services import save_company, save_schedule
from rdm_site._setting_up.guesses import totals_by_group
from rdm_site._setting_up.models import SetUp
from rdm_site._setting_up.needs import spans
from rdm_site._setting_up.plan import Plan

_FAR = 10  # times the largest or the least of a class's other months


def digest(set_up: SetUp) -> str:
    """Of the answers that were checked."""
    state = json.dumps([set_up.pk, set_up.recipes, set_up.answers], sort_keys=True).encode()
    return hashlib.sha256(state + bytes(set_up.content)).hexdigest()


def tables_of(plan: Plan) -> list[tuple[str, Table]]:
    """Each with where it comes from."""
    read = [(x.name or plan.workbook.name, table) for x in plan.workbook.sheets for table in x.tables]
    return read + [("Typed", file.table) for file in plan.typed]


def problems(plan: Plan) -> list[str]:
    return [
        f"{sheet.name}: {each.cause}".lstrip(": ")
        for sheet in plan.workbook.sheets
        for each in sheet.problems
    ]


def warnings(plan: Plan) -> Iterator[str]:
    yield from (f"{source}: {text}" for source, table in tables_of(plan) for text in table.warnings)
    yield from plan.workbook.unread
    has_customers = "customers" in plan.found.cells
    if has_customers and plan.terms.basis != Terms.Basis.PER_CUSTOMER:
        yield "The workbook has customer counts, but this preset's targets are not per customer."
    yield from _against_the_targets(plan)
    yield from _typed_out_of_scale(plan)
    yield from _old_deposit_rate(plan)
    if not plan.filed:
        if plan.found.statement:
            yield "The workbook has a last statement or balances, and you answered that none was filed."
        return
    collected = _entries(plan, "rdm_billed", "collections")
    if plan.opens_late:
        yield from _late_opening(plan, collected)
    yield from _against_the_workbook(plan, collected)
    rates, balances = plan.by_group("rate"), plan.by_group("balance")
    if opposed := [name for name in rates if rates[name] * balances[name] < 0]:
        yield f"The rate and the balance of {listed(opposed)} have opposite signs. Check both."
    yield from _against_the_rates(plan, collected)


def _entries(plan: Plan, *names: str) -> list[Entry]:
    return [entry for _, table in tables_of(plan) if table.columns.name in names for entry in table.entries()]


def _against_the_targets(plan: Plan) -> Iterator[str]:
    """The wrong basis, or one sheet in thousands, is far easier to put right before anything is created."""
    per_customer = plan.terms.basis == Terms.Basis.PER_CUSTOMER
    targets = {(x.month, x.service_class): x.value for x in _entries(plan, "targets")}
    if per_customer:
        counts = {(x.month, x.service_class): x.value for x in _entries(plan, "customers")}
        targets = {cell: target * counts[cell] for cell, target in targets.items() if cell in counts}
    billed = [
        x
        for x in _entries(plan, "billed")
        if x.label in plan.terms.counted and (x.month, x.service_class) in targets
    ]
    actual = total(x.value for x in billed)
    allowed = total(targets[cell] for cell in {(x.month, x.service_class) for x in billed})
    if 2 * actual < allowed or 2 * allowed < actual:
        basis = "per customer" if per_customer else "for the whole class"
        yield (
            f"Revenue is {dollars(actual)}, against targets of {dollars(allowed)} for the same months. "
            f"This preset takes each target as dollars {basis}. "
            "Check the preset, and the scale of each sheet."
        )


def _typed_out_of_scale(plan: Plan) -> Iterator[str]:
    """Such as MWh pasted beside a forecast that was converted to kWh."""
    for table in (
        each.table for each in plan.typed if each.table.columns.name in ("forecast", "targets", "billed")
    ):
        typed, far = table.entries(), []
        loaded = [x for x in _entries(plan, table.columns.name) if x not in typed and x.value]
        for name in dict.fromkeys(x.service_class for x in typed):
            if sizes := [abs(x.value) for x in loaded if x.service_class == name]:
                own = (x for x in typed if x.service_class == name)
                far += [x for x in own if not min(sizes) / _FAR <= x.value <= max(sizes) * _FAR]
        if far:
            cells = few(f"{figure(x.value)} for {x.service_class} in {month_name(x.month)}" for x in far)
            yield (
                f"{table.columns.title}: what was typed is far from the workbook's other months: {cells}. "
                "Check the unit and the rows."
            )


def _old_deposit_rate(plan: Plan) -> Iterator[str]:
    latest = max((x.month for x in _entries(plan, "interest")), default=None)
    if latest and latest.year < plan.year.last.year:
        yield (
            f"The latest deposit rate is from {long_date(latest)}, and is used for {plan.year.last.year} "
            "too. Check that the Commission has not set another."
        )


def _against_the_rates(plan: Plan, collected: list[Entry]) -> Iterator[str]:
    """A ledger has collections as credits, and nothing else would show that they need reversing."""
    first, rates = month_of(plan.filed["effective"]), plan.by_group("rate")
    billed = [x for x in collected if first <= x.month <= plan.filed["last_month"]]
    sums = {
        each.name: total(x.value for x in billed if x.service_class in each.classes) for each in plan.groups
    }
    if opposed := [name for name in rates if rates[name] * sums[name] < 0]:
        yield (
            f"The rate and the collections of {listed(opposed)} have opposite signs. What a surcharge "
            "collects is positive. If the sheet has a ledger's signs, reverse them."
        )


def _late_opening(plan: Plan, collected: list[Entry]) -> Iterator[str]:
    before = months_through(plan.year.first, add_months(plan.filed["effective"], -1))
    yield (
        f"The balances are dated {long_date(plan.filed['balances_on'])}, and the ledger opens with them on "
        f"{long_date(plan.year.first)}. So they earn interest for {spans(before)}, which they may hold "
        "already, and what earlier rates collected then is not trued up. The ledger's own balances at "
        f"{long_date(plan.year.first - ONE_DAY)} would be exact."
    )
    if early := sorted({entry.month for entry in collected if entry.value and entry.month in before}):
        yield f"Collections are loaded for {spans(early)}. The balances allow for them: they count twice."


def _against_the_workbook(plan: Plan, collected: list[Entry]) -> Iterator[str]:
    """The months' collections, against the total that the last statement's sheet has."""
    column = plan.found.statement and plan.found.statement.only("collected")
    if not column or not collected:
        return
    first, last = month_of(plan.filed["effective"]), column.day or last_day(plan.year.last)
    for name, stated in totals_by_group(column.figures, plan).items():
        classes = next(group.classes for group in plan.groups if group.name == name)
        loaded = total(x.value for x in collected if x.service_class in classes and first <= x.month <= last)
        if abs(loaded - stated) >= 1:
            yield f"{name} has {dollars(loaded)} by month, but “{column.heading}” is {dollars(stated)}."


def finish(*, by: User, plan: Plan, seen: str) -> RateYear:
    """The answers go in the same transaction, so a form that is sent again creates nothing."""
    refuse_any(problems(plan))
    tables, schedule = tables_of(plan), plan.schedule
    with change(by, Role.ANALYST):
        current = SetUp.objects.filter(pk=plan.set_up.pk).first()
        if current is None or not digest(current) == digest(plan.set_up) == seen:
            raise Refusal("The answers have changed since this page was shown. Check them again.")
        current.delete()
        if schedule.pk is None:
            company = schedule.company
            schedule.company = company if company.pk else save_company(by=by, company=company)
            save_schedule(by=by, schedule=schedule)
        mechanism = Mechanism(schedule=schedule, name=plan.answers("leaf")["name"])
        plan.terms.mechanism = plan.year.mechanism = services.save_mechanism(by=by, mechanism=mechanism)
        services.add_terms(by=by, terms=plan.terms, groups=plan.groups)
        services.save_part(by=by, part=plan.year)
        for _, table in tables:
            inputs._check(mechanism, table.columns.name, table.entries())
        store_workbook(by=by, subject=mechanism, workbook=plan.workbook)
        for file in plan.typed:
            inputs.confirm_upload(by=by, upload=inputs.store_upload(by=by, subject=mechanism, file=file))
        if plan.filed:
            _propose_what_was_filed(by, plan, mechanism)
    return plan.year


def _propose_what_was_filed(by: User, plan: Plan, mechanism: Mechanism) -> None:
    filed, day = plan.filed, long_date(plan.filed["balances_on"])
    source = f"set-up, with {plan.set_up.name[-100:]}"
    rates, balances = (
        {name: f"{x:f}" for name, x in plan.by_group(what).items()} for what in ("rate", "balance")
    )
    statement = RecordedStatement(
        mechanism=mechanism,
        figures=rates,
        evidence=source,
        number=filed["number"],
        effective=filed["effective"],
        last_month=month_of(filed["last_month"]),
    )
    proposals.propose(by=by, proposal=statement)
    what = f"the balances at {day}"
    if plan.opens_late:
        what = f"{TO_RECOVER} at {day}, in place of the ledger's balances at the rate year's start"
    opening = OpeningEntry(
        mechanism=mechanism, rate_year=plan.year, figures=balances, evidence=f"{what} ({source})"
    )
    proposals.propose(by=by, proposal=opening)
