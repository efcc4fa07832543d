"""What one statement or order set for one mechanism, and how a later one replaces it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from calculations.engine.months import last_day
from calculations.engine.rdm._continuing import gets_interim
from calculations.engine.rdm.case import Group, Terms
from calculations.engine.rdm.result import GroupResult, Period
from calculations.mechanisms.models import RateYear
from calculations.runs.models import Run
from filings.formats import listed
from filings.notice.calendar import ONE_DAY
from filings.printing.statement import Rate
from filings.statements._record import cut_to

NO_END = date(9000, 12, 31)  # of a rate that was typed in without one; far enough from date.max to add to


@dataclass(frozen=True)
class FiledStatement:
    name: str
    number: int | None
    rate_year: int | None  # None for a year before the books begin
    kind: str
    starts: date
    ends: date
    rates: tuple[Rate, ...]  # the new ones, with the dates between which they are billed
    run: Run | None
    is_ordered: bool = False
    mechanism: int | None = None  # None for classes that no mechanism has
    issued: date | None = None  # the day of its filing or order, where that is known
    at: datetime | None = None  # when it was calculated or entered, which orders two of one day
    is_printed: bool = False  # known by its rows, which themselves say which earlier rates go on

    def cut_to(self, starts: date, ends: date) -> "FiledStatement":
        rates = tuple(replace(rate, starts=starts, ends=ends) for rate in self.rates if starts <= ends)
        return replace(self, starts=starts, ends=ends, rates=rates)

    def rate_for(self, group: Group) -> Rate | None:
        """The one rate that it bills the whole group, which may have been renamed or split since."""
        rates = [rate for rate in self.rates if set(rate.classes) & set(group.classes)]
        if len(rates) != 1 or rates[0].unit != group.unit:
            return None
        return rates[0] if set(group.classes) <= set(rates[0].classes) else None

    def unmatched(self, groups: Sequence[Group]) -> Iterator[Rate]:
        """Its rates, for those of their classes that are in no group that it bills whole."""
        names = {group.name for group in groups}
        for rate in self.rates:
            carried = {name for group in groups if self.rate_for(group) == rate for name in group.classes}
            if left := tuple(name for name in rate.classes if name not in carried):
                # Under a group's own name it would be printed, and added up, as that whole group's.
                label = f"{rate.label} ({listed(left)} only)" if rate.label in names else rate.label
                yield replace(rate, label=label, classes=left)


def with_rates(statement: FiledStatement, rates: Iterable[Rate | None]) -> FiledStatement:
    """One that has none left stays on the record, as it still settled its rate year."""
    kept = tuple(rate for rate in rates if rate and rate.classes)
    ends = max((rate.ends or NO_END for rate in kept), default=statement.starts - ONE_DAY)
    return replace(statement, rates=kept, ends=ends)


def ended(statement: FiledStatement, day: date, classes: Collection[str] | None = None) -> FiledStatement:
    """With nothing billed from `day`: to those classes, or to any."""
    rates: list[Rate | None] = []
    for rate in statement.rates:
        if rate.ends and rate.ends < day:
            rates.append(rate)
            continue
        named = tuple(name for name in rate.classes if classes is None or name in classes)
        rates.append(cut_to(replace(rate, classes=named), (date.min, day - ONE_DAY)))
        rates.append(replace(rate, classes=tuple(name for name in rate.classes if name not in named)))
    return with_rates(statement, rates)


def follows(new: FiledStatement, old: FiledStatement) -> bool:
    """Whether it was issued later, whichever of the two starts first."""
    if new.number and old.number:
        return new.number > old.number
    one, other = (x.issued or (x.starts if x.is_ordered else None) for x in (new, old))
    if one and other and one != other:
        return one > other
    if not (one and other) and new.starts != old.starts:
        return new.starts > old.starts
    if new.at and old.at and ((one and other) or new.number == old.number):
        return new.at > old.at
    return new.number is None and old.number is not None


def given_way(old: FiledStatement, new: FiledStatement) -> FiledStatement:
    """For good; but an order that sets rates until a suspended one begins only holds it back."""
    kept = ended(old, new.starts, classes_of(new))
    is_temporary = new.starts < old.starts and (new.is_ordered or new.ends < old.starts)
    if not is_temporary or new.ends >= old.ends:
        return kept
    named = (replace(x, classes=tuple(n for n in x.classes if n in classes_of(new))) for x in old.rates)
    return with_rates(old, [*kept.rates, *(cut_to(x, (new.ends + ONE_DAY, None)) for x in named)])


def replaces(new: FiledStatement, old: FiledStatement) -> bool:
    """A rate year has one rate of each kind. A rate with no end gives way to the next annual one."""
    if new.mechanism != old.mechanism or new.is_printed:
        return False
    if old.ends == NO_END and new.kind == "annual":
        return True
    # Before the books begin, statements that end in different months may be of different years.
    is_comparable = old.rate_year is not None or new.ends == old.ends or new.is_ordered
    return (new.rate_year, new.kind) == (old.rate_year, old.kind) and is_comparable


def unit_billed(statements: Iterable[FiledStatement], service_class: str, month: date) -> str:
    """Of a class's latest rate to start by the month's end. Empty if it has had none."""
    rates = (rate for each in statements for rate in each.rates if service_class in rate.classes)
    begun = [rate for rate in rates if rate.starts <= last_day(month)]
    return max(begun, key=lambda rate: rate.starts).unit if begun else ""


def classes_of(statement: FiledStatement) -> set[str]:
    return {name for rate in statement.rates for name in rate.classes}


def as_proposed(
    year: RateYear, terms: Terms, period: Period, results: Iterable[GroupResult] = ()
) -> FiledStatement:
    """A run's statement, as far as what it would replace depends on it.

    An interim replaces nothing in a group whose `results` give it no rate.
    """
    left_out = {x for each in results if not gets_interim(each, terms) for x in each.group.members}
    classes = tuple(x for x in terms.classes if period.kind != "interim" or x not in left_out)
    span = period.starts or NO_END, period.until or NO_END
    rates = (Rate("", classes, "", Decimal(0), *span),)
    return FiledStatement("", None, year.pk, period.kind, *span, rates, None, mechanism=year.mechanism_id)


def once_filed(statements: Iterable[FiledStatement], new: FiledStatement) -> list[FiledStatement]:
    """The others, as they would stand with `new` filed after them."""
    return [given_way(old, new) if replaces(new, old) else old for old in statements]
