"""A large file is compressed while another process reads its rows."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from io import BufferedRandom
from typing import IO, BinaryIO, cast

from calculations.intake import _apart
from filings.audit.models import StoredFile


class _Bookmark:
    """Reads a file without moving its position, which the reader of its rows is using."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._position = descriptor, 0

    def seek(self, position: int) -> None:
        self._position = position

    def tell(self) -> int:
        return self._position

    def read(self, size: int) -> bytes:
        chunk = os.pread(self._descriptor, size, self._position)
        self._position += len(chunk)
        return chunk


@contextmanager
def packing(file: BinaryIO) -> Iterator[Callable[[], StoredFile]]:
    """Yields what gives the packed file."""
    is_on_disk = isinstance(getattr(file, "file", file), BufferedRandom)
    if not is_on_disk or file.seek(0, os.SEEK_END) < _apart.LEAST_BYTES:
        yield partial(StoredFile.pack, file)
        return
    file.flush()
    with ThreadPoolExecutor(1) as pool:
        yield pool.submit(StoredFile.pack, cast(IO[bytes], _Bookmark(file.fileno()))).result
