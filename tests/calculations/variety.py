"""Reconciliations that between them take every branch of the method."""

from dataclasses import replace
from decimal import Decimal

from calculations.engine.entries import Origin
from calculations.engine.rdm.case import ClassSpan, ContinuingRate, Correction, DerivedRate
from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import busy_case, case, day, group, interim, method, row, terms

GAS = {"basis": "revenue_per_customer", "customer_count": "annual_average"}
SIMPLE = method(compound=False, projected=True, tax_percent="26.135")


def _with_fractions_of_a_cent():
    plain = case(short={"2024-02": "10.005"}, adjustments=[row("2024-03", "0.0004", "target_correction")])
    return replace(plain, terms=replace(plain.terms, interim=None))


def _regrouped(**changes):
    """SC3 closes in June. Of its group only SC2 pays an earlier rate, and an interim is being billed."""
    busy = busy_case(spans=(ClassSpan("SC3", last=day("2024-06")),), **changes)
    rates = (
        ContinuingRate(Decimal("0.41"), day("2025-04"), classes=("SC2",)),
        ContinuingRate(Decimal("0.07"), day("2025-02"), "No. 2", ("SC2", "SC3"), "current"),
    )
    groups = (busy.terms.groups[0], replace(busy.terms.groups[1], continuing=rates))
    billed = [each for each in busy.billed if busy.terms.is_open(each.service_class, each.month)]
    return replace(busy, terms=replace(busy.terms, groups=groups), billed=tuple(billed))


def _corrected(**changes):
    wrong = _regrouped(corrects=Correction("RDM Statement No. 3", day("2026-02")), **changes)
    since = [replace(row("2025-01", "912.33", "prior", "SC2"), origin=Origin("collections.csv", 99))]
    return replace(wrong, collections=(*wrong.collections, *since))


def _with_options(busy, **of_homes):
    """Standby has revenue and no target. General service pays a percent, under a cap that does not bind."""
    standby = DerivedRate("Standby", ("SC7",), "contract kW", 2, Decimal("80.5"))
    homes, general = busy.terms.groups
    percent = (ContinuingRate(Decimal("0.85"), day("2025-04"), classes=("SC2",)),)
    groups = (
        replace(homes, derived=(standby,), **of_homes),
        replace(general, unit="percent", cap_percent=Decimal(90), continuing=percent),
    )
    billed = [
        replace(x, service_class="SC7", value=Decimal("912.35"), origin=Origin("standby.csv", x.origin.row))
        for x in busy.billed
        if x.label == "energy_charge" and x.service_class == "SC1"
    ]
    return replace(busy, terms=replace(busy.terms, groups=groups), billed=(*busy.billed, *billed))


_ALONE = interim("percent", percent="1.5", once_a_year=False, scope="group", base="whole_year", months=5)
_BY_GROUP = busy_case(through="2024-09", interim=_ALONE, interest=SIMPLE, interest_starts="year_end")
_HALF = {"interim_percent": Decimal("37.5")}
_CASES = {
    "capped, derived and percent": (
        _with_options(busy_case(recovery_months=6, notice_basis="business"), cap_percent=Decimal("0.5")),
        None,
    ),
    "derived, per customer": (_with_options(busy_case(**GAS)), None),
    "each group alone": (_with_options(_BY_GROUP, **_HALF), day("2025-02")),
    "first group without a rate": (
        case(
            terms(group("A", ["SC1"]), group("B", ["SC2"]), interim=_ALONE),
            through="2024-03",
            adjustments=[row("2024-02", 181, "target_correction", "SC2")],
        ),
        day("2024-05"),
    ),
    "part of a balance": (
        _with_options(busy_case(through="2024-09", interest=SIMPLE), **_HALF),
        day("2024-12"),
    ),
    "annual": (busy_case(), None),
    "simple interest, projected and net of tax": (busy_case(interest=SIMPLE), None),
    "interest on the opening balance": (busy_case(interest=method(balance="opening")), None),
    "no gap": (busy_case(effective="2025-01-15"), None),
    "per customer": (busy_case(basis="revenue_per_customer"), None),
    "average customers": (busy_case(**GAS), None),
    "to date": (busy_case(through="2024-05", **GAS), None),
    "interim": (busy_case(through="2024-09", interest=SIMPLE), day("2024-12")),
    "percent trigger": (busy_case(interim=interim("percent", percent="2.9")), None),
    "balance trigger": (busy_case(interim=interim("balance", amount=1_500_000)), None),
    "shared trigger": (busy_case(interim=interim(shared=True, met_in=day("2024-06"))), None),
    "ended": (busy_case(ended=day("2024-06"), **GAS), None),
    "ended in an earlier year": (busy_case(ended=day("2023-06")), None),
    "regrouped": (_regrouped(**GAS), None),
    "second interim": (_regrouped(through="2024-09"), day("2024-12")),
    "corrected": (_corrected(effective="2025-06-01"), None),
    "corrected interim": (_corrected(through="2024-07"), day("2024-11")),
    "nothing to recover": (case(terms()), None),
    "fractions of a cent": (_with_fractions_of_a_cent(), None),
}
RUNS = {name: (each, reconcile(each, interim_effective=start)) for name, (each, start) in _CASES.items()}
