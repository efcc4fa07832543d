import math

import pytest

from calculations.workpapers.cells import half_away


def plain_round(value, places):
    """A spreadsheet's ROUND at its least forgiving, with no allowance for binary error."""
    return math.copysign(math.floor(abs(value) * 10**places + 0.5), value) / 10**places


@pytest.mark.parametrize(("expression", "rounded"), [("1206/1200", 1.01), ("-0.000145*1000", -0.15)])
def test_an_exact_half_rounds_away_although_its_float_falls_short(expression, rounded):
    assert plain_round(eval(expression), 2) != rounded
    assert eval(half_away(expression), {"ROUND": plain_round}) == rounded
