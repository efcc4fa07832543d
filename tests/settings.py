"""The real settings, with a scratch data folder. DATABASE_URL and REDIS_URL choose PostgreSQL and Redis."""

import atexit
import os
import shutil
import tempfile
from urllib.parse import urlsplit

for _name in [name for name in os.environ if name.startswith("RDM_") and not name.startswith("RDM_TEST_")]:
    del os.environ[_name]
os.environ.pop("EMAIL_URL", None)
os.environ["RDM_DATA_DIR"] = _data_dir = tempfile.mkdtemp(prefix="rdm-tests-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)

if os.environ.get("REDIS_URL") and (_worker := os.environ.get("PYTEST_XDIST_WORKER")):
    # Each test process has a database of its own, so its jobs need a queue of their own.
    os.environ["REDIS_URL"] = urlsplit(os.environ["REDIS_URL"])._replace(path=f"/{_worker[2:]}").geturl()

from rdm_site.settings.site import *  # noqa: E402, F403
from rdm_site.settings.site import DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: the server, the worker and the test each have a connection of their own.
    DATABASES["default"]["TEST"] = {"NAME": f"{_data_dir}/test.sqlite3"}

RDM_IDLE_SECONDS = 3600  # a test is one transaction, and may wait long for LibreOffice
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
