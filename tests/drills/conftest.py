import shutil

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
def seeded_database(postgresql, seeded_backup, tmp_path_factory):
    url = servers.new_database(postgresql)
    Installation(tmp_path_factory.mktemp("seed"), DATABASE_URL=url).run("restore", seeded_backup)
    return url.rpartition("/")[2]


@pytest.fixture
def install(request, tmp_path):
    """`install("sqlite")` or `install("postgresql")` makes an installation, which ends with the test."""
    made = []

    def make(database, *, seeded=False, **settings):
        fixture, folder = request.getfixturevalue, tmp_path / str(len(made))
        if database == "postgresql":
            template = fixture("seeded_database") if seeded else "template1"
            settings["DATABASE_URL"] = servers.new_database(fixture("postgresql"), template)
        elif seeded:
            shutil.copytree(fixture("seeded_backup").parent, folder)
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
