import pytest

from calculations.cases._surcharge import read_case
from calculations.engine._surcharge.statement import compute
from calculations.explanations._surcharge import figures_of
from tests.calculations.explanations.reader import objections
from tests.calculations.surcharge_cases import SHARED_FOLDERS, VARIETY

OF_GROUP = (
    "balance",
    "interest",
    "true_up",
    "allocated",
    "deferred",
    "amount",
    "quantity",
    "rate",
    "expected",
    "projected",
)


@pytest.mark.parametrize("source", [*VARIETY, *SHARED_FOLDERS], ids=lambda each: getattr(each, "name", each))
def test_every_figure_of_the_result_is_explained_by_its_words_and_parts(source):
    result = compute(case := VARIETY.get(source) or read_case(source))
    figures = figures_of(case, result)
    assert [(key, x) for key, figure in figures.items() for x in objections(figure, figures)] == []
    expected = {f"total.{n}": each.rate for n, each in enumerate(result.totals)}
    for i, charge in enumerate(result.charges):
        expected |= {f"c{i}.taken.{p}": value for p, value in enumerate(charge.taken)}
        for j, group in enumerate(charge.groups):
            own = {name: getattr(group, name) for name in OF_GROUP}
            own["opening"] = case.charges[i].terms.groups[j].opening_balance
            own |= {f"share.{p}": value for p, value in enumerate(group.shares)}
            for row in (*group.ledger, *group.gap):
                values = row.costs, row.collected, row.account.interest, row.account.closing
                names = (
                    f"m{row.month:%Y-%m}.{name}" for name in ("costs", "collected", "interest", "balance")
                )
                own |= zip(names, values, strict=True)
            expected |= {f"c{i}.g{j}.{key}": value for key, value in own.items()}
    assert {key: figures[key].value for key in expected} == expected


def test_the_rates_lead_down_to_every_input_row():
    case = VARIETY["plain"]
    figures, reached, keys = figures_of(case, compute(case)), set(), ["total.0", "total.1"]
    while keys:
        parts = figures[keys.pop()].parts
        reached |= {part.origin for part in parts if part.origin}
        keys += [part.key for part in parts if part.key]
    [charge] = case.charges
    rows = (*charge.forecast, *charge.allocators, *charge.costs, *charge.collections, *charge.interest)
    # Shops have no continuing rate, so their forecast for the gap is not used.
    unused = [(row.month.month, row.service_class) for row in rows if row.origin not in reached]
    assert unused == [(3, "SC2")]
