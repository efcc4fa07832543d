"""Classes that open and close: their months, and the group that takes a closed class's balance."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from calculations.decoupling._models import ClassDates
from calculations.engine.months import add_months, last_day, month_of
from calculations.engine.rdm import case as engine
from calculations.engine.rdm.case import Case, ClassSpan, Group
from calculations.engine.rdm.doubts import Doubt
from calculations.inputs.changes import mark_changed
from calculations.mechanisms.models import Mechanism, Terms
from filings.audit.log import change, save_record
from filings.formats import long_date, month_name
from filings.refusal import Refusal
from filings.staff.models import Role, User

SAY_WHO = "Under “Classes that open or close”, say which class takes its balance."


def save_class_dates(*, by: User, dates: ClassDates) -> ClassDates:
    with change(by, Role.ANALYST):
        known = dates.mechanism.intake.known_names()["class"]
        for name in filter(None, (dates.service_class, dates.heir)):
            if name not in known:
                raise Refusal(f"The terms of {dates.mechanism} name no class {name}.")
        others = dates.mechanism.class_dates.filter(withdrawn=False).exclude(pk=dates.pk)
        if not dates.withdrawn:
            if other := others.filter(service_class=dates.service_class).first():
                raise Refusal(f"This class has its dates already: {other}. Change those.")
            if dates.last and (
                closed := others.filter(service_class=dates.heir, last__lte=dates.last).first()
            ):
                raise Refusal(f"{dates.heir} cannot take the balance: {closed}.")
        save_record(by, dates, about=dates.mechanism)
        mark_changed(dates.mechanism, by)
    return dates


class Classes:
    """Dates that staff entered stand. Failing those, a class is open while the terms in force name it."""

    def __init__(self, mechanism: Mechanism, all_terms: Sequence[Terms]) -> None:
        self.mechanism = mechanism
        self.history = [each for each in all_terms if not each.modified]

    @cached_property
    def entered(self) -> dict[str, ClassDates]:
        return {each.service_class: each for each in self.mechanism.class_dates.filter(withdrawn=False)}

    @cached_property
    def _listings(self) -> list[tuple[date, dict[str, list[str]]]]:
        """For each of the terms: their first month, and each class with its group's classes."""
        return [
            (
                month_of(each.effective),
                {name: list(x.members) for x in each.groups.all() for name in x.members},
            )
            for each in self.history
        ]

    def fitted(self, case: Case, through: date, effective: date | None = None) -> Case:
        """With each class's months, a closed class in its heir's group, and no rows of any other."""
        terms = case.terms
        active = {x.service_class for x in (*case.billed, *case.collections) if x.value}
        unnamed = sorted({*active, *(x.service_class for x in case.targets)} - set(terms.classes))
        found = [self._span(x, case) for x in terms.classes] + [
            self._dropped(x, case, through) for x in unnamed
        ]
        spans = [x for x in found if x and (x.name in active or _overlaps(x, terms))]
        absent = {x.name for x in found if x and x not in spans}
        # A class has a rate of its own for as long as it can still be billed one.
        billable_from = month_of(terms.effective) if through == terms.last else add_months(through, 1)
        billable_from = month_of(effective) if effective else billable_from
        closed = [x.name for x in spans if x.name in unnamed or (x.last and x.last < billable_from)]
        gone = {*absent, *closed}
        groups = [_without(group, gone) for group in terms.groups]
        for group in (each for each in groups if each.derived and not each.classes):
            raise Refusal(
                f"Every class of {group.name} has closed, and the rate of {group.derived[0].name} is derived "
                "from its rate. Enter terms that derive it from another group's."
            )
        groups = [group for group in groups if group.classes]
        for name, heir in [(name, self.heir_of(name, groups)) for name in closed]:
            if heir is None:
                raise Refusal(f"{name} has closed, and no group has its balance. {SAY_WHO}")
            groups = [_with(x, name, terms) if x.name == heir.name else x for x in groups]
        terms = replace(terms, groups=tuple(groups), spans=tuple(spans))
        # The engine refuses revenue of a class that is in no group, and rightly.
        others = {name for _, listing in self._listings for name in listing} - set(terms.classes)
        tables = {
            table: tuple(x for x in getattr(case, table) if x.service_class not in others - active)
            for table in ("targets", "billed", "customers", "collections")
        }
        adjustments = tuple(
            x for x in case.adjustments if x.service_class not in others or x.month >= terms.first
        )
        forecast = tuple(x for x in case.forecast if x.service_class not in others)
        return replace(case, terms=terms, forecast=forecast, adjustments=adjustments, **tables)

    def open_in(self, month: date) -> list[str]:
        begun = [listing for first, listing in self._listings if first <= month]
        listing = (begun or [each for _, each in self._listings[:1]] or [{}])[-1]
        dates = {name: (x.first or month, x.last or month) for name, x in self.entered.items()}
        return [name for name in listing if name not in dates or dates[name][0] <= month <= dates[name][1]]

    def heir_of(self, name: str, groups: Sequence[Group]) -> Group | None:
        """That of its heir; or of the classes that shared its rate; or the one group that is left."""
        for heir in self.heirs(name):
            if found := _with_any(groups, [heir]):
                return found[0]
        listing = next((each for _, each in reversed(self._listings) if name in each), {})
        found = _with_any(groups, listing.get(name, ())) or (
            _with_any(groups, listing) if not groups[1:] else []
        )
        return found[0] if len(found) == 1 else None

    def heirs(self, name: str) -> Iterator[str]:
        """In turn, since an heir may close too."""
        seen = set()
        while name in self.entered and self.entered[name].heir and name not in seen:
            seen.add(name)
            name = self.entered[name].heir
            yield name

    def doubts(self, case: Case) -> Iterator[Doubt]:
        """What was taken from the terms' dates, and that nobody has stated."""
        for span in (each for each in case.terms.spans if each.name not in self.entered):
            if span.first:
                message = (
                    f"{span.name} counts only from {month_name(span.first)}: earlier terms do not name it."
                )
                yield Doubt("class.opened", message)
            if span.last:
                [group] = _with_any(case.terms.groups, [span.name])
                message = f"{span.name} is taken to have closed after {month_name(span.last)}: later terms"
                yield Doubt("class.closed", f"{message} do not name it. {group.name} takes its balance.")

    def given_a_rate(self, case: Case, effective: date) -> Iterator[Doubt]:
        """Classes that the terms in force no longer name on the day that the new rate starts."""
        month = month_of(effective)
        later = (name for first, listing in self._listings if first > month for name in listing)
        known = {*self.open_in(month), *self.entered, *later}
        for name in (x for x in case.terms.classes if x not in known and case.terms.is_open(x, month)):
            yield Doubt(
                "class.dropped",
                f"This sets a rate for {name}, which the terms in force on {long_date(effective)} do not "
                f"name. If nobody is billed it, its balance is not recovered. {SAY_WHO}",
            )

    def _span(self, name: str, case: Case) -> ClassSpan | None:
        terms = case.terms
        if dates := self.entered.get(name):
            first = dates.first if dates.first and dates.first > terms.first else None
            last = dates.last if dates.last and dates.last < _horizon(terms) else None
            return ClassSpan(name, first, last) if first or last else None
        at_first = [listing for month, listing in self._listings if month <= terms.first]
        if not at_first or name in at_first[-1]:
            return None
        named = [month for month, listing in self._listings if month > terms.first and name in listing]
        first = min([*named[:1], *(x.month for x in case.billed if x.service_class == name)], default=None)
        return ClassSpan(name, first) if first and first > terms.first else None

    def _dropped(self, name: str, case: Case, through: date) -> ClassSpan | None:
        """A class that has figures in the year, and that its closing terms do not name."""
        if name in self.entered and self.entered[name].last:
            return self._span(name, case)
        listings = [
            (month, name in listing) for month, listing in self._listings if month <= last_day(through)
        ]
        named = [place for place, (_, is_named) in enumerate(listings[:-1]) if is_named]
        if not named:
            return None
        last = add_months(listings[named[-1] + 1][0], -1)
        counted = (x for x in case.billed if x.label in case.terms.counted and x.service_class == name)
        if later := [x.month for x in counted if x.value and x.month > last]:
            raise Refusal(
                f"{name} is in no group after {month_name(last)}, and has revenue in {month_name(later[0])}. "
                "Correct the terms; or, under “Classes that open or close”, give its last month."
            )
        return ClassSpan(name, last=last)


def _overlaps(span: ClassSpan, terms: engine.Terms) -> bool:
    """Whether the class is open at any time in the rate year, or while its rate is billed."""
    return (span.last or date.max) >= terms.first and (span.first or date.min) < _horizon(terms)


def _horizon(terms: engine.Terms) -> date:
    """No rate of this year is billed from this day on."""
    interim = terms.interim and (terms.interim.months or terms.interim.minimum_months)
    return add_months(terms.effective, max(terms.recovery_months, interim or 0))


def _without(group: Group, gone: Collection[str]) -> Group:
    def left(classes: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name in classes if name not in gone)

    derived = tuple(replace(each, classes=left(each.classes)) for each in group.derived if left(each.classes))
    return replace(group, classes=left(group.classes), derived=derived)


def _with(group: Group, closed: str, terms: engine.Terms) -> Group:
    """A class that paid a derived rate may have had no targets, so it stays one that does."""
    for rate in (each for its in terms.groups for each in its.derived if closed in each.classes):
        kept = next((each for each in group.derived if each.name == rate.name), None)
        others = tuple(each for each in group.derived if each != kept)
        own = (
            replace(kept, classes=(*kept.classes, closed))
            if kept
            else replace(rate, name=f"{rate.name}: {closed}", classes=(closed,))
        )
        return replace(group, derived=(*others, own))
    return replace(group, classes=(*group.classes, closed))


def _with_any(groups: Sequence[Group], classes: Collection[str]) -> list[Group]:
    return [group for group in groups if any(name in classes for name in group.members)]
