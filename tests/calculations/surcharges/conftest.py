import pytest

from tests.calculations.surcharges.desk import Desk


@pytest.fixture
def desk(schedule, analyst, manager, clock):
    clock("2025-12-01")
    return Desk(schedule, analyst, manager, clock)
