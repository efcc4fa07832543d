"""Setting up the charge, saving a month's worksheet, and calculating it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import BinaryIO

import msgspec

from calculations.engine.gas.cost import supply_charge
from calculations.engine.months import month_of
from calculations.inputs.changes import mark_changed
from calculations.runs.services import start_run
from calculations.supply.inputs import INCENTIVES, Inputs
from calculations.supply.method import SupplyCharge
from calculations.supply.models import GasSupply, SupplyTerms, Worksheet
from calculations.supply.preparing import Preparer
from calculations.supply.purchases import MOST_PURCHASES, TOO_MANY, read_purchases
from filings.audit.log import STALE_FORM, change, record, save_record, save_valid
from filings.audit.seals import seal
from filings.formats import month_name
from filings.jobs.models import Job
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User

LONGEST_NAME = 100


def save_supply(*, by: User, supply: GasSupply) -> GasSupply:
    with change(by, Role.ANALYST):
        same = GasSupply.objects.filter(schedule=supply.schedule)
        if supply.pk and not same.filter(pk=supply.pk).exists():
            raise Refusal("A Gas Supply Charge keeps its schedule.")
        if same.exclude(pk=supply.pk).exists():
            raise Refusal(f"{supply.schedule} already has a Gas Supply Charge.")
        save_record(by, supply)
        mark_changed(supply, by)
    return supply


def save_terms(*, by: User, terms: SupplyTerms) -> SupplyTerms:
    with change(by, Role.ANALYST):
        save_record(by, terms, about=terms.supply)
        mark_changed(terms.supply, by)
    return terms


def save_worksheet(
    *,
    by: User,
    supply: GasSupply,
    month: date,
    inputs: Inputs,
    actual: bool = False,
    after_version: int | None = None,
    file: BinaryIO | None = None,
    file_name: str = "",
) -> Worksheet:
    """A new version, unless nothing differs. A `file` of purchases takes the place of those in `inputs`."""
    by.require(Role.ANALYST)
    read = read_purchases(supply, file, file_name, inputs.purchases) if file else None
    if read:
        inputs = replace(inputs, purchases=read.rows)
    refuse_any(_problems(inputs, month))
    with change(by, Role.ANALYST):
        prepare = Preparer(supply)
        if actual:
            prepare.first_statement(month)
        latest = prepare.latest(month, actual)
        version = latest.version if latest else 0
        if after_version not in (None, version):
            raise Refusal(STALE_FORM)
        if latest and not file:
            inputs = _with_origins(inputs, latest.inputs)
        if latest and inputs == latest.inputs:
            return latest
        worksheet = Worksheet(
            supply=supply,
            month=month,
            actual=actual,
            version=version + 1,
            stored_inputs=msgspec.to_builtins(inputs),
            file=read.stored.keep() if read else None,
            file_name=file_name[-255:],
            by=by,
        )
        save_valid(worksheet)
        record(by, "worksheet.saved", supply, f"Saved {worksheet}.", sealed=seal(worksheet))
        mark_changed(supply, by)
    return worksheet


def calculate(*, by: User, supply: GasSupply, month: date, actual: bool = False) -> Job:
    """With `actual`, the replacement: refused unless both of the leaf's conditions hold."""
    with change(by, Role.ANALYST):
        asked = {"month": month.isoformat(), "actual": actual}
        prepared = Preparer(supply)(asked)
        refuse_any(
            each.message for each in prepared.conditions(supply_charge(prepared.case)) if not each.holds
        )
        back = supply.worksheet_url(month, actual)
        return start_run(by=by, subject=supply, method=SupplyCharge.key, asked=asked, back_url=back)


def _with_origins(inputs: Inputs, earlier: Inputs) -> Inputs:
    """A row that came from a file still traces to it, for as long as nobody types over it."""
    unclaimed, rows = list(earlier.purchases), []
    for row in inputs.purchases:
        same = next((each for each in unclaimed if replace(each, origin=row.origin) == row), None)
        if same:
            unclaimed.remove(same)
        rows.append(same or row)
    return replace(inputs, purchases=tuple(rows))


def _problems(inputs: Inputs, month: date) -> Iterator[str]:
    if month_of(inputs.effective) != month:
        yield f"The charge for {month_name(month)} must take effect in that month."
    if inputs.forecast_from.day != 1:
        yield "The forecast starts on the first day of a month."
    if len(inputs.purchases) > MOST_PURCHASES:
        yield TOO_MANY
    names = [name for each in inputs.purchases for name in (each.supplier, each.charge)]
    if not all(0 < len(name) <= LONGEST_NAME for name in (*names, *(each.name for each in inputs.additions))):
        yield f"Each supplier, charge and credit needs a name of up to {LONGEST_NAME} characters."
    lines = [each.line for each in inputs.savings]
    if len(set(lines) & INCENTIVES.keys()) < len(lines):
        yield f"Each saving is for a different one of these lines: {', '.join(INCENTIVES)}."
