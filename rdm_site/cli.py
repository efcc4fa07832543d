"""The `rdm` command."""

import gc
import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import load_command_class
from django.db import OperationalError

# These read files and print. They start quickly, and work where nothing can be stored.
STANDALONE_COMMANDS = {
    "deadline": "filings",
    "gsc": "calculations",
    "read": "filings",
    "reconcile": "calculations",
    "surcharge": "calculations",
}


def _collect_less_often() -> None:
    """At Python's default of every 700 new objects, a tenth of the time goes to finding no garbage."""
    gc.set_threshold(20_000, 20, 20)


def main() -> None:
    _collect_less_often()
    arguments = ["rdm", *sys.argv[1:]]
    standalone = len(sys.argv) > 1 and sys.argv[1] in STANDALONE_COMMANDS
    settings = "standalone" if standalone else "site"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", f"rdm_site.settings.{settings}")
    try:
        if standalone:
            # Without django.setup(), which imports the ORM, forms and templates.
            load_command_class(STANDALONE_COMMANDS[sys.argv[1]], sys.argv[1]).run_from_argv(arguments)
        else:
            _load_settings()
            import_module("rdm_site._console").Console(arguments).execute()
    except OperationalError as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(
            f"The database cannot be used. Check DATABASE_URL or RDM_DATA_DIR, or run rdm migrate.\n{error}"
        )
    except KeyboardInterrupt:
        sys.exit(130)


def _load_settings() -> None:
    """Django would put off a mistake in the environment, and then call the command unknown."""
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"Cannot use {error.filename}: {error.strerror}. Set RDM_DATA_DIR to a writable folder.")
