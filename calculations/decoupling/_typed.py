"""An RDM Statement that is known only by the rows that it prints, as the ledger takes it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from calculations.decoupling._filed_statement import NO_END, FiledStatement, with_rates
from calculations.decoupling._roll import Roll
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.months import add_months, month_of
from calculations.engine.rdm.case import UNITS, Terms
from calculations.mechanisms.models import RateYear
from filings.names import folded
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.statements._lines import billable, means_all, unit_key

_Kind = tuple[int | None, str]  # a rate year, and annual or interim


@dataclass(frozen=True)
class Dropped:
    """An earlier rate that a statement, numbered `by`, names the class of and does not carry on."""

    statement: FiledStatement
    service_class: str
    by: int


def printed(number: int, effective: date, filed_on: date | None, rows: Sequence[Rate]) -> FiledStatement:
    """With every row, before it is known which are its own."""
    name, span = f"{STATEMENT_TYPE} Statement No. {number}", (effective, NO_END)
    return FiledStatement(name, number, None, "", *span, tuple(rows), None, issued=filed_on, is_printed=True)


def read(
    statement: FiledStatement, earlier: Sequence[tuple[FiledStatement, FiledStatement]], roll: Roll
) -> tuple[list[FiledStatement], list[Dropped]]:
    """What it prints is all that its classes pay. A row that no earlier rate agrees with is its own.

    Each of `earlier` is a statement as it was issued, and as it stood.
    """
    rows = [_in_our_words(row, roll) for row in billable(statement.rates)]
    own = [(place, name) for place, row in enumerate(rows) for name in row.classes]
    named, dropped = {name for _, name in own}, []
    inherited: dict[tuple[int, str], _Kind] = {}  # by a carried rate whose dates it changes
    for issued, rate, name in _earlier_rates(statement.starts, earlier):
        alike = [
            (place, its_class)
            for place, its_class in own
            if rows[place].continuing
            and (its_class, rows[place].unit, rows[place].rate) == (name, rate.unit, rate.rate)
        ]
        if match := next((x for x in alike if _has_its_dates(rows[x[0]], rate, statement.starts)), None):
            own.remove(match)
        elif name in named:
            dropped.append(Dropped(issued, name, statement.number or 0))
            inherited = dict.fromkeys(alike, (issued.rate_year, issued.kind)) | inherited

    carries_on = any(row.continuing for row in rows)
    parts: dict[tuple[int | None, _Kind], dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for place, name in own:
        mechanism = roll.classes.get(folded(name), (name, None))[1]
        years = [year for year in roll.years if year.mechanism_id == mechanism]
        kind = inherited.get((place, name)) or _kind_of(rows[place], years, roll, carries_on=carries_on)
        parts[mechanism, kind][place].append(name)
    statements = []
    for (mechanism, (year, kind_name)), classes in parts.items():
        rates = [replace(rows[at], classes=tuple(names), continuing=False) for at, names in classes.items()]
        part = replace(statement, rate_year=year, kind=kind_name, mechanism=mechanism)
        statements.append(with_rates(replace(part, starts=min(x.starts for x in rates)), rates))
    return statements, dropped


def _has_its_dates(row: Rate, rate: Rate, effective: date) -> bool:
    return row.starts <= max(effective, rate.starts) and row.ends in (None, rate.ends)


def _in_our_words(row: Rate, roll: Roll) -> Rate:
    units = (*UNITS, *(rate.unit for group in roll.groups for rate in group.for_engine.rates))
    unit = next((each for each in units if unit_key(each) == unit_key(row.unit)), row.unit)
    if all(map(means_all, row.classes)) and roll.classes:
        row = replace(row, classes=tuple(name for name, _ in roll.classes.values()))
    return replace(roll.in_own_names(row), unit=unit)


def _earlier_rates(
    effective: date, earlier: Sequence[tuple[FiledStatement, FiledStatement]]
) -> Iterator[tuple[FiledStatement, Rate, str]]:
    """The latest first, since it may have replaced an equal one."""
    for issued, stood in sorted(earlier, key=lambda each: each[0].starts, reverse=True):
        live = (rate for rate in stood.rates if (rate.ends or NO_END) >= effective)
        yield from ((issued, rate, name) for rate in live for name in rate.classes)


def _kind_of(row: Rate, years: Sequence[RateYear], roll: Roll, *, carries_on: bool) -> _Kind:
    """An annual rate runs for its months of recovery, or up to the next annual one. Others are interims."""
    starts, ends = month_of(row.starts), row.ends or NO_END
    months = roll.recovery_months(years[0].mechanism_id, starts) if years else Terms.recovery_months
    effectives = [day for year in years for day in (year.effective, add_months(year.effective, months))]
    until_the_next = ends + ONE_DAY in effectives
    is_beside_another = row.ends is None and carries_on and starts not in map(month_of, effectives)
    over = [x.pk for x in years if x.last < starts < add_months(x.effective, months)]
    # Where recovery is short, an interim can be as long. An annual rate then also starts when one is due.
    due = {month_of(day) for year in years for day in (year.effective, add_months(year.effective, -months))}
    is_due = months >= Terms.recovery_months or starts in due or starts in map(month_of, effectives)
    if ends + ONE_DAY >= add_months(starts, months) and is_due and not (row.continuing or is_beside_another):
        return (over[-1] if over else None), "annual"
    if until_the_next and (row.continuing or not carries_on):
        recovered = [x.pk for x in years if month_of(x.effective) <= starts < add_months(x.effective, months)]
        return (recovered[-1] if recovered else None), "annual"
    # The trigger can be met in a year's last months, so an interim can start early in the next.
    open_years = [x.pk for x in years if x.first < starts <= add_months(x.last, 1) and x.last <= ends]
    return (open_years[-1] if open_years and not row.continuing else None), "interim"
