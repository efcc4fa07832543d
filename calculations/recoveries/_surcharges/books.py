"""One charge's ledger from period to period, and the case for its next rate, on today's inputs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.utils.text import capfirst

from calculations.engine._surcharge import declared
from calculations.engine._surcharge.case import Case, Continuing, Group, Part, Terms
from calculations.engine._surcharge.months import earning_months
from calculations.engine._surcharge.reconcile import ledgers, share
from calculations.engine._surcharge.refusals import problems_in_case
from calculations.engine._surcharge.remarks import forecast_used
from calculations.engine._surcharge.result import Month
from calculations.engine.cost_recovery import _months_named
from calculations.engine.interest import InterestMethod
from calculations.engine.money import ZERO, total
from calculations.engine.months import add_months, last_day, month_of, months_through
from calculations.engine.rdm.case import OpeningLine
from calculations.intake._surcharge_tables import COLLECTIONS, FORECAST
from calculations.mechanisms._columns import for_engine
from calculations.recoveries._surcharges.billed import Record
from calculations.recoveries._surcharges.declared import GroupRow
from calculations.recoveries._surcharges.inputs import Inputs
from calculations.recoveries._surcharges.models import Surcharge, SurchargeTerms
from calculations.recoveries._surcharges.timing import Dates, Filed
from filings._units import unit_key
from filings.formats import dollars, listed, long_date, month_name
from filings.names import folded
from filings.refusal import Problem, Refusal, refuse_any

SHARED_OUT = "Share of the balance of "


@dataclass(frozen=True)
class Closed:
    """Months that have been rolled forward, and where they leave each group."""

    following: date  # the month after them
    balances: tuple[tuple[GroupRow, Decimal], ...]
    case: Case | None = None  # none before the first period
    ledgers: tuple[tuple[Month, ...], ...] = ()


def engine_terms(stored: SurchargeTerms, dates: Dates) -> Terms:
    """With no period, parts or groups."""
    charge, lead = stored.surcharge, stored.surcharge.lead.terms_on(dates.effective)
    own = for_engine((*declared.CHARGE, *declared.INTEREST), stored)
    authority: dict[str, Any] = {"authority": stored.authority}
    return Terms(
        company=charge.schedule.company.name,
        schedule=charge.schedule.number,
        service=charge.schedule.service,
        type=charge.type,
        effective=dates.effective,
        recovery_months=dates.months,
        closing=dates.closing,
        runs_on=charge.is_total
        or (lead.runs_on and not dates.closing and dates.until != charge.lead.statement_ends),
        notes=lead.statement_notes,
        parts=(),
        groups=(),
        interest=InterestMethod(**own["interest"]),
        **for_engine(declared.STATEMENT, lead)[""] | authority | own[""],
    )


def engine_group(row: GroupRow, lines: Sequence[OpeningLine] = ()) -> Group:
    opening = total(line.amount for line in lines)
    return Group(row.name, row.classes, row.unit, row.decimals, opening, (), row.derived, tuple(lines))


def engine_parts(stored: SurchargeTerms) -> tuple[Part, ...]:
    return tuple(Part(x.name, allocator=x.allocator, group=x.group) for x in stored.part_rows)


class Books:
    def __init__(self, charge: Surcharge, filed: Sequence[Filed], record: Record) -> None:
        self.charge, self.record, self.inputs = charge, record, Inputs(charge, record)
        self.filed = [each.dates for each in filed if each.dates]
        first = charge.dated_terms[0].group_rows
        self._opened = Closed(charge.begins, tuple((row, row.opening_balance) for row in first))
        self._closed: dict[Dates, Closed] = {}

    def periods(self, before: date = date.max) -> list[Closed]:
        """The opening balances, and then each period that a statement effective before that day trued up."""
        found = [self._opened]
        for dates in (each for each in self.filed if each.effective < before):
            if dates.through and dates.through >= found[-1].following and self._was_on(dates):
                if dates not in self._closed:
                    self._closed[dates] = self._filed_period(found[-1], dates)
                found.append(self._closed[dates])
        return found

    def to_date(self, today: date) -> list[Closed]:
        """With the months since the last period, as far as they are over and their figures are in."""
        found, last = self.periods(), None
        for month in months_through(found[-1].following, add_months(today, -1)):
            if any(self.inputs.missing_in_period([month])):
                break
            last = month
        if last:
            following = add_months(last, 1)
            stored = self.charge.terms_on(following)
            found.append(self._roll(found[-1], stored, Dates(following, following, last)))
        return found

    def case(self, dates: Dates) -> Case:
        """Refused with everything that it lacks."""
        stored, inputs = self.charge.terms_on(dates.effective), self.inputs
        case = self._ledger_case(self.periods(dates.effective)[-1], stored, dates)
        terms = case.terms
        to_come = inputs.costs_to_come(terms.recovery)
        made_of = {part.name: tuple(x for x in to_come if x.label == part.name) for part in terms.parts}
        terms = replace(
            terms,
            parts=tuple(
                replace(x, amount=total(e.value for e in made_of[x.name]), made_of=made_of[x.name])
                for x in terms.parts
            ),
            groups=tuple(replace(x, continuing=tuple(self._continuing(x, terms))) for x in terms.groups),
        )
        case = replace(
            case,
            terms=terms,
            costs=(*case.costs, *inputs.costs_to_come(terms.gap)),
            forecast=tuple(inputs.rows(FORECAST.name, (*terms.gap, *terms.recovery))),
            allocators=tuple(inputs.shares(stored, [*terms.period, *terms.gap, terms.effective])),
            interest=tuple(inputs.interest(stored, earning_months(terms))),
        )
        case = replace(case, forecast=tuple(forecast_used(case)))
        dropped = dict.fromkeys(x.label for x in (*case.costs, *to_come) if x.label not in made_of)
        lacking: list[Problem | str] = [
            *inputs.missing_in_period(terms.period),
            *inputs.missing_to_come((*terms.gap, *(() if dates.closing else terms.recovery))),
            *(doubt for month in terms.gap for doubt in self.record.doubts_on(last_day(month))),
            *(
                x
                for month in (*terms.period, *terms.gap)
                for x in self.record.stray_lines_on(last_day(month))
            ),
            *inputs.sums_no_longer_due((*terms.gap, *terms.recovery)),
            *self._other_units(stored),
        ]
        mistaken = [
            *inputs.missing_of_the_company(stored, earning_months(terms)),
            *(
                f"{name} has costs in these months, and the terms {stored} leave that part out. Keep it "
                "among the parts, with its costs no longer due, until they are trued up."
                for name in dropped
            ),
        ]
        if gone := dict.fromkeys(
            x.service_class for x in case.collections if x.service_class not in terms.classes
        ):
            mistaken.append(
                f"There are collections from {listed(gone)} in these months, and the terms {stored} have no "
                "such class. Keep it in a group, with a forecast of 0, until they are trued up."
            )
        if mistaken:  # the engine would say the same in a case folder's words
            refuse_any([*lacking, *mistaken, *self._in_forecast(case)])
        refuse_any([*lacking, *map(_in_a_sentence, problems_in_case(case))])
        return case

    def _was_on(self, dates: Dates) -> bool:
        return self.charge.is_billed_from(dates.effective)

    def _filed_period(self, before: Closed, dates: Dates) -> Closed:
        try:
            return self._roll(before, self.charge.terms_on(dates.effective), dates)
        except Refusal as refusal:
            months = _months_named(months_through(before.following, dates.through or before.following))
            cause = f"The balance is carried from {months}, whose ledger cannot be worked out now."
            raise Refusal(cause, *refusal.problems) from refusal

    def _roll(self, before: Closed, stored: SurchargeTerms, dates: Dates) -> Closed:
        case = self._ledger_case(before, stored, dates)
        period = case.terms.period
        refuse_any(
            [*self.inputs.missing_in_period(period), *self.inputs.missing_of_the_company(stored, period)]
        )
        accounts = ledgers(case)
        balances = zip(stored.group_rows, (each[-1].account.closing for each in accounts), strict=True)
        return Closed(add_months(period[-1], 1), tuple(balances), case, accounts)

    def _ledger_case(self, before: Closed, stored: SurchargeTerms, dates: Dates) -> Case:
        inputs, first = self.inputs, before.following
        period = months_through(first, dates.through) if dates.through else ()
        opening = _carried(before, stored)
        terms = replace(
            engine_terms(stored, dates),
            first=first if period else None,
            last=dates.through if period else None,
            gap_from=first if not period and first < month_of(dates.effective) else None,
            parts=engine_parts(stored),
            groups=tuple(engine_group(row, opening[row.name]) for row in stored.group_rows),
        )
        return Case(
            terms,
            allocators=tuple(inputs.shares(stored, period or [dates.effective])),
            costs=tuple(inputs.actual_costs(period)),
            collections=tuple(inputs.rows(COLLECTIONS.name, period)),
            interest=tuple(inputs.interest(stored, period)),
            charge=self.charge.pk,
        )

    def _continuing(self, group: Group, terms: Terms) -> Iterator[Continuing]:
        """A month counts the rate of its last day, as a rate that starts in mid-month counts it whole."""

        def billed_in(month: date) -> dict[tuple[Decimal, str], tuple[str, ...]]:
            payers: dict[tuple[Decimal, str], tuple[str, ...]] = defaultdict(tuple)
            for name in group.classes:
                for each in self.record.rates(self.charge, name, last_day(month)):
                    if each.rate and unit_key(each.unit) == unit_key(group.unit):
                        payers[each.rate, each.source] += (name,)
            return payers

        in_period = billed_in(terms.last) if terms.last else {}
        for billed, run in groupby(terms.gap, key=billed_in):
            months = list(run)
            first = None if billed == in_period and months[0] == terms.gap[0] else months[0]
            for (rate, source), names in billed.items():
                yield Continuing(rate, months[-1], first, () if names == group.classes else names, source)

    def _other_units(self, stored: SurchargeTerms) -> Iterator[str]:
        if lender := self.charge.forecast_of:
            groups = lender.terms_on(stored.effective).group_rows + lender.dated_terms[-1].group_rows
            for group in stored.group_rows:
                theirs = (x for x in groups if set(map(folded, x.classes)) & set(map(folded, group.classes)))
                for other in (x for x in theirs if unit_key(x.unit) != unit_key(group.unit)):
                    yield (
                        f"{group.name} is billed per {group.unit}, and the forecast of {lender} is in "
                        f"{other.unit} for those classes. Give this charge a forecast of its own."
                    )

    def _in_forecast(self, case: Case) -> Iterator[str]:
        bare = replace(
            case, terms=replace(case.terms, parts=()), costs=(), collections=(), allocators=(), interest=()
        )
        return map(_in_a_sentence, problems_in_case(bare))


def _in_a_sentence(problem: Problem | str) -> str:
    """A case folder's file names mean nothing here."""
    if isinstance(problem, str) or problem.row or not problem.file.endswith(".csv"):
        return str(problem)
    return capfirst(problem.cause)


def _carried(before: Closed, stored: SurchargeTerms) -> Mapping[str, list[OpeningLine]]:
    """Each balance follows its classes. Where they part, it is shared as they were last billed."""
    lines: dict[str, list[OpeningLine]] = defaultdict(list)
    when = f"at the start of {month_name(before.following)}"
    for old, balance in (each for each in before.balances if each[1]):
        members = set(map(folded, old.members))
        heirs = [x for x in stored.group_rows if members & set(map(folded, x.members))]
        heirs = heirs or [x for x in stored.group_rows if x.name == old.name]
        if not heirs:
            raise Refusal(
                f"{old.name} has a balance of {dollars(balance)} {when}, and the terms from "
                f"{long_date(stored.effective)} have none of its classes. Put {listed(old.classes)} in the "
                "group that is to take the balance."
            )
        billed = before.case.collections if before.case else ()
        own = [members & set(map(folded, x.members)) for x in heirs]
        weights = [abs(total(x.value for x in billed if folded(x.service_class) in names)) for names in own]
        if not any(weights):
            weights = [Decimal(len(names) or 1) for names in own]
        for heir, amount in zip(heirs, share(balance, weights), strict=True):
            name = f"{SHARED_OUT if heirs[1:] else 'Balance of '}{old.name} {when}"
            lines[heir.name].append(OpeningLine(name, ZERO + amount))
    return lines
