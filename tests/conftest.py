import gc
import os
import subprocess
import sys
from datetime import datetime
from functools import lru_cache

import pytest
from django.conf import settings
from django.db import connection

from filings.audit.guards import lower_guards
from filings.notice.calendar import NEW_YORK
from filings.printing import pdf
from filings.staff.models import User
from filings.tariff.models import Company, Schedule
from rdm_site.cli import _collect_less_often
from rdm_site.embedded import embedded_worker
from tests.commands import environment
from tests.helpers import PASSWORD
from tests.passes import is_in
from tests.shared import ROOT


def pytest_addoption(parser):
    parser.addoption("--pass", choices=["quick", "sqlite", "postgresql"], help="run one pass of scripts/test")


def pytest_collection_modifyitems(config, items):
    if name := config.getoption("--pass"):
        config.hook.pytest_deselected(items=[each for each in items if not is_in(each, name)])
        items[:] = [each for each in items if is_in(each, name)]


def pytest_configure():
    _collect_less_often()


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests stay to the end


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_guards():
    """Django empties every table after a transactional test. Its post_migrate raises the guards again."""
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def unguarded(self, statements):
        lower_guards(self.connection.alias)
        flush(self, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", unguarded)
        yield


@pytest.fixture(autouse=True, scope="session")
def _print_each_page_once():
    """Hundreds of tests send the same filing. WeasyPrint would make the same PDF of the same HTML."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pdf, "_printed", lru_cache(maxsize=512)(pdf._printed))
        yield


@pytest.fixture
def person(db):
    def make(username, *roles, **fields):
        return User.objects.create_user(username, password=PASSWORD, roles=list(roles), **fields)

    return make


@pytest.fixture
def analyst(person):
    return person("analyst", "analyst")


@pytest.fixture
def manager(person):
    return person("manager", "manager")


@pytest.fixture
def auditor(person):
    return person("auditor", "auditor")


@pytest.fixture
def administrator(person):
    return person("administrator", "administrator")


@pytest.fixture
def schedule(db):
    company = Company.objects.create(
        name="Example Gas and Electric Corporation",
        officer_title="Vice President, Rates",
        place="Example, New York",
    )
    return Schedule.objects.create(company=company, number="19", service="Electricity")


@pytest.fixture
def clock(time_machine):
    """`clock("2014-09-15")` or `clock("2014-09-15 17:00")` sets the time in New York; 10 am if not given."""

    def set_to(text):
        moment = datetime.fromisoformat(text if " " in text else f"{text} 10:00").replace(tzinfo=NEW_YORK)
        time_machine.move_to(moment.timestamp())

    return set_to


@pytest.fixture
def worker(transactional_db, tmp_path):
    """A real Celery worker: a process on Redis if REDIS_URL is set, else the one that `rdm serve` embeds."""
    if not settings.REDIS_URL:
        with embedded_worker():
            yield
        return
    database = os.environ["DATABASE_URL"].rpartition("/")[0] + "/" + connection.settings_dict["NAME"]
    process = subprocess.Popen(
        [sys.executable, "-m", "celery", "-A", "rdm_site", "worker", "--pool=solo", "--without-mingle"],
        cwd=ROOT,
        env=environment(DATABASE_URL=database, REDIS_URL=settings.REDIS_URL, RDM_DATA_DIR=tmp_path),
    )
    yield
    process.terminate()
    process.wait(timeout=60)
