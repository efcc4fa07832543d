import pytest

from calculations.intake.names import Names
from calculations.intake.rdm_tables import CLASS
from tests.calculations.intake.files import CLEAN, figures

NAMES = Names(
    {"class": ("SC1", "SC11", "SC 1.1", "SC10", "SC8-Primary", "SC 2A", "SC2-a")},
    {"class": {"Residential": "SC1", "SC11": "SC1"}},
)


@pytest.mark.parametrize(
    ("written", "ours"),
    [
        ("sc 1", "SC1"),
        ("S.C. No. 1", "SC1"),
        ("SC-01", "SC1"),
        ("Service Classification No. 1", "SC1"),
        ("RESIDENTIAL", "SC1"),
        ("sc1.1", "SC 1.1"),
        ("SC 10", "SC10"),
        ("S.C. No. 8 Primary", "SC8-Primary"),
        ("SC11", "SC11"),
        ("SC2-a", "SC2-a"),
        ("sc2a", None),
        ("SC 1.01", None),
        ("SC 1.0", None),
    ],
)
def test_a_name_matches_exactly_or_else_in_one_way_only(written, ours):
    assert NAMES.find(CLASS, written) == ours


def test_an_unknown_name_comes_back_as_written():
    assert figures(CLEAN.replace("SC2,energy_charge", "Sc 99, Late Fee"))[1][1:3] == ("Sc 99", "Late Fee")
