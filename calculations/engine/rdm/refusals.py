"""Everything that stops a reconciliation, found all at once."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from calculations.engine import _refusing
from calculations.engine.entries import Entries, Entry
from calculations.engine.interest import deposit_rate
from calculations.engine.money import total
from calculations.engine.months import add_months, iso_month
from calculations.engine.rdm._continuing import months_with_targets, payers, rates_expected
from calculations.engine.rdm._declared import DERIVED, GROUP, TERMS
from calculations.engine.rdm.case import ACCOUNTS, CURRENT, Adjustment, Case, Group, Terms, Topic
from calculations.engine.rdm.result import Period
from filings.formats import _in_words, listed, month_name
from filings.refusal import Problem

SHARED_TRIGGER = "Mechanisms that are measured together are tested over all groups, on the target to date."


def problems_in_terms(terms: Terms) -> Iterator[str]:
    if terms.last < terms.first:
        yield "The rate year ends before it begins."
    if not terms.groups:
        yield "The terms have no group of classes."
    if not terms.counted:
        yield "The terms count no charge toward the target."
    for name in _repeated(group.name for group in terms.groups):
        yield f"Two groups are named {name}."
    names = {group.name for group in terms.groups}
    derived = [each.name for group in terms.groups for each in group.derived]
    for name in _repeated([*names, *derived]):
        yield f"A derived rate needs a name of its own, and {name} is used twice."
    for name in _repeated(terms.classes):
        groups = [group.name for group in terms.groups if name in group.members]
        yield f"Class {name} is listed more than once, in {listed(groups)}. A class belongs to one group."
    for name in sorted(set(terms.counted) & set(terms.excluded)):
        yield f"The charge type “{_in_words(name)}” is both counted and excluded."
    for group in terms.groups:
        if not group.classes:
            yield f"Group {group.name} has no class."
        if group.opening_lines and total(x.amount for x in group.opening_lines) != group.opening_balance:
            yield f"The opening lines of {group.name} do not add up to its opening balance."
        yield from _problems_in_group_options(group, names)
    yield from _problems_in_options(terms)


def _problems_in_group_options(group: Group, names: Collection[str]) -> Iterator[str]:
    for name in (name for rate in group.continuing for name in rate.classes if name not in group.classes):
        yield f"A continuing rate of {group.name} names class {name}, which is not in that group."
    for name in (name for rate in group.continuing for name in _repeated(rate.classes)):
        yield f"A continuing rate of {group.name} names class {name} twice."
    yield from _refusing.outside_limits(
        (x for x in GROUP if x.rare or x.kind == "unit"), group, f" of {group.name}"
    )
    for each in group.derived:
        yield from _refusing.outside_limits(DERIVED, each, f" of a rate derived from {group.name}")
        if not each.classes:
            yield f"The derived rate {each.name} has no class."
    if group.excess_to and group.cap_percent is None:
        yield f"{group.name} has no cap, so it has no excess to pass to {group.excess_to}."
    if group.excess_to and (group.excess_to not in names or group.excess_to == group.name):
        yield f"The excess of {group.name} must pass to another group, and {group.excess_to} is none."


def _problems_in_options(terms: Terms) -> Iterator[str]:
    yield from _refusing.outside_limits((term for term in TERMS if term.rare), terms)
    if terms.tests_whole_year and terms.per_customer:
        yield "A trigger can be tested against the whole year's target on the revenue basis only."
    if terms.interim and terms.interim.shared and (terms.tests_whole_year or terms.tests_each_group):
        yield SHARED_TRIGGER
    if not 0 <= terms.interest.tax_percent <= 100:
        yield f"The tax percent, {terms.interest.tax_percent}, is not between 0 and 100."
    if (interim := terms.interim) and not interim.shared:
        # Without its threshold a rule would never be met, and nobody would be told.
        measures = {"percent": ["percent"], "either": ["amount", "percent"]}.get(interim.rule, ["amount"])
        if all(getattr(interim, measure) is None for measure in measures):
            yield f"The interim rule is {interim.rule}, but the terms give no {' or '.join(measures)}."
    for span in terms.spans:
        if span.name not in terms.classes:
            yield f"Class {span.name} has opening or closing dates, and is in no group."
        if span.first and span.last and span.last < span.first:
            yield f"Class {span.name} closes before it opens."
    for topic, _ in terms.clauses:
        if topic not in tuple(Topic):
            yield f"Clause topic {topic} is unknown. The topics are {listed(Topic)}."


def problems_in_table(table: str, entries: Iterable[Entry], terms: Terms) -> Iterator[Problem]:
    """What is wrong with rows taken one by one, whichever months a calculation will use."""
    classes = set(terms.classes)
    seen: dict[tuple[date, str], Entry] = {}
    for entry in entries:
        if table != "interest" and entry.service_class not in classes:
            yield entry.origin.problem(f"class {entry.service_class} is in no group.")
        if cause := _fault(table, entry, terms):
            yield entry.origin.problem(cause)
        if table in {"targets", "customers", "forecast", "interest"}:
            first = seen.setdefault((entry.month, entry.service_class), entry)
            if first is not entry:
                key = (
                    entry.month
                    if table == "interest"
                    else f"{entry.service_class} in {iso_month(entry.month)}"
                )
                where = f" The first is row {first.origin.row}." if first.origin.row else ""
                yield entry.origin.problem(f"a second row for {key}.{where}")


def problems_in_inputs(
    whole: Case, case: Case, period: Period, *, unrated: Collection[Group] = ()
) -> Iterator[Problem]:
    """`case` is the part of `whole` that is in scope. Groups that get no rate need no forecast."""
    terms = case.terms
    for table in ("targets", "billed", "customers", "forecast", "interest", "collections", "adjustments"):
        yield from problems_in_table(table, getattr(case, table), terms)

    def missing(table: str, what: str, name: str, months: Iterable[date]) -> Iterator[Problem]:
        labels = terms.counted if table == "billed" else ("",)
        months = (month for month in months if terms.is_open(name, month))
        if absent := [iso_month(month) for month in months if not index[table].find(month, [name], labels)]:
            yield Problem(
                f"class {name} has no {what} for {listed(absent)}.", _refusing.file_of(whole, table)
            )

    index = {table: Entries(getattr(case, table)) for table in ("targets", "billed", "customers", "forecast")}
    targeted = {entry.service_class for entry in case.targets}
    for group in terms.groups:
        for name in group.members:
            # A class that pays a derived rate needs no rows, but a target per customer needs its customers.
            if name in group.classes:
                yield from missing("billed", "counted revenue", name, period.target_months)
            elif not (terms.per_customer and name in targeted):
                continue
            yield from missing("targets", "target", name, months_with_targets(terms, period))
            is_rated = name in group.classes and group not in unrated
            yield from missing(
                "forecast", "forecast", name, _forecast_needed(name, group, period) if is_rated else ()
            )
            yield from missing(
                "customers", "customer count", name, period.target_months if terms.per_customer else ()
            )
        if group in unrated:
            continue
        rows = [row for month in period.recovery for row in index["forecast"].find(month, group.classes)]
        if period.recovery and not any(terms.is_open(n, m) for n in group.classes for m in period.recovery):
            yield Problem(f"Every class of {group.name} has closed, so another group must take its balance.")
        elif rows and total(row.value for row in rows) <= 0:
            yield rows[0].origin.problem(
                f"the forecast quantity of {group.name} over the recovery months is not above zero."
            )
    if absent := [iso_month(month) for month in period.months if not deposit_rate(case.interest, month)]:
        yield Problem(
            f"no interest rate is in force for {listed(absent)}.", _refusing.file_of(whole, "interest")
        )


def _forecast_needed(name: str, group: Group, period: Period) -> Iterator[date]:
    for month in period.gap:
        if any(name in payers(rate, group) for rate in rates_expected(group, period, month)):
            yield month
    yield from period.recovery


def problems_with_interim(case: Case, trigger_month: date | None, through: date) -> Iterator[Problem]:
    """3.g: an interim needs its trigger, and is limited to one in a rate year."""
    if trigger_month is None:
        yield Problem(
            f"No interim adjustment is allowed: the trigger is not met through {month_name(through)}."
        )
    if case.terms.interim and case.terms.interim.once_a_year:
        collected = [entry for entry in case.collections if entry.label == CURRENT and entry.value]
        if collected:
            yield collected[0].origin.problem(
                "current collections show that this rate year has had its interim adjustment, "
                "and the terms allow only one."
            )


def _fault(table: str, entry: Entry, terms: Terms) -> str | None:
    if table == "billed" and entry.label not in terms.counted + terms.excluded:
        return f"charge type {entry.label} is neither counted nor excluded."
    if table == "collections" and entry.label not in ACCOUNTS:
        return f"account {entry.label} is unknown. Use current or prior."
    if table == "forecast" and entry.value < 0:
        return f"the quantity, {entry.value}, is not above zero."
    if table == "customers" and entry.value < 0:
        return f"the number of customers, {entry.value}, is negative."
    return _adjustment_fault(entry, terms) if table == "adjustments" else None


def _adjustment_fault(entry: Entry, terms: Terms) -> str | None:
    """3.d and 3.e: outage credits and proration only add to revenue, proration in the first two months."""
    if entry.label not in tuple(Adjustment):
        return f"kind {entry.label} is unknown. The kinds are {_in_words(listed(Adjustment))}."
    if entry.label in (Adjustment.PRORATION, Adjustment.OUTAGE_CREDIT) and entry.value < 0:
        return f"{_in_words(entry.label)} cannot be negative."
    if entry.label == Adjustment.PRORATION and add_months(terms.first, 1) < entry.month <= terms.last:
        return f"proration belongs to the first two months of the rate year, not {iso_month(entry.month)}."
    return None


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
