"""Reads a large file in a process of its own, at low priority, so that the server's pages do not wait."""

import os
import pickle
import shutil
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from io import UnsupportedOperation
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO

from calculations.intake import limits
from calculations.intake._pointer import Pointer
from calculations.intake.columns import ColumnSet
from calculations.intake.names import Names
from calculations.intake.reader import read_table
from calculations.intake.table import Table
from filings.refusal import Refusal

LEAST_BYTES = 2 * limits.MEGABYTE  # a smaller file is read sooner than a process starts


def read_apart(file: BinaryIO, name: str, columns: ColumnSet, names: Names, *, pointer: Pointer) -> Table:
    """Gives or refuses what `read_table` does. Meanwhile the file's position shows how far it has come."""
    if file.seek(0, os.SEEK_END) < LEAST_BYTES:
        return read_table(file, name, columns, names, pointer=pointer)
    with ExitStack() as stack:
        try:
            descriptor = file.fileno()
        except UnsupportedOperation:
            file.seek(0)
            shutil.copyfileobj(file, copy := stack.enter_context(TemporaryFile()))
            file, descriptor = copy, copy.fileno()
        file.flush()
        # The two processes share the position, and this one's buffer must find it where it was left.
        stack.callback(os.lseek, descriptor, os.lseek(descriptor, 0, os.SEEK_CUR), os.SEEK_SET)
        answer = subprocess.run(  # noqa: S603 - nothing in the command comes from a user
            [sys.executable, "-m", __name__, str(descriptor)],
            input=pickle.dumps((name, columns, names, pointer)),
            stdout=subprocess.PIPE,
            pass_fds=[descriptor],
            cwd=Path(__file__).parents[2],
            check=True,
        )
    read = pickle.loads(answer.stdout)  # noqa: S301 - written by `_main`
    if isinstance(read, Table):
        return replace(read, columns=columns)
    raise read()


def _main() -> None:
    os.nice(10)
    name, columns, names, pointer = pickle.load(sys.stdin.buffer)  # noqa: S301 - written by `read_apart`
    read: object
    with os.fdopen(int(sys.argv[1]), "rb") as file:
        try:
            read = read_table(file, name, columns, names, pointer=pointer)
        except Refusal as refusal:
            # pickle would call its class without the keyword arguments.
            details = {key: value for key, value in vars(refusal).items() if key != "problems"}
            read = partial(type(refusal), *refusal.problems, **details)
    pickle.dump(read, sys.stdout.buffer)


if __name__ == "__main__":
    _main()
