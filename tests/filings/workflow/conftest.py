import pytest

from filings.workflow import aftermath
from tests.filings.workflow.drafts import NOVEMBER_1, SEPTEMBER_16
from tests.helpers import draft_filing, filed


@pytest.fixture
def filing(schedule, analyst, clock):
    clock("2014-09-15")
    return draft_filing(schedule, analyst, effective=NOVEMBER_1)


@pytest.fixture
def submitted(filing, analyst, manager, clock):
    done = filed(filing, analyst, manager)
    clock("2014-09-20")
    return done


@pytest.fixture
def dispose(submitted, analyst):
    def record(kind, day=SEPTEMBER_16, **facts):
        facts.setdefault("reason", "The form was wrong.")
        return aftermath.record_disposition(by=analyst, filing=submitted, kind=kind, day=day, **facts)

    return record
