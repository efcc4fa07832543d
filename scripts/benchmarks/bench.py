"""The data that the rows share. Each set is built when it is first asked for."""

import json
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from scripts.benchmarks import bills, utility
from scripts.benchmarks.timing import run
from tests.commands import RDM
from tests.drills.installation import Installation
from tests.servers import Redis, new_database, postgresql

MILLION = 1_000_000
WORKBOOK_ROWS = 300_000


@dataclass(frozen=True)
class Bench:
    kept: Path
    scratch: Path

    def build_ahead(self) -> None:
        """The two slowest lines of work at once, before anything is timed."""
        self.case()
        with ThreadPoolExecutor(1) as pool:
            tenfold = pool.submit(self.tenfold)
            self.case_of_bills()
            self.case_of_bills(5 * MILLION)
            self.workbook()
            tenfold.result()

    def usual(self) -> Path:
        return self.built("usual", lambda folder: call(folder, utility.build))

    def tenfold(self) -> Path:
        return self.built("tenfold", lambda folder: call(folder, utility.grow), start=self.surcharges())

    def surcharges(self) -> Path:
        return self.built(
            "surcharges", lambda folder: call(folder, utility.add_surcharges), start=self.usual()
        )

    def case(self) -> Path:
        """The case folder of the latest whole rate year."""
        return self.built("case", lambda folder: call(self.usual(), utility.write_case, str(folder)))

    def case_of_bills(self, rows: int = MILLION) -> Path:
        return self.built(f"case-{rows}", partial(bills.split, rows=rows), start=self.case())

    def workbook(self) -> Path:
        start = self.case_of_bills(WORKBOOK_ROWS)
        return self.built(f"workbook-{WORKBOOK_ROWS}", bills.as_workbook, start=start)

    def copy_of(self, folder: Path) -> Path:
        return Path(shutil.copytree(folder, mkdtemp(dir=self.scratch), dirs_exist_ok=True))

    def built(self, name: str, build: Callable[[Path], object], start: Path | None = None) -> Path:
        folder = self.kept / name
        if not folder.exists():
            unfinished = self.copy_of(start) if start else Path(mkdtemp(dir=self.scratch))
            build(unfinished)
            self.kept.mkdir(parents=True, exist_ok=True)
            shutil.move(unfinished, folder)
        return folder


def call(installation: Path, function: Callable[..., object], *arguments: object) -> Any:
    """Calls a function in a process of that installation. What goes in and comes out is plain data."""
    module = function.__module__
    code = f"import json, {module}; print(json.dumps({module}.{function.__name__}(*{arguments!r})))"
    return json.loads(run(*RDM, "shell", "--verbosity=0", "--command", code, RDM_DATA_DIR=installation))


@contextmanager
def serving(folder: Path, **settings: str) -> Iterator[Any]:
    """`rdm serve` on a spare loopback port."""
    installation = Installation(folder, **settings)
    try:
        installation.serve("--port=0")
        yield installation
    finally:
        for process in installation.processes:
            installation.kill(process)


@contextmanager
def serving_on_postgresql(bench: Bench, data: Path) -> Iterator[Any]:
    """A copy of that installation, restored into PostgreSQL, with Redis and as yet no worker."""
    folder = Path(mkdtemp(dir=bench.scratch))
    backup = folder.with_suffix(".zip")
    run(*RDM, "backup", backup, RDM_DATA_DIR=data)
    with postgresql() as server, Redis() as redis:
        addresses = {"DATABASE_URL": new_database(server), "REDIS_URL": redis.url}
        run(*RDM, "restore", backup, RDM_DATA_DIR=folder, **addresses)
        with serving(folder, **addresses) as installation:
            yield installation
