"""In every method, an explanation's words and parts give the figure that it shows."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache

from tests.calculations.every_method import CASES, every_method
from tests.calculations.explanations.reader import all_figures, objections

# Each makes a formula say something else.
SLIPS = [
    (r"\bless\b", "plus"),
    (r"\bplus\b", "less"),
    (r"\btimes\b", "over"),
    (r"\bdivided by\b", "times"),
    (r"(?<=divided by )\d+", "13"),
    (r"(?<=rounded to )\d+", "0"),
    (r"\bcent\b", "dollar"),
    (r"\bsmaller\b", "larger"),
    (r", net of income tax", ""),
    (r"^Target less actual", "Actual less target"),
]


@cache
def explained(method):
    return {name: all_figures(method, case, method.compute(case)) for name, case in CASES[method.key].items()}


def contradictions(method):
    return [
        f"{name}, {key}: {objection} ({figure.formula})"
        for name, figures in explained(method).items()
        for key, figure in figures.items()
        for objection in objections(figure, figures)
    ]


@every_method
def test_following_the_words_gives_every_figure(method):
    assert list(contradictions(method)) == []
    assert all(len(figures) > 10 for figures in explained(method).values())


@every_method
def test_a_slip_in_the_words_of_any_formula_would_be_found(method):
    uses = defaultdict(list)
    for figures in explained(method).values():
        for figure in figures.values():
            uses[figure.formula].append((figure, figures))
    slips = [
        (formula, formula[: match.start()] + wrong + formula[match.end() :])
        for formula in uses
        for right, wrong in SLIPS
        for match in re.finditer(right, formula)
    ]
    missed = [
        slip
        for formula, slip in slips
        if not any(list(objections(replace(each, formula=slip), figures)) for each, figures in uses[formula])
    ]
    assert (len(slips) > 5, missed) == (True, [])
