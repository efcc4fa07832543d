"""Importing this fills the environment from the installation's file of settings."""

import os
import re
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

_USUAL_FILE, _USUAL_FOLDER = Path("/etc/rdm.env"), Path("/var/lib/rdm")
_ASSIGNMENT = re.compile(r"""\s*(?P<name>\w+)\s*=\s*(?P<quote>["']?)(?P<value>.*?)(?P=quote)\s*""")


def _read_installation() -> None:
    """systemd gives its services this file. A command at the console must find the same installation."""
    named = os.environ.get("RDM_ENV_FILE")
    if not named and (
        os.environ.get("DATABASE_URL") or os.environ.get("RDM_DATA_DIR") or not _USUAL_FILE.exists()
    ):
        return
    path = Path(named or _USUAL_FILE)
    try:
        lines = path.read_text().splitlines()
    except OSError as error:
        cause = f"The settings in {path} cannot be read: {error.strerror}."
        raise ImproperlyConfigured(
            f"{cause} Run this as the installation's user, or set RDM_DATA_DIR."
        ) from None
    for match in filter(None, map(_ASSIGNMENT.fullmatch, lines)):
        os.environ.setdefault(match["name"], match["value"])
    if not named and _USUAL_FOLDER.is_dir():
        os.environ.setdefault("RDM_DATA_DIR", str(_USUAL_FOLDER))


_read_installation()
