import re
from dataclasses import replace

import pytest

from calculations.engine.entries import Origin
from calculations.engine.rdm.reconcile import reconcile
from calculations.explanations.rdm import explain, explanations
from tests.calculations.invented import case, group, method, row, terms
from tests.calculations.variety import RUNS

TABLES = ("targets", "billed", "customers", "forecast", "interest", "collections", "adjustments")
TOTALS = ("target", "actual", "variance", "collected", "interest", "balance")
RECOVERY = ("starting_balance", "gap_expected", "gap_interest", "expected", "projected_interest", "amount")
every_run = pytest.mark.parametrize(("of", "result"), RUNS.values(), ids=RUNS)


def leaves(figures, key, seen):
    if key not in seen:
        seen.add(key)
        for part in figures[key].parts:
            yield from leaves(figures, part.key, seen) if part.key else [part]


@every_run
def test_every_figure_has_a_plain_key_and_cites_the_leaf(of, result):
    figures = explanations(of, result)
    for key, figure in figures.items():
        assert re.fullmatch(r"[a-z0-9_/-]+", key)
        assert figure.clause == "Leaf 12, Revision 3"


@every_run
def test_every_rate_leads_down_to_input_rows_and_terms(of, result):
    figures = explanations(of, result)
    rows = {entry.origin: entry.value for table in TABLES for entry in getattr(of, table)}
    for index, each in enumerate(of.terms.groups):
        of_terms = {
            each.opening_balance,
            each.decimals,
            of.terms.interest.tax_percent,
            len(result.period.recovery),
            len(result.period.target_months),
            each.interim_percent,
            each.cap_percent,
        }
        of_terms |= {line.amount for line in each.opening_lines} | {filed.rate for filed in each.continuing}
        found = list(
            leaves(figures, f"{index}/{'rate' if result.groups[index].recovery else 'balance'}", set())
        )
        assert any(part.origin for part in found)
        for part in found:
            assert part.value in of_terms if part.is_term else part.value == rows[part.origin]


def test_the_rates_reach_every_counted_row_and_no_excluded_one():
    of, result = RUNS["average customers"]
    figures = explanations(of, result)
    reached = {part.origin for key in ("0/rate", "1/rate") for part in leaves(figures, key, set())}
    rows = (*of.targets, *of.customers, *of.billed, *of.collections, *of.adjustments, *of.interest)
    assert [entry for entry in rows if (entry.origin in reached) == (entry.label == "sbc")] == []


@every_run
def test_each_figure_of_the_result_has_its_key(of, result):
    expected = {}
    for index, each in enumerate(result.groups):
        paths = {name: getattr(each, name) for name in TOTALS} | {
            "opening_balance": each.group.opening_balance
        }
        for month in each.ledger:
            names = (*TOTALS, "percent", "current_collected", "prior_collected")
            figures = {name: getattr(month, name) for name in names}
            for account in ("current", "prior"):
                figures |= {
                    f"{account}_{n}": getattr(getattr(month, account), n) for n in ("interest", "closing")
                }
            paths |= {f"{month.month:%Y-%m}/{name}": value for name, value in figures.items()}
        if each.recovery:
            paths |= {name: getattr(each.recovery, name) for name in (*RECOVERY, "quantity", "rate")}
            for gap in each.recovery.gap:
                figures = {"collected": gap.expected, "expected": gap.expected, "percent": gap.percent}
                figures |= {"interest": gap.account.interest, "balance": gap.account.closing}
                paths |= {f"{gap.month:%Y-%m}/{name}": value for name, value in figures.items()}
        for path, value in paths.items():
            expected[f"{index}/{path}"] = value
            if not path.endswith(("percent", "quantity", "rate")):
                expected[f"all/{path}"] = expected.get(f"all/{path}", 0) + value
    for month in result.trigger:
        expected |= {
            f"trigger/{month.month:%Y-%m}/{n}": getattr(month, n) for n in ("target", "variance", "balance")
        }
    figures = explanations(of, result)
    assert {key: figures[key].value for key in expected} == expected


@pytest.mark.parametrize(
    "key",
    ["", "0", "0/rate", "2/target", "-1/target", "0/2024-06/target", "all/2024-01/percent", "0/target/"],
)
def test_an_unknown_key_is_a_lookup_error(key):
    with pytest.raises(LookupError):
        explain(*RUNS["to date"], key)


def test_an_actual_lists_its_rows_with_their_reasons_and_clauses():
    cited = terms(clauses=(("actual", "1.b"), ("proration", "3.e")))
    of = case(cited, adjustments=[row("2024-01", 25, "proration", reason="New rates")])
    figure = explain(of, reconcile(of), "0/2024-01/actual")
    assert (figure.title, figure.text) == ("Residential: actual revenue, January 2024", "$1,025.00")
    assert figure.clause == "Leaf 12, Revision 3, clause 1.b"
    assert [(part.label, part.text, part.origin, part.clause) for part in figure.parts] == [
        ("SC1 energy_charge", "$1,000.00", Origin("billed.csv", 2), ""),
        (
            "SC1 proration: New rates",
            "$25.00",
            Origin("adjustments.csv", 2),
            "Leaf 12, Revision 3, clause 3.e",
        ),
    ]


def test_an_interim_rate_cites_the_interim_clause():
    for name, clause in (("annual", "3.c"), ("interim", "3.g")):
        of, result = RUNS[name]
        of = replace(of, terms=replace(of.terms, clauses=(("rate", "3.c"), ("interim", "3.g"))))
        assert explain(of, result, "0/rate").clause.endswith(clause)


def test_interest_states_its_assumptions_and_each_part_in_its_own_format():
    of = case(terms(group(opening=-1000), interest=method(balance="opening", tax_percent=25)))
    figure = explain(of, reconcile(of), "0/2024-01/prior_interest")
    assert [figure.text, *(part.text for part in figure.parts)] == [
        "($7.50)",
        "($1,000.00)",
        "12.00%",
        "25.00%",
    ]
    assert "opening balance of each month" in figure.assumption
    assert "income tax at 25%" in figure.assumption


def test_a_rate_keeps_its_trailing_zeros():
    of = case(terms(group(opening=120)), percent=0)
    figure = explain(of, reconcile(of), "0/rate")
    assert [figure.text, *(part.text for part in figure.parts)] == ["$0.010000", "$120.00", "12,000", "6"]
