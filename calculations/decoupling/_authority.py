"""The leaf that the terms cite, and their trigger amounts, against the company's own register."""

import re
from collections.abc import Iterator
from decimal import Decimal

from calculations.decoupling.books import Books
from calculations.engine._tie_outs import Cell, Report
from calculations.engine._tie_outs.report import TERMS, Rule, Tally
from calculations.engine.money import ZERO
from calculations.engine.months import last_day
from calculations.engine.rdm.doubts import Doubt
from calculations.mechanisms.models import Terms
from calculations.mechanisms.presets import PRESETS
from calculations.runs.models import Run
from filings.audit.models import Event
from filings.formats import dollars, listed
from filings.tariff.models import Document, Schedule

_LEAF = Rule(
    "terms.leaf",
    "The leaf that the terms cite against the register",
    "Correct the terms, or import the leaf.",
)
_AMOUNT = Rule("terms.amount", "The trigger amount against the leaf", "Correct the terms.")
_DOLLARS = re.compile(r"\$\s*(\d[\d,]*(?:\.\d+)?)\s*(million|m\b)?", re.IGNORECASE)
_ROCHESTER = r"rochester|rg ?& ?e"
_PRESETS_ARE_OF = {"by_group": r"niagara|national grid", "half_yearly": r"$^"}  # the last is of no company
_LEAST_TRIGGER = 10_000  # anything smaller on a leaf is a charge


def tie_authority(run: Run, books: Books) -> Report:
    tally, terms, schedule = Tally(), books.terms_on(last_day(run.through)), books.mechanism.schedule
    leaves = schedule.documents.filed().filter(kind=Document.Kind.REVISION)
    cited, cell = leaves.filter(series=terms.leaf).order_by("number"), Cell(TERMS, label="leaf")
    if (
        cited
        or _is_a_presets(terms, schedule)
        or (terms.revision is not None and _has_neighbours(terms, schedule))
    ):
        sentence = f"The statement cites {terms.authority}, which is not in the register of {schedule}."
        if _is_a_presets(terms, schedule):
            sentence += (
                " That is the preset's own leaf, from another company's tariff, as its amounts may be."
            )
        tally.record(
            _LEAF, cell, Decimal(bool(cited)), Decimal(1), bool(cited), measure="number", sentence=sentence
        )
    else:
        tally.skip(_LEAF, "that part of the tariff has not been imported.")
    interim, leaf = run.case.case.terms.interim, next((x for x in cited if x.number == terms.revision), None)
    if interim and interim.amount is not None:
        if printed := list(_amounts_in(leaf.body if leaf else "")):
            nearest = min(printed, key=lambda amount: abs(amount - interim.amount))
            sentence = f"The trigger is {dollars(interim.amount)}, and {leaf} names {dollars(nearest)}."
            cell = Cell(TERMS, label="trigger amount")
            tally.record(_AMOUNT, cell, interim.amount, nearest, nearest == interim.amount, sentence=sentence)
        else:
            tally.skip(_AMOUNT, "the register has no text of that revision that names an amount.")
    return tally.report()


def borrowed_in(terms: Terms) -> Iterator[Doubt]:
    """What a preset filled in unasked. A correction is a new row, and so confirms it."""
    events = Event.objects.filter(
        action__in=("terms.added", "terms.corrected"), subject_id=str(terms.mechanism_id)
    )
    for details in events.values_list("details", flat=True):
        if details.get("borrowed") and details["terms"]["id"] == terms.pk:
            yield Doubt(
                "terms.borrowed",
                f"The {listed(details['borrowed'])} came from a preset, and not from the tariff of "
                f"{terms.mechanism.schedule.company}. Correct the terms, giving its own, to confirm them.",
            )


def _is_a_presets(terms: Terms, schedule: Schedule) -> bool:
    """Its whole citation, at another company than the preset was taken from."""
    own, company = [terms.leaf, terms.revision, terms.clauses], schedule.company
    return not company.is_invented and any(
        own == [each.values.get("leaf"), each.values.get("revision"), each.values.get("clauses", {})]
        and not re.search(_PRESETS_ARE_OF.get(key, _ROCHESTER), company.name, re.IGNORECASE)
        for key, each in PRESETS.items()
    )


def _has_neighbours(terms: Terms, schedule: Schedule) -> bool:
    """A register that holds leaves on both sides of it should hold this one."""
    number = re.match(r"\d+", terms.leaf)
    series = schedule.documents.filed().filter(kind=Document.Kind.REVISION).values_list("series", flat=True)
    gaps = {
        int(found[0]) - int(number[0]) for x in series.distinct() if number and (found := re.match(r"\d+", x))
    }
    return bool(gaps & {-1, 0}) and bool(gaps & {1})


def _amounts_in(text: str) -> Iterator[Decimal]:
    for digits, millions in _DOLLARS.findall(text):
        amount = Decimal(digits.replace(",", "")).scaleb(6 if millions else 0) + ZERO
        if amount >= _LEAST_TRIGGER:
            yield amount
