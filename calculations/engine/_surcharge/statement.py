"""A statement's charges, and the total that each class is billed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from calculations.engine._refusing import outside_limits
from calculations.engine._surcharge.case import TRUE_UP, Case, StatementCase
from calculations.engine._surcharge.declared import RECOVERY_MONTHS, STATEMENT
from calculations.engine._surcharge.reconcile import reconcile
from calculations.engine._surcharge.refusals import problems_in_case, repeated
from calculations.engine._surcharge.result import Line, Result, StatementResult, Total
from filings._classes import ALL_CLASSES, OTHER_CLASSES, means_all
from filings._units import unit_key
from filings.formats import listed, long_date
from filings.names import folded
from filings.printing._sheet import LONGEST_LABEL, TOTAL, total_label
from filings.refusal import Problem, refuse_any


@dataclass(frozen=True)
class Offer:
    """A line, with one class that pays it and where its rate comes from."""

    line: Line
    service_class: str
    unit: str
    charge: int | None = None  # none where it is gathered
    place: int = 0  # of its group, or among the gathered rates
    item: int | None = None  # among an itemized group's lines
    derived: int | None = None


def compute(case: StatementCase) -> StatementResult:
    refuse_any(_problems(case))
    results = tuple(map(reconcile, case.charges))
    warnings = [
        case.said_of(charge.terms.title, words)
        for charge, result in zip(case.charges, results, strict=True)
        for words in result.warnings
    ]
    ending = [each for each in case.gathered if each.ends and each.ends < case.terms.until]
    if not case.terms.runs_on and (
        first := min(ending, key=lambda x: x.ends or case.terms.until, default=None)
    ):
        warnings.append(
            f"{first.name} ends on {long_date(first.ends or case.terms.until)}, so the total ends then too. "
            "Another statement must follow it."
        )
    totals = tuple(each for each, _ in totals_of(case, results))
    refuse_any(_unprintable(totals))
    return StatementResult(results, totals, tuple(warnings))


def _unprintable(totals: Sequence[Total]) -> Iterator[str]:
    for each in totals:
        for line in each.lines:
            if len(line.name) > LONGEST_LABEL:
                yield f"The line {line.name} has over {LONGEST_LABEL} characters. Shorten its name."
            if line.name == total_label(each.name):
                yield f"The line {line.name} has the name of its own total. Rename it."


def totals_of(case: StatementCase, results: Sequence[Result]) -> list[tuple[Total, list[list[Offer]]]]:
    """Each total, with what each of its classes pays."""
    offers = list(_offers(case, results))
    if case.is_alone:
        return list(_of_one(case.charges[0], offers))
    alike: dict[object, dict[str, list[Offer]]] = defaultdict(dict)
    payers = _by_payer(offers)
    for (name, unit), own in payers.items():
        alike[unit, tuple(offer.line for offer in own)][name] = own
    found = []
    for paid in alike.values():
        classes, first = tuple(paid), next(iter(paid.values()))
        lines = tuple(offer.line for offer in first)
        name = _name_of(classes, first[0].unit, case, is_everyone=len(classes) == len({n for n, _ in payers}))
        found.append((Total(name, classes, first[0].unit, lines, _sum(lines)), list(paid.values())))
    return found


def _of_one(charge: Case, offers: list[Offer]) -> Iterator[tuple[Total, list[list[Offer]]]]:
    for each in (each for group in charge.terms.groups for each in group.rates):
        own = [offer for offer in offers if offer.service_class == each.classes[0]]
        lines = tuple(offer.line for offer in own)
        shown = lines if own[0].item is not None else ()
        yield Total(each.name, each.classes, each.unit, shown, _sum(lines)), [own]


def _sum(lines: Sequence[Line]) -> Decimal:
    return sum((line.rate for line in lines), Decimal(0))


def _offers(case: StatementCase, results: Sequence[Result]) -> Iterator[Offer]:
    for index, (charge, result) in enumerate(zip(case.charges, results, strict=True)):
        title = charge.terms.title
        prefix = "" if case.is_alone else f"{title}: "
        for place, (group, own) in enumerate(zip(charge.terms.groups, result.groups, strict=True)):
            for name in group.classes:
                for item, line in enumerate(own.lines):
                    yield Offer(replace(line, name=prefix + line.name), name, group.unit, index, place, item)
                if not own.lines:
                    yield Offer(Line(title, own.rate), name, group.unit, index, place)
            for number, (each, rate) in enumerate(zip(group.derived, own.derived, strict=True)):
                for name in each.classes:
                    yield Offer(Line(title, rate), name, each.unit, index, place, derived=number)
    for place, other in enumerate(case.gathered):
        yield Offer(Line(other.name, other.rate), other.service_class, other.unit, place=place)


def _is_general(name: str) -> bool:
    return means_all(name) or folded(name) == folded(OTHER_CLASSES)


def _by_payer(offers: list[Offer]) -> dict[tuple[str, str], list[Offer]]:
    """By class, in its first spelling, and unit. The classes that nothing names come last."""
    spellings: dict[str, str] = {}
    for offer in offers:
        if not _is_general(offer.service_class):
            spellings.setdefault(folded(offer.service_class), offer.service_class)
    order = list(dict.fromkeys((x.charge, x.line.name if x.charge is None else "") for x in offers))

    def source(offer: Offer) -> int:
        return order.index((offer.charge, offer.line.name if offer.charge is None else ""))

    general = [offer for offer in offers if _is_general(offer.service_class)]
    found = defaultdict(list)
    for name in (*spellings.values(), OTHER_CLASSES if spellings else ALL_CLASSES):
        own = [x for x in offers if folded(x.service_class) == folded(name) and not _is_general(name)]
        covered = set(map(source, own))
        for offer in sorted([*own, *(x for x in general if source(x) not in covered)], key=source):
            found[name, unit_key(offer.unit)].append(offer)
    return found


def _name_of(classes: tuple[str, ...], unit: str, case: StatementCase, *, is_everyone: bool) -> str:
    rates = (each for charge in case.charges for group in charge.terms.groups for each in group.rates)
    for each in rates:
        if set(map(folded, each.classes)) == set(map(folded, classes)) and unit_key(each.unit) == unit_key(
            unit
        ):
            return each.name
    names = list(classes)
    if _is_general(classes[-1]):
        if is_everyone or not classes[1:]:
            return "All classes" if is_everyone else "All other classes"
        names[-1] = "all other classes"
    shorter = (listed([*names[:n], f"{len(names) - n} more"]) for n in range(len(names) - 2, 0, -1))
    return next((x for x in (listed(names), *shorter) if len(TOTAL + x) <= LONGEST_LABEL), listed(names))


def _problems(case: StatementCase) -> Iterator[Problem | str]:
    terms = case.terms
    yield from (limits := list(outside_limits((*STATEMENT, RECOVERY_MONTHS), terms)))
    if not case.charges and not case.gathered:
        yield "The statement has no charge and gathers no rate."
    for charge in case.charges:
        own = charge.terms
        for each in problems_in_case(charge):
            problem = Problem(each) if isinstance(each, str) else each
            yield replace(problem, cause=f"{own.title}: {problem.cause}") if case.charges[1:] else problem
        if not limits and (own.effective, own.recovery_months) != (terms.effective, terms.recovery_months):
            yield f"{own.title} must have the statement's effective date and months of recovery."
    names = [charge.terms.title for charge in case.charges]
    for own in (charge.terms for charge in case.charges if charge.terms.itemized):
        names += dict.fromkeys(f"{own.title}: {x}" for x in (*(part.name for part in own.parts), TRUE_UP))
    for name in repeated([*names, *dict.fromkeys(each.name for each in case.gathered)]):
        yield f"Two lines of the statement are named {name}."
    seen = set()
    for other in case.gathered:
        payer = ALL_CLASSES if _is_general(other.service_class) else folded(other.service_class)
        if (key := (other.name, payer, unit_key(other.unit))) in seen:
            yield f"{other.name} has two rates in {other.unit} for {other.service_class}."
        seen.add(key)
        if not (other.name.strip() and other.service_class.strip() and other.unit.strip()):
            yield "A gathered rate needs a name, a class and a unit."
        if other.ends and other.ends < terms.effective:
            yield f"{other.name} ends on {long_date(other.ends)}, before this statement takes effect."
