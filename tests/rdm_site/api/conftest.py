import pytest

from tests.rdm_site.api.clients import Program


@pytest.fixture
def as_analyst(analyst):
    return Program(analyst)


@pytest.fixture
def as_manager(manager):
    return Program(manager)
