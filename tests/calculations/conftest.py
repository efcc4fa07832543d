import pytest

from tests.calculations.books import Office
from tests.calculations.gas import GasDesk


@pytest.fixture
def office(schedule, analyst, manager, clock):
    clock("2025-01-15")
    return Office(schedule, analyst, manager)


@pytest.fixture
def year(office):
    return office.open_year(2024)


@pytest.fixture
def desk(schedule, analyst, manager, clock):
    clock("2025-10-27")
    return GasDesk(schedule.company, analyst, manager)
