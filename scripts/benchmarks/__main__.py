import os
import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

import django

from scripts.benchmarks import report

# Each is a module with `measure(bench)`.
ROWS = (
    "engine",
    "reconcile",
    "workbook",
    "upload",
    "read",
    "book",
    "statement",
    "rate_case",
    "pages",
    "surcharges",
    "load",
)


def main() -> None:
    parser = ArgumentParser("scripts/benchmark", description="Measure the speed targets.")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)} (default: all)")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the data here, and use it again")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in ROWS]:
        parser.error(f"{unknown[0]} is not one of {', '.join(ROWS)}")

    started, setting, lines = monotonic(), report.setting(), []
    with TemporaryDirectory(prefix="rdm-benchmark-") as scratch:
        _start_django(scratch)
        from scripts.benchmarks.bench import Bench  # its models need Django started

        bench = Bench(kept=(options.keep or Path(scratch)).resolve(), scratch=Path(scratch))
        if not options.rows:
            print("Building the data", file=sys.stderr)
            bench.build_ahead()
        for name in options.rows or ROWS:
            print(f"At {monotonic() - started:.0f} s: {name}", file=sys.stderr)
            for line in import_module(f"scripts.benchmarks.{name}").measure(bench):
                print(f"  {line.work}: {line.ratio or line.measured}", file=sys.stderr)
                lines.append(line)
    print(f"{report.table(lines)}\n\n{setting} The run took {monotonic() - started:.0f} s.")
    sys.exit(any(line.met is False for line in lines))


def _start_django(folder: str) -> None:
    """Away from any installation that the shell names."""
    for name in list(os.environ):
        if name.startswith("RDM_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
            del os.environ[name]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed command does not compile itself each time
    os.environ.update(RDM_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="rdm_site.settings.site")
    django.setup()


if __name__ == "__main__":
    main()
