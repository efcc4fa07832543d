"""A Merchant Function Charge's unit charges: those that were billed, and those that it sets."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from calculations.engine._tie_outs.evidence import Evidence
from calculations.engine._tie_outs.report import Cell, Rule, Tally
from calculations.engine._tie_outs.series import by_class, moved_less, same_season, values_of
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.cost_recovery import Case, Result
from calculations.engine.entries import Entry
from calculations.engine.money import ZERO, total

_STEP = Rule("rate.moved", "A unit charge against the one before", "Is the point in the right place?")
_FILED = Rule(
    "rate.filed",
    "The unit charges together against those that were filed",
    "Load the charges of each statement, from the month in which it took effect.",
    ("unit_charges",),
)
_NEW = Rule(
    "rate.moved",
    "A new unit charge against the last",
    "Check the approved amounts for the months ahead, and the forecast.",
    ("owed", "forecast", "unit_charges"),
)


def tie_unit_charges(tally: Tally, case: Case, evidence: Evidence) -> None:
    series = _series(case)
    for (group, component), charges in series.items():
        for before, entry in pairwise(charges):
            held = moved_less(entry.value, before.value, evidence.thresholds.typed_percent)
            cell = Cell("unit_charges", group, None, component, entry.origin)
            tally.record(_STEP, cell, entry.value, before.value, held, measure="price")
    sales = {(each.month, each.service_class): each.value for each in case.sales}
    for filed in evidence.filed_rates:
        own = (charges for (group, _), charges in series.items() if group == filed.service_class)
        begun = ([each for each in charges if each.month <= filed.month] for charges in own)
        loaded = total(charges[-1].value for charges in begun if charges)
        owed = (filed.value - loaded) * sales.get((filed.month, filed.service_class), ZERO)
        cell = Cell("unit_charges", filed.service_class, filed.month)
        tally.record(_FILED, cell, loaded, filed.value, loaded == filed.value, measure="price", owed=owed)
    if case.terms.forward_from and not evidence.filed_rates:
        tally.skip(_FILED, "no statement on file set them for these months.")


def tie_forward(tally: Tally, case: Case, result: Result, evidence: Evidence) -> None:
    """These move the unit charges and not the balance, so no effect on the reconciliation is given."""
    if not result.forward:
        return
    rows = Monthly(tally, evidence.thresholds, "owed", "The forward requirement", case.required, case.owed)
    rows.worth = lambda cell: None
    rows.against_size()
    months, rule = case.terms.forward_months, rows.rule("input.month", "the pattern of the period's amounts")
    for component in dict.fromkeys(each.label for each in case.required):
        own, known = ([x for x in table if x.label == component] for table in (case.required, case.owed))
        part = replace(rows, entries=own, known=known)
        part.against_neighbours()
        seasons = {
            group: {m: size for m in months if (size := same_season(values_of(series), m)) is not None}
            for group, series in by_class(known).items()
        }
        part.against_pattern(rule, seasons, 2 * evidence.thresholds.month_percent)
    rows.against_last_year()
    last = {key: charges[-1].value for key, charges in _series(case).items()}
    new = {(each.group, each.component): each.rate for each in result.forward}
    for group, component in last | new:
        if (before := last.get((group, component))) is None:
            tally.skip(_NEW, "the component is new.", " ".join(filter(None, (group, component))))
            continue
        rate = new.get((group, component), ZERO)
        held = moved_less(rate, before, evidence.thresholds.typed_percent)
        tally.record(_NEW, Cell("owed", group, None, component), rate, before, held, measure="price")


def _series(case: Case) -> dict[tuple[str, str], list[Entry]]:
    """By group and component, in order of month."""
    series = defaultdict(list)
    for entry in sorted(case.unit_charges, key=lambda each: each.month):
        series[entry.service_class, entry.label].append(entry)
    return series
