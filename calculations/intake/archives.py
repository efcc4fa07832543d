"""Zip files, which workbooks are too."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from calculations.intake import limits
from filings.refusal import Problem, Refusal


@contextmanager
def refusing_damage(name: str, what: str) -> Iterator[None]:
    """The zip, XML and workbook libraries raise errors of every type on a damaged file."""
    try:
        yield
    except Refusal:
        raise
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = f"the file cannot be read as {what}. It may be damaged, or have a password."
        raise Refusal(Problem(cause, name)) from error


def open_archive(file: BinaryIO, name: str) -> zipfile.ZipFile:
    """The declared sizes can be relied on: zipfile stops reading a deflated member at its own."""
    packed = file.seek(0, 2)
    archive = zipfile.ZipFile(file)
    members = archive.infolist()
    expanded = sum(member.file_size for member in members)
    allowed = min(limits.EXPANDED_BYTES, max(limits.SMALL_ARCHIVE_BYTES, packed * limits.EXPANSION))
    if len(members) > limits.ARCHIVE_MEMBERS:
        cause = f"the file has {len(members):,} parts, and the limit is {limits.ARCHIVE_MEMBERS:,}."
    elif expanded > allowed:
        cause = (
            f"the file expands to {expanded // limits.MEGABYTE:,} MB, "
            f"and the limit for one of its size is {allowed // limits.MEGABYTE:,} MB."
        )
    elif any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        cause = "the file is compressed in an unusual way. Zip it again with the standard method."
    else:
        return archive
    raise Refusal(Problem(cause, name))
