"""The real settings, with a scratch data folder. DATABASE_URL and REDIS_URL choose PostgreSQL and Redis."""

import atexit
import os
import shutil
import tempfile

os.environ["RDM_DATA_DIR"] = _data_dir = tempfile.mkdtemp(prefix="rdm-tests-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)

from rdm_site.settings.site import *  # noqa: E402, F403
from rdm_site.settings.site import DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: the server, the worker and the test each have a connection of their own.
    DATABASES["default"]["TEST"] = {"NAME": f"{_data_dir}/test.sqlite3"}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
