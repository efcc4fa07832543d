"""The `rdm` command."""

import os
import sys

from django.core.management import execute_from_command_line

# These read files and print. They start quickly, and work where nothing can be stored.
STANDALONE_COMMANDS = {"deadline", "gsc", "read", "reconcile"}


def main() -> None:
    standalone = len(sys.argv) > 1 and sys.argv[1] in STANDALONE_COMMANDS
    settings = "standalone" if standalone else "site"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", f"rdm_site.settings.{settings}")
    execute_from_command_line(["rdm", *sys.argv[1:]])
