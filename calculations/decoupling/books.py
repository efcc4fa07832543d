"""All that is known of a mechanism, read once, from which any of its rate years can be put to the engine."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter

from django.db.models import Q

from calculations.decoupling._classes import Classes
from calculations.decoupling._collected import collected, later_upload_wins
from calculations.decoupling.filed import FiledStatement, filed_statements
from calculations.engine.entries import Entry, Origin
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.engine.rdm import modified
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.reconcile import reconcile
from calculations.inputs._current import current_rows
from calculations.inputs.models import InputRow
from calculations.mechanisms.models import Mechanism, Migration, ModificationTest, RateYear, Terms
from calculations.mechanisms.translation import adjustment_entry, engine_terms, migration_entries
from filings.audit._remembering import Moment
from filings.formats import long_date
from filings.notice.calendar import today
from filings.refusal import Refusal

_MONTH = attrgetter("month")


@dataclass(frozen=True)
class Year:
    """A rate year's own inputs up to a month, with nothing yet carried in from earlier years."""

    case: Case
    terms: Terms
    through: date
    comparison: modified.Comparison | None = None


class Books:
    def __init__(self, mechanism: Mechanism, *, only: RateYear | None = None) -> None:
        """With `only`, the rows that have no bearing on that one year are not read."""
        self.mechanism = mechanism
        self._only = only
        self.all_terms = list(mechanism.terms.standing())
        self._classes = Classes(mechanism, self.all_terms)
        self._failed: dict[int, list[str]] = {}
        self.years = list(mechanism.rate_years.select_related("modification_test", "reinstatement"))

    @cached_property
    def tables(self) -> dict[str, list[Entry]]:
        if (year := self._only) is None:
            return later_upload_wins(self.mechanism, current_rows(self.mechanism.pk))
        lasting = ["interest", "adjustments"]
        if any(terms.targets_repeat for terms in self.all_terms):
            lasting += ["targets", "modified_targets"]
        ahead = Q(upload__table="forecast", month__gt=year.last)
        wanted = Q(month__range=(year.first, year.last)) | ahead | Q(upload__table__in=lasting)
        rows = InputRow.objects.filter(wanted, upload__subject=self.mechanism)
        return later_upload_wins(self.mechanism, rows.current())

    @cached_property
    def statements(self) -> list[FiledStatement]:
        return filed_statements(self.mechanism)

    def statements_of(self, year: RateYear, kind: str) -> list[FiledStatement]:
        return [each for each in self.statements if (each.rate_year, each.kind) == (year.pk, kind)]

    def rate_year(self, pk: int) -> RateYear:
        if year := next((year for year in self.years if year.pk == pk), None):
            return year
        raise Refusal(f"{self.mechanism} has no such rate year.")

    def terms_on(self, day: date, *, modified: bool = False) -> Terms:
        if found := [each for each in self.all_terms if each.effective <= day and each.modified == modified]:
            return found[-1]
        raise Refusal(
            f"No {'modified ' * modified}terms are in force on {long_date(day)}. "
            "Enter them, or correct the date from which they are in force."
        )

    def rows(self, table: str, first: date, last: date) -> tuple[Entry, ...]:
        entries = self.tables[table]
        return tuple(
            entries[bisect_left(entries, first, key=_MONTH) : bisect_right(entries, last, key=_MONTH)]
        )

    def through(self, year: RateYear) -> date | None:
        """The last month of billed revenue; after a mechanism's end, the last month that is over."""
        billed = max((entry.month for entry in self.rows("billed", year.first, year.last)), default=None)
        ended = self.mechanism.ended
        if ended and (ended < year.first or (billed and billed >= ended)):
            return min(max(add_months(month_of(today()), -1), year.first, ended), year.last)
        return billed

    def year(self, year: RateYear, through: date | None = None, effective: date | None = None) -> Year:
        """`effective` is the new rate's date, where that is not the usual one."""
        through = through or self.through(year)
        if through is None:
            raise Refusal(f"No billed revenue is loaded for {year}.")
        terms = self.terms_on(last_day(through))
        case = self._case(year, terms, through, effective)
        test: ModificationTest | None = getattr(year, "modification_test", None)
        if test is None or not test.applies:
            return Year(case, terms, through)
        changed = self.terms_on(last_day(through), modified=True)
        both = [reconcile(x, to_date=True) for x in (case, self._case(year, changed, through, effective))]
        comparison = modified.compare(
            *both,
            percent=test.materiality_percent,
            bases={group: Decimal(base) for group, base in test.bases.items()},
            excess_earnings=test.excess_earnings,
            cancelled=self._cancelled_before(year),
        )
        corrections = modified.corrections(
            both[0], both[1], comparison, Origin(f"Modified terms: {changed.authority}")
        )
        return Year(replace(case, adjustments=(*case.adjustments, *corrections)), terms, through, comparison)

    def _cancelled_before(self, year: RateYear) -> dict[str, str]:
        """Leaf 127.46.3, 3.b.i: by class, the year whose materiality test cancelled the modification."""
        earlier = [each for each in self.years if each.first < year.first]
        if hasattr(year, "reinstatement") or not earlier:
            return {}
        before = earlier[-1]
        cancelled = self._cancelled_before(before)
        if not hasattr(before, "modification_test") or self.through(before) != before.last:
            return cancelled
        if before.pk not in self._failed:
            tested = [self.year(before), *(x.run.case for x in self.statements_of(before, "annual") if x.run)]
            self._failed[before.pk] = [
                name
                for each in tested
                if each.comparison
                for group, test in zip(each.case.terms.groups, each.comparison.groups, strict=True)
                if not test.is_material
                for name in group.members
            ]
        return dict.fromkeys(self._failed[before.pk], str(before)) | cancelled

    def targets(self, year: RateYear, terms: Terms) -> tuple[Entry, ...]:
        """Where targets repeat yearly, a month without one takes that of the latest year that has it."""
        table = "modified_targets" if terms.modified else "targets"
        if not terms.targets_repeat:
            return self.rows(table, year.first, year.last)
        classes = {name for group in terms.groups.all() for name in group.members}
        return tuple(
            replace(entry, month=month)
            for month in year.months
            for entry in {
                row.service_class: row
                for row in self.rows(table, date.min, month)
                if row.month.month == month.month
            }.values()
            if entry.month == month or entry.service_class in classes
        )

    def _case(self, year: RateYear, terms: Terms, through: date, effective: date | None) -> Case:
        translated, ended = engine_terms(terms, year), self.mechanism.ended
        if ended and ended < year.last:
            translated = replace(translated, ended=ended, runs_through=through)
        months = months_through(year.first, min(through, ended or through))
        case = Case(
            translated,
            targets=self.targets(year, terms),
            billed=self.rows("billed", year.first, through),
            customers=self.rows("customers", year.first, year.last),
            forecast=self.rows("forecast", year.first, date.max),
            interest=tuple(self.tables["interest"]),
            collections=tuple(collected(self, year.first, through, self.statements_of(year, "interim"))),
            adjustments=(
                *self.rows("adjustments", date.min, year.last),
                *self._typed_adjustments,
                *(entry for migration in self._migrations for entry in migration_entries(migration, months)),
            ),
        )
        return self._classes.fitted(case, through, effective)

    @cached_property
    def _typed_adjustments(self) -> list[Entry]:
        return list(map(adjustment_entry, self.mechanism.adjustments.filter(withdrawn=False)))

    @cached_property
    def _migrations(self) -> list[Migration]:
        return list(self.mechanism.migrations.filter(withdrawn=False).prefetch_related("sales"))


def _books_of(mechanism: int) -> Books:
    """For reading only: a page and its checks share them."""
    mechanisms = Mechanism.objects.select_related("schedule__company")
    return Moment().recall((Books, mechanism), lambda: Books(mechanisms.get(pk=mechanism)))
