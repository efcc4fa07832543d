"""The files of a case, on disk or in memory, with their problems gathered together."""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import BinaryIO, Self, TypeVar

from calculations.intake._formats import ENDINGS
from calculations.intake.columns import ColumnSet
from calculations.intake.names import Names
from calculations.intake.reader import Table, read_table
from filings.formats import listed
from filings.refusal import Problem, Refusal

T = TypeVar("T")
TERMS = "terms.toml"
_SPREADSHEET_ENDINGS = (*ENDINGS, ".numbers", ".gz", "")


class CaseFiles:
    """`read` and `table` return None for a file that is absent or bad; `problems` then says why."""

    def __init__(self, openers: Mapping[str, Callable[[], BinaryIO]]) -> None:
        self._openers = openers
        self.problems: list[Problem] = []
        self.notes: list[str] = []  # what the reader said of the tables, each after its file's name
        self.warnings: list[str] = []

    @classmethod
    def in_folder(cls, folder: Path) -> Self:
        try:
            paths = sorted(folder.iterdir())
        except OSError as error:
            raise Refusal(f"{folder} cannot be read as an input folder: {error.strerror}.") from error
        return cls({path.name: partial(_open, path) for path in paths})

    @classmethod
    def in_memory(cls, files: Mapping[str, bytes]) -> Self:
        return cls({name: partial(io.BytesIO, data) for name, data in files.items()})

    def read(self, reader: Callable[[BinaryIO, str], T], *names: str, required: bool = True) -> T | None:
        """Reads the one file that has any of these names, in any letter case."""
        found = [name for name in self._openers if name.casefold() in names]
        if len(found) > 1:
            self.problems.append(Problem(f"The input folder has {listed(found)}. Keep only one of them."))
        elif found:
            try:
                with self._openers[found[0]]() as file:
                    return reader(file, found[0])
            except Refusal as refusal:
                self.problems += refusal.problems
            except OSError as error:
                self.problems.append(Problem(f"the file cannot be read: {error.strerror}.", found[0]))
        elif misnamed := self._resembling(names[0]):
            # An optional file under a slightly wrong name would otherwise be left out unnoticed.
            cause = f"this file is not read. Save it as {' or '.join(names[:2])}, or remove it."
            self.problems.append(Problem(cause, misnamed))
        elif required:
            self.problems.append(Problem(f"The input folder has no {' or '.join(names[:2])}."))
        return None

    def table(self, columns: ColumnSet, names: Names, *, required: bool = True) -> Table | None:
        def reader(file: BinaryIO, name: str) -> Table:
            table = read_table(file, name, columns, names)
            self.notes += (f"{name}: {note}" for note in table.notes)
            self.warnings += (f"{name}: {warning}" for warning in table.warnings)
            return table

        wanted = [columns.name + ending for ending in ENDINGS]
        present = [name for name in self._openers if name.casefold() in wanted]
        others = [name for name in present if name.casefold() not in wanted[:2]]
        if others and others != present:  # such as the export that the CSV file was made from
            self.warnings.append(
                f"Did not read {listed(others)}, since the folder has this table as CSV or .xlsx."
            )
            wanted = wanted[:2]
        return self.read(reader, *wanted, required=required)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Adds the reader's warnings to a refusal, since they are often its cause."""
        try:
            yield
        except Refusal as refusal:
            raise Refusal(*refusal.problems, *self.warnings) from None

    def _resembling(self, wanted: str) -> str | None:
        from difflib import SequenceMatcher

        stem = PurePosixPath(wanted).stem
        for name in self._openers:
            path = PurePosixPath(name.casefold())
            alike = path.stem.startswith(stem) or SequenceMatcher(None, path.stem, stem).ratio() > 0.85
            if alike and path.suffix in _SPREADSHEET_ENDINGS and not name.startswith((".", "~")):
                return name
        return None


def _open(path: Path) -> BinaryIO:
    return path.open("rb")
