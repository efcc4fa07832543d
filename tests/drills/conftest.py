import shutil
from functools import cache

import pytest

from tests import servers
from tests.drills.installation import Installation


@pytest.fixture(scope="session")
def postgresql():
    with servers.postgresql() as server:
        yield server


@pytest.fixture
def redis():
    with servers.Redis() as redis:
        yield redis


@pytest.fixture(scope="session")
def seeded_backup(tmp_path_factory):
    source = Installation(tmp_path_factory.mktemp("seed"))
    source.run("shell", "--command", "from tests.drills.seed import seed; seed()")
    source.run("backup", source.folder / "seed.zip")
    return source.folder / "seed.zip"


@pytest.fixture(scope="session")
def restored(request, tmp_path_factory):
    """A backup is restored once on each database. Each drill gets a copy of the result."""

    @cache
    def restore(backup, database):
        settings = {}
        if database == "postgresql":
            settings["DATABASE_URL"] = servers.new_database(request.getfixturevalue("postgresql"))
        installation = Installation(tmp_path_factory.mktemp("restored"), **settings)
        installation.run("restore", backup)
        return installation

    return restore


@pytest.fixture
def install(request, restored, tmp_path):
    """`install("sqlite")` or `install("postgresql")` makes an installation, which ends with the test.

    It is empty, unless it is `seeded` or holds what was restored from `backup`.
    """
    made = []

    def make(database, *, seeded=False, backup=None, **settings):
        fixture, folder = request.getfixturevalue, tmp_path / str(len(made))
        backup = fixture("seeded_backup") if seeded else backup
        if database == "postgresql":
            source = restored(backup, database).settings["DATABASE_URL"] if backup else "/template1"
            settings["DATABASE_URL"] = servers.new_database(fixture("postgresql"), source.rpartition("/")[2])
        elif backup:
            shutil.copytree(backup.parent if seeded else restored(backup, database).folder, folder)
        made.append(Installation(folder, **settings))
        return made[-1]

    yield make
    for installation in made:
        installation.close()


@pytest.fixture
def small(install):
    """SQLite, and the worker inside the server. No drill could wait out its lease."""
    return install("sqlite", seeded=True, RDM_JOB_LEASE_SECONDS=3600)


@pytest.fixture
def large(redis, install):
    """PostgreSQL and Redis."""
    return install("postgresql", seeded=True, REDIS_URL=redis.url, RDM_JOB_LEASE_SECONDS=8)
