"""Setting up a mechanism and keeping its records."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from math import gcd
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.forms.models import model_to_dict
from django.utils.text import capfirst

from calculations.engine.entries import Entry
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, month_of
from calculations.engine.rdm._declared import DERIVED
from calculations.engine.rdm.refusals import problems_in_terms
from calculations.inputs.changes import mark_changed
from calculations.mechanisms.models import (
    Mechanism,
    Migration,
    MigrationSales,
    ModificationTest,
    RateYear,
    Terms,
    TermsGroup,
    TypedAdjustment,
)
from calculations.mechanisms.presets import PRESETS
from calculations.mechanisms.translation import adjustment_entry, engine_terms
from filings.audit.log import STALE_FORM, change, record, refusing_invalid, save_record, save_valid
from filings.audit.seals import seal
from filings.formats import listed, month_name
from filings.names import folded
from filings.notice.calendar import today
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements.in_effect import rates_in_effect
from filings.tariff._unconfirmed import report

Part = TypeVar("Part", RateYear, TypedAdjustment, Migration, MigrationSales, ModificationTest)


def save_mechanism(*, by: User, mechanism: Mechanism) -> Mechanism:
    with change(by, Role.ANALYST):
        moved = Mechanism.objects.filter(pk=mechanism.pk).exclude(schedule=mechanism.schedule)
        if moved.exists() and (mechanism.terms.exists() or mechanism.rate_years.exists()):
            raise Refusal("A mechanism cannot move to another schedule.")
        save_record(by, mechanism)
        mark_changed(mechanism, by)
    return mechanism


def add_terms(
    *,
    by: User,
    terms: Terms,
    groups: Sequence[TermsGroup],
    measured_with: Iterable[Mechanism] = (),
    _borrowed: Sequence[str] = (),
) -> Terms:
    """New terms from a date, or with `terms.replaces` a correction of earlier ones.

    `_borrowed` names what another company's preset filled in. Runs warn of it until the terms are corrected.
    """
    mechanism, others = terms.mechanism, [other for other in measured_with if other != terms.mechanism]
    with change(by, Role.ANALYST):
        standing = mechanism.terms.standing().filter(modified=terms.modified)
        if terms.replaces and not standing.filter(pk=terms.replaces.pk).exists():
            raise Refusal(STALE_FORM)
        if standing.filter(effective=terms.effective).exclude(pk=terms.replaces_id or 0).exists():
            raise Refusal("Other terms start on that date. Correct those, or choose another date.")
        if any(other.schedule.company_id != mechanism.schedule.company_id for other in others):
            raise Refusal("Only mechanisms of one company can be measured together.")
        with refusing_invalid():
            refuse_any(_problems(terms, groups, is_shared=bool(others)))
        billed = _billed(mechanism) if standing.exists() else set()
        terms.by = by
        save_valid(terms)
        for group in groups:
            group.terms, group.unit = terms, group.for_engine.unit
            save_valid(group)
        terms.measured_with.set(others)
        values = model_to_dict(terms) | {"measured_with": [other.pk for other in others]}
        verb = "corrected" if terms.replaces else "added"
        summary = f"{verb.capitalize()} the {'modified ' * terms.modified}terms of {terms}."
        sealed = seal(terms, *groups, *Terms.measured_with.through.objects.filter(terms=terms))
        details = {"terms": values, "groups": list(map(model_to_dict, groups)), "sealed": sealed}
        if _borrowed:
            details["borrowed"] = list(_borrowed)
        record(by, f"terms.{verb}", mechanism, summary, **details)
        mark_changed(mechanism, by)
        if billed and (moved := sorted({name for name, *_ in billed - _billed(mechanism)})):
            what = f"New terms of {mechanism} changed the filed rates that {listed(moved)} is billed."
            report(by, mechanism.schedule, [], what)
    return terms


def _billed(mechanism: Mechanism) -> set[tuple[str, str, Decimal, date, date | None]]:
    """A filed rate follows its group where terms rename all its classes."""
    found = rates_in_effect(schedule=mechanism.schedule, first=date.min, last=date.max, statement_type="RDM")
    return {(x.service_class, x.unit, x.rate, x.starts, x.ends) for x in found.rates}


def save_part(*, by: User, part: Part) -> Part:
    """A rate year, an adjustment, a migration, its sales, or the inputs of the gas tests."""
    with change(by, Role.ANALYST):
        if isinstance(part, RateYear):
            refuse_any(_filed_months_moved(part))
        if isinstance(part, ModificationTest):
            groups = part.rate_year.group_names()
            refuse_any(
                f"{part.mechanism} has no group named {name}." for name in part.bases if name not in groups
            )
        save_record(by, part, about=part.mechanism)
        if isinstance(part, TypedAdjustment | Migration) and not part.withdrawn:
            refuse_any(_adjustment_problems(part))
        mark_changed(part.mechanism, by)
    return part


def next_rate_year(mechanism: Mechanism) -> RateYear:
    """Unsaved: the months after the last rate year, or a guess at the first."""
    last, terms = mechanism.rate_years.last(), mechanism.terms.standing().filter(modified=False).last()
    length = terms.year_months if terms else 12
    step = gcd(length, 12)  # half-years start, and their rates take effect, in two months of the year
    if last:
        first = add_months(last.last, 1)
    else:
        like = (
            preset
            for preset in PRESETS.values()
            if terms and preset.values["annual_month"] == terms.annual_month
        )
        start = next((preset.first_month for preset in like), 1)
        first = add_months(month_of(today()), -((today().month - start) % step) - length)
    end = add_months(first, length - 1)
    effective = add_months(end, ((terms.annual_month if terms else 1) - end.month - 1) % step + 1)
    plan_year = last.plan_year + 1 if last else 1
    if last and length < 12:
        so_far = sum(len(each.months) for each in mechanism.rate_years.filter(plan_year=last.plan_year))
        plan_year = last.plan_year if so_far < 12 else plan_year
    return RateYear(mechanism=mechanism, first=first, last=end, effective=effective, plan_year=plan_year)


def _problems(terms: Terms, groups: Sequence[TermsGroup], *, is_shared: bool) -> Iterator[str]:
    if terms.interim_rule in (Terms.Rule.EITHER, Terms.Rule.PERCENT) and terms.interim_percent is None:
        yield "That trigger needs a percent."
    elif terms.interim_rule in (Terms.Rule.AMOUNT, Terms.Rule.BALANCE) and not terms.interim_amounts:
        yield "That trigger needs an amount."
    else:
        any_year = RateYear(first=date.min, last=date.min, effective=date.min)
        translated = engine_terms(terms, any_year, groups)
        if is_shared and translated.interim:
            translated = replace(translated, interim=replace(translated.interim, shared=True))
        yield from problems_in_terms(translated)
    for rate in (each for group in groups for each in group.for_engine.derived):
        for term in DERIVED:
            if term.kind in ("text", "unit") and len(term.value_in(rate)) > (term.most or 0):
                yield f"The {term.key} of a derived rate has at most {term.most} characters."
    seen: dict[str, str] = {}
    for name in (name for group in groups for name in group.members):
        if seen.setdefault(folded(name), name) != name:
            yield f"Classes {seen[folded(name)]} and {name} could not be told apart in a file."


def _filed_months_moved(year: RateYear) -> Iterator[str]:
    stored = RateYear.objects.filter(pk=year.pk).exclude(first=year.first, last=year.last).first()
    if stored and (
        stored.proposals.filter(status="approved", recordedstatement__kind="annual")
        or year.mechanism.runs.filter(
            asked__rate_year=year.pk, kind="annual", bases__statement__state="filed"
        )
    ):
        yield f"The annual statement for {stored} has been filed, so its months stay as they are."


def _adjustment_problems(part: TypedAdjustment | Migration) -> Iterator[str]:
    mechanism = part.mechanism
    others: QuerySet[Any] = (
        type(part).objects.filter(mechanism=mechanism, withdrawn=False).exclude(pk=part.pk)
    )
    if isinstance(part, Migration):
        entry = Entry(part.first, part.service_class, part.direction, ZERO)
        same = others.filter(**model_to_dict(part, ["customer", "service_class", "direction"]))
        same = same.filter(first__lte=part.last or date.max).exclude(last__lt=part.first)
    else:
        entry = adjustment_entry(part)
        same = others.filter(**model_to_dict(part, ["month", "service_class", "kind", "amount", "reason"]))
        if not mechanism.rate_years.filter(first__lte=part.month, last__gte=part.month):
            yield f"No rate year includes {month_name(part.month)}. Correct the month, or open its rate year."
    if same:
        yield f"This is entered already, and would count twice: {same[0]}."
    yield from (capfirst(each.cause) for each in mechanism.intake.problems_in("adjustments", [entry]))
