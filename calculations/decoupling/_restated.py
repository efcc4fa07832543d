"""A filed statement whose balance has moved since: a duty, until it is corrected or left to flow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from calculations.decoupling._chain import Chain
from calculations.decoupling._correcting import correctable
from calculations.decoupling.books import Books
from calculations.engine.money import ZERO, rounded
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.reconcile import reconcile
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.recoveries._flowing import Difference, flow_page, leave_to_flow
from calculations.recoveries._models import RunDecision
from calculations.runs.models import Basis, Run
from filings.audit._remembering import lasting
from filings.audit.log import change
from filings.formats import dollars, listed
from filings.notice.calendar import today
from filings.pages import Request
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.workflow.registry import Duty


@dataclass(frozen=True)
class Restated:
    statement: str
    difference: Difference


def restated(year: RateYear) -> Difference | None:
    stamp = Mechanism.objects.values_list("stamp", flat=True).get(pk=year.mechanism_id)
    found = _remembered(year.mechanism_id, stamp, today()).get(year.pk)
    return found.difference if found else None


def duties(day: date) -> Iterator[Duty]:
    for mechanism in Mechanism.objects.filter(runs__isnull=False).distinct():
        for year, each in _remembered(mechanism.pk, mechanism.stamp, day).items():
            drafts = Basis.objects.filter(
                statement__state=Document.State.DRAFT, run__subject=mechanism, run__asked__rate_year=year
            )
            if not (each.difference.decision or drafts.filter(run__asked__has_key="corrects").exists()):
                yield Duty(
                    f"rdm.restated.{each.difference.key}",
                    f"{mechanism}: correct {each.statement}, or let the difference flow",
                    reverse("rate_year", args=[year]),
                    Role.ANALYST,
                    detail=each.difference.message,
                    announce=True,
                )


def let_flow(*, by: User, year: RateYear, shown: str, reason: str) -> RunDecision:
    with change(by, Role.ANALYST, Role.MANAGER):
        return leave_to_flow(by, restated(year), shown, reason)


def let_flow_page(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(RateYear, pk=pk)
    return flow_page(request, restated(year), partial(let_flow, year=year), year)


def _remembered(mechanism: int, stamp: UUID, day: date) -> dict[int, Restated]:
    """Pages that are opened together wait for one answer."""
    return lasting((_restated, mechanism, stamp, day), lambda: _restated(mechanism, stamp, day))


@lru_cache(maxsize=256)
def _restated(mechanism: int, stamp: UUID, day: date) -> dict[int, Restated]:
    """By rate year. Whatever changes a ledger renews the stamp, and the home page asks for this often."""
    books = Books(Mechanism.objects.get(pk=mechanism))
    chain, found, is_answered = Chain(books), {}, False
    for year in books.years:
        if (billed := correctable(books, year)) is None:
            continue
        # An order may have replaced the rate, but the balance is still that of the last run.
        calculated = [(each.name, each.run) for each in books.statements_of(year, billed.kind) if each.run]
        for name, run in calculated[-1:]:
            try:
                case = chain.opened(year, books.year(year, run.through)).case
                changes = _changes(run, _opened_as_filed(case, run) if is_answered else case)
            except Refusal:
                continue  # the next calculation lists what is missing
            if changes:
                found[year.pk] = Restated(billed.name, _difference(year, name, run, changes))
        # A change to this year has its own duty, so a later interim does not raise it again.
        is_answered = bool(calculated)
    return found


def _opened_as_filed(case: Case, run: Run) -> Case:
    filed = {frozenset(each.classes): each for each in run.case.case.terms.groups}
    groups = (
        replace(each, opening_balance=was.opening_balance, opening_lines=was.opening_lines)
        if (was := filed.get(frozenset(each.classes)))
        else each
        for each in case.terms.groups
    )
    return replace(case, terms=replace(case.terms, groups=tuple(groups)))


def _changes(run: Run, case: Case) -> dict[str, Decimal]:
    """By group, since changes that cancel out leave two rates wrong. Empty if too small for any rate."""
    filed = {frozenset(each.group.classes): each for each in run.result.groups}
    changes: dict[str, Decimal] = {}
    moves_a_rate = False
    for now in reconcile(case, to_date=True).groups:
        was = filed.pop(frozenset(now.group.classes), None)
        moved = changes[now.group.name] = now.balance - (was.balance if was else ZERO)
        if was and was.recovery and was.recovery.quantity:
            moved = rounded(moved / was.recovery.quantity, was.group.decimals)
        moves_a_rate |= bool(moved)
    for gone in filed.values():
        changes[gone.group.name] = changes.get(gone.group.name, ZERO) - gone.balance
        moves_a_rate |= bool(gone.balance)
    return {name: amount for name, amount in changes.items() if amount} if moves_a_rate else {}


def _difference(year: RateYear, statement: str, run: Run, changes: dict[str, Decimal]) -> Difference:
    moves = (
        f"{'risen' if amount > 0 else 'fallen'} by {dollars(abs(amount))} for {group}"
        for group, amount in changes.items()
    )
    message = f"Since {statement} was calculated for {year}, the balance behind it has {listed(moves)}."
    figures = {group: f"{amount:f}" for group, amount in changes.items()}
    return Difference(run.pk, message, "the next annual rate", figures)
