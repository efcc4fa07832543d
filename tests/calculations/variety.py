"""Reconciliations that between them take every branch of the method."""

from dataclasses import replace

from calculations.engine.rdm.reconcile import reconcile
from tests.calculations.invented import busy_case, case, day, interim, method, row, terms

GAS = {"basis": "revenue_per_customer", "customer_count": "annual_average"}
SIMPLE = method(compound=False, projected=True, tax_percent="26.135")


def _with_fractions_of_a_cent():
    plain = case(short={"2024-02": "10.005"}, adjustments=[row("2024-03", "0.0004", "target_correction")])
    return replace(plain, terms=replace(plain.terms, interim=None))


_CASES = {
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
    "nothing to recover": (case(terms()), None),
    "fractions of a cent": (_with_fractions_of_a_cent(), None),
}
RUNS = {name: (each, reconcile(each, interim_effective=start)) for name, (each, start) in _CASES.items()}
