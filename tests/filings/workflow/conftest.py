import pytest

from tests.filings.workflow.drafts import NOVEMBER_1
from tests.helpers import draft_filing


@pytest.fixture
def filing(schedule, analyst, clock):
    clock("2014-09-15")
    return draft_filing(schedule, analyst, effective=NOVEMBER_1)
