"""Runs `rdm` as a user does, in a process of its own."""

import os
import subprocess
import sys

from tests.shared import ROOT

RDM = [sys.executable, str(ROOT / "manage.py")]


def environment(**settings):
    """The caller's environment, without the test run's own database, broker and settings."""
    ours = {"DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "EMAIL_URL"}
    inherited = {k: v for k, v in os.environ.items() if k not in ours and not k.startswith("RDM_")}
    return inherited | {name: str(value) for name, value in settings.items()}


def rdm(*arguments, **settings):
    command = [*RDM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment(**settings), timeout=600)
