"""The data that the rows share. Each set is built when it is first asked for."""

import json
import shutil
from collections.abc import Callable, Iterator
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

MILLION = 1_000_000


@dataclass(frozen=True)
class Bench:
    kept: Path
    scratch: Path

    def usual(self) -> Path:
        return self.built("usual", lambda folder: call(folder, utility.build))

    def tenfold(self) -> Path:
        return self.built("tenfold", lambda folder: call(folder, utility.grow), start=self.usual())

    def case(self) -> Path:
        """The case folder of the latest whole rate year."""
        return self.built("case", lambda folder: call(self.usual(), utility.write_case, str(folder)))

    def case_of_bills(self, rows: int = MILLION) -> Path:
        return self.built(f"case-{rows}", partial(bills.split, rows=rows), start=self.case())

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
