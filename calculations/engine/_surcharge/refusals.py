"""Everything that stops a surcharge's calculation, found all at once."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from datetime import date

from calculations.engine._refusing import file_of, outside_limits
from calculations.engine._surcharge.case import TRUE_UP, Case, Group, Part, Terms
from calculations.engine._surcharge.declared import DERIVED, GROUP, PART, RECOVERY_MONTHS, TERMS
from calculations.engine._surcharge.months import earning_months, forecast_months
from calculations.engine._surcharge.sharing import is_allocated, version_on
from calculations.engine._to_rate import quantity_over
from calculations.engine.entries import Entries, Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.money import cents, total
from calculations.engine.months import iso_month, month_of
from filings._classes import OTHER_CLASSES, means_all
from filings.formats import figure, listed, long_date, month_name
from filings.names import folded
from filings.refusal import Problem


def problems_in_case(case: Case, *, rated: bool = True) -> Iterator[Problem | str]:
    """The ledger alone, which is not `rated`, needs no forecast and no effective date."""
    terms = case.terms
    yield from problems_in_terms(terms, rated=rated)
    for table in ("allocators", "costs", "collections", "interest"):
        yield from problems_in_table(table, getattr(case, table), terms)
    if RECOVERY_MONTHS.problem(terms.recovery_months):
        return  # nothing can be said of the months that are needed
    yield from _without_allocator(case, rated=rated)
    months = earning_months(terms) if rated else terms.period
    if case.interest and (absent := [iso_month(m) for m in months if not deposit_rate(case.interest, m)]):
        yield Problem(f"no interest rate is in force for {listed(absent)}.", file_of(case, "interest"))
    if rated:
        yield from _in_forecast(case)


def problems_in_terms(terms: Terms, *, rated: bool = True) -> Iterator[str]:
    yield from outside_limits(TERMS, terms)
    yield from _in_dates(terms, rated=rated)
    if terms.itemized and (terms.threshold is not None or terms.cap is not None):
        yield "An itemized charge cannot have a limit: it could not be said which line the limit cut."
    if not terms.groups:
        yield "The terms have no group of classes."
    for name in repeated(each.name for group in terms.groups for each in group.rates):
        yield f"Each group and derived rate needs a name of its own, and {name} is used twice."
    for name in repeated(terms.classes):
        groups = [group.name for group in terms.groups if folded(name) in map(folded, group.members)]
        yield f"Class {name} is listed more than once, in {listed(groups)}. A class belongs to one group."
    for name in filter(means_all, terms.classes if terms.classes[1:] else ()):
        yield f'Class "{name}" means every class, so the others would pay twice. Write "{OTHER_CLASSES}".'
    for name in repeated(part.name for part in terms.parts):
        yield f"Two parts are named {name}."
    for group in terms.groups:
        yield from _in_group(group)
    for part in terms.parts:
        yield from _in_part(part, terms)


def _in_dates(terms: Terms, *, rated: bool) -> Iterator[str]:
    if (terms.first is None) != (terms.last is None):
        yield "A period needs both its first month and its last."
    elif terms.first and terms.last and terms.last < terms.first:
        yield "The period ends before it begins."
    if rated and terms.last and month_of(terms.effective) <= terms.last:
        yield (
            f"The effective date, {long_date(terms.effective)}, must come after the period's last month, "
            f"{month_name(terms.last)}."
        )
    if rated and not terms.last and terms.gap_from and terms.effective < terms.gap_from:
        yield f"The opening balances stand at {long_date(terms.gap_from)}, which is after the effective date."


def _in_group(group: Group) -> Iterator[str]:
    yield from outside_limits(GROUP, group, f" of {group.name}")
    for each in group.derived:
        yield from outside_limits(DERIVED, each, f" of a rate derived from {group.name}")
    yield from (f"{each.name} has no class." for each in group.rates if not each.classes)
    if group.opening_lines and total(line.amount for line in group.opening_lines) != group.opening_balance:
        yield f"The opening lines of {group.name} do not add up to its opening balance."
    for rate in group.continuing:
        whose = f"A continuing rate of {group.name}"
        for name in (name for name in rate.classes if name not in group.classes):
            yield f"{whose} names class {name}, which is not in that group."
        yield from (f"{whose} names class {name} twice." for name in repeated(rate.classes))
        if rate.first and rate.through < rate.first:
            yield f"{whose} ends before it begins."


def _in_part(part: Part, terms: Terms) -> Iterator[str]:
    yield from outside_limits(PART, part, f" of part {part.name}")
    if part.group and part.allocator:
        yield f"Part {part.name} has both a group and an allocator. Give one of them."
    elif is_allocated(part, terms) and not part.allocator:
        yield f"Part {part.name} needs a group or an allocator, since there are several groups."
    if part.group and part.group not in (names := [group.name for group in terms.groups]):
        yield f"Part {part.name} names group {part.group}, which is unknown. The groups are {listed(names)}."
    if part.amount != cents(part.amount):
        yield f"The amount of part {part.name}, {part.amount}, has a fraction of a cent."
    if part.made_of and total(each.value for each in part.made_of) != part.amount:
        yield f"The instalments or forecast costs of part {part.name} do not add up to its amount."
    if terms.itemized and folded(part.name) == folded(TRUE_UP):
        yield f"An itemized charge has a line named {TRUE_UP} already, so no part can have that name."


def problems_in_table(table: str, entries: Sequence[Entry], terms: Terms) -> Iterator[Problem]:
    """What is wrong with a table taken alone, whichever months a calculation will use."""
    classes, parts = set(terms.classes), [part.name for part in terms.parts]
    for row in entries:
        if table in ("costs", "cost_forecast"):
            if row.label not in parts:
                known = f"The parts are {listed(parts)}." if parts else "The terms have no part."
                yield row.origin.problem(f"part {row.label} is unknown. {known}")
        elif table != "interest" and row.service_class not in classes:
            yield row.origin.problem(f"class {row.service_class} is in no group.")
        if table == "forecast" and row.value < 0:
            yield row.origin.problem(f"the quantity, {row.value}, is negative.")
    if table == "allocators":
        yield from problems_in_allocators(entries)
    elif table == "forecast":
        yield from _second_rows(entries, lambda row: f"{row.service_class} in {iso_month(row.month)}")
    elif table == "interest":
        yield from _second_rows(entries, lambda row: row.month)


def problems_in_allocators(entries: Sequence[Entry]) -> Iterator[Problem]:
    """It needs no terms, since an allocator serves any charge."""
    versions = defaultdict(list)
    for row in entries:
        versions[_version(row)].append(row)
        if row.value < 0:
            yield row.origin.problem(
                f"{_version(row)} gives {row.service_class} a negative percent, {row.value}."
            )
    yield from _second_rows(entries, lambda row: f"{row.service_class} in {_version(row)}")
    for name, rows in versions.items():
        if abs((whole := total(row.value for row in rows)) - 100) * 20 > 1:
            yield rows[0].origin.problem(
                f"the percents of {name} add up to {figure(whole, 2)}. They must come to 100, within 0.05."
            )


def _version(row: Entry) -> str:
    return f"allocator {row.label}" + ("" if row.month == date.min else f" from {long_date(row.month)}")


def _second_rows(entries: Iterable[Entry], key: Callable[[Entry], Hashable]) -> Iterator[Problem]:
    seen: dict[Hashable, Entry] = {}
    for row in entries:
        if first := seen.get(key(row)):
            where = f" The first is row {first.origin.row}." if first.origin.row else ""
            yield row.origin.problem(f"a second row for {key(row)}.{where}")
        seen.setdefault(key(row), row)


def _without_allocator(case: Case, *, rated: bool) -> Iterator[Problem]:
    terms, file = case.terms, file_of(case, "allocators")
    names = list(dict.fromkeys(row.label for row in case.allocators))
    months = {*terms.period, *(terms.gap if rated else ())}
    for part in (part for part in terms.parts if part.allocator and not part.group):
        if part.allocator not in names:
            known = f"The allocators are {listed(names)}." if names else "No allocator is given."
            yield Problem(
                f"part {part.name} names allocator {part.allocator}, which is unknown. {known}", file
            )
        elif is_allocated(part, terms):
            days = {row.month for row in case.costs if row.label == part.name and row.value} & months
            days |= {terms.effective} if rated and part.amount else set()
            if early := [day for day in days if not version_on(day, part.allocator, case)]:
                yield Problem(
                    f"allocator {part.allocator} has no version in force on {long_date(min(early))}, "
                    f"when part {part.name} must be shared.",
                    file,
                )


def _in_forecast(case: Case) -> Iterator[Problem]:
    terms, forecast, file = case.terms, Entries(case.forecast), file_of(case, "forecast")
    months = {
        m for group in terms.groups for name in group.classes for m in forecast_months(name, group, terms)
    }
    yield from problems_in_table("forecast", [row for row in case.forecast if row.month in months], terms)
    for group in terms.groups:
        for name in group.classes:
            needed = forecast_months(name, group, terms)
            if absent := [iso_month(month) for month in needed if not forecast.find(month, [name])]:
                yield Problem(f"class {name} has no forecast for {listed(absent)}.", file)
        rows = [row for month in terms.recovery for row in forecast.find(month, group.classes)]
        if rows and quantity_over(terms.recovery, forecast, group.classes) <= 0:
            yield rows[0].origin.problem(
                f"the forecast quantity of {group.name} over the recovery months is not above zero."
            )


def repeated(names: Iterable[str]) -> list[str]:
    """Names that differ only in how they are written are one name to a file's reader, and to billing."""
    names = list(names)
    uses = Counter(map(folded, names))
    return list({folded(name): name for name in reversed(names) if uses[folded(name)] > 1}.values())[::-1]
