"""One uploaded table alone, for its preview."""

from collections.abc import Mapping, Sequence

from calculations.engine._tie_outs.evidence import NO_EVIDENCE, Evidence
from calculations.engine._tie_outs.gas_lines import Lines
from calculations.engine._tie_outs.rates import tie_deposit_rates
from calculations.engine._tie_outs.rdm_collections import tie_filed_rates
from calculations.engine._tie_outs.rdm_revenue import tie_targets
from calculations.engine._tie_outs.report import Report, Tally
from calculations.engine._tie_outs.series import by_class, values_of
from calculations.engine._tie_outs.surcharge_tables import tie_allocators, tie_costs
from calculations.engine._tie_outs.tables import Monthly
from calculations.engine.entries import Entry
from calculations.engine.gas.cost import Purchase
from calculations.engine.money import total


def of_table(
    table: str,
    title: str,
    entries: Sequence[Entry],
    evidence: Evidence = NO_EVIDENCE,
    *,
    units: Mapping[str, str] | None = None,
    may_repeat: bool | None = None,
) -> Report:
    """The rows already loaded go in `evidence.earlier`. `units` are by class, and allow for gas weather.

    Of billed revenue give the counted rows, and with it any targets in dollars as `earlier["targets"]`.
    """
    tally, limits, known = Tally(), evidence.thresholds, evidence.earlier.get(table, ())
    if table == "interest":
        tie_deposit_rates(tally, limits, entries, known)
    elif table in ("collections", "rdm_billed"):
        tie_filed_rates(tally, entries, evidence, evidence.earlier.get("forecast", ()), units or {})
    elif table == "allocators":
        forecast = by_class(evidence.earlier.get("forecast", ()))
        sizes = {name: total(values_of(series).values()) / len(series) for name, series in forecast.items()}
        tie_allocators(tally, limits, entries, known, sizes, units or {})
    elif table in ("costs", "cost_forecast"):
        totals = evidence.control_totals if table == "costs" else None
        tie_costs(Monthly(tally, limits, table, title, entries, known), totals)
    elif table not in ("adjustments", "unit_charges"):
        rows = Monthly(tally, limits, table, title, entries, known, units or {})
        rows.against_size()
        if table in ("billed", "owed", "recovered"):
            rows.against_ledger(each for each in evidence.control_totals if each.label in ("", table))
            rows.for_components()
        # Targets, customers, forecasts and approved amounts can be flat.
        if not (table not in ("billed", "recovered", "sales") if may_repeat is None else may_repeat):
            rows.for_copies()
        if table == "billed" and (targets := by_class(evidence.earlier.get("targets", ()))):
            tie_targets(rows, {name: values_of(series) for name, series in targets.items()})
        if table == "customers":
            rows.against_own_level()
        rows.against_last_year()
        rows.against_neighbours()
    return tally.report()


def of_purchases(purchases: Sequence[Purchase], evidence: Evidence = NO_EVIDENCE) -> Report:
    tally = Tally()
    Lines(tally, purchases, evidence).tie()
    return tally.report()
