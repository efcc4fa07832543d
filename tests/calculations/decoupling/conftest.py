from functools import partial

import pytest

from calculations.runs.services import draft_statement
from tests.calculations.decoupling.utility import Utility, first_year
from tests.helpers import filed


@pytest.fixture
def short_year(office, year):
    """$100 short in December. With two gap months the amount is $102.01, over 120,000 kWh: $0.000850."""
    office.bill("2024-01", "2024-11")
    office.bill("2024-12", amount=900)
    return year


@pytest.fixture
def filed_year(office, short_year, analyst, manager):
    run = office.run(short_year)
    return run, filed(draft_statement(by=analyst, run=run), analyst, manager)


@pytest.fixture
def start(schedule, analyst, manager, clock):
    return partial(Utility, schedule, analyst, manager, clock)


@pytest.fixture
def one(start):
    return first_year(start())


@pytest.fixture
def two(start):
    return first_year(start(classes=("SC1", "SC2")))
