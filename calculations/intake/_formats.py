"""Tells a file's format from its content, whatever its name says, and gives its sheets."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from tempfile import TemporaryFile
from typing import BinaryIO

from calculations.intake import limits
from calculations.intake.archives import open_archive, refusing_damage
from calculations.intake.cells import Sheet, quoted
from calculations.intake.delimited import encoding_of, text_sheets
from filings.formats import listed
from filings.refusal import Problem, Refusal

ENDINGS = (
    *(".csv", ".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".tsv", ".txt", ".prn"),
    *(".zip", ".xml", ".htm", ".html", ".mht", ".mhtml"),
)
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a Word document",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"PK\x05\x06": "an empty zip",
}
_OTHER_PACKAGES = {"word/": "a Word document", "ppt/": "a PowerPoint file", "Index/": "a Numbers file"}
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|table|body|head|meta|style|div)\b", re.I)
_WEB_ARCHIVE = re.compile(r"^content-type: *multipart/related", re.I | re.M)


@contextmanager
def sheets_of(file: BinaryIO, name: str, *, zipped: bool = False) -> Iterator[list[Sheet]]:
    """Hidden sheets too. A text file gives one for each way in which it might be divided."""
    if file.seek(0, 2) > limits.FILE_BYTES:
        raise Refusal(Problem(f"the file is over the limit of {limits.FILE_BYTES >> 20:,} MB.", name))
    file.seek(0)
    if not (start := file.read(4096)):
        raise Refusal(Problem("the file is empty.", name))
    for mark, what in _NO_TABLES.items():
        if start.startswith(mark):
            raise _no_table(what, name)
    if start.startswith(_ZIP) and (member := _zipped_table(file, name)):
        if zipped:
            raise _no_table("a zip inside a zip", name)
        with TemporaryFile() as inner:
            with refusing_damage(name, "a zip"), open_archive(file, name) as zipped_file:
                shutil.copyfileobj(zipped_file.open(member), inner)
            with sheets_of(inner, name, zipped=True) as sheets:
                yield sheets
    elif start.startswith((_ZIP, _COMPOUND)):
        from calculations.intake.workbook import _all_sheets  # CSV files need not wait for its imports

        yield _all_sheets(file, name)
    else:
        yield _markup_sheets(file, name, start) or text_sheets(file, name)


def _no_table(what: str, name: str) -> Refusal:
    return Refusal(Problem(f"this is {what}, not text or a workbook. Save the table as .xlsx or CSV.", name))


def _zipped_table(file: BinaryIO, name: str) -> str | None:
    """The one table in a zip; None where the zip is a workbook."""
    with refusing_damage(name, "an Excel workbook or a zip"), open_archive(file, name) as archive:
        parts = archive.namelist()
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise Refusal(Problem("the zip has a password. Unzip it, and use the file inside.", name))
    if "content.xml" in parts or any(part.lower().startswith(("xl/", "xl\\")) for part in parts):
        return None
    for folder, what in _OTHER_PACKAGES.items():
        if any(part.startswith(folder) for part in parts):
            raise _no_table(what, name)
    files = [part for part in parts if not re.search(r"(?:^|/)(?:\.[^/]|__MACOSX)|/$", part)]
    tables = [part for part in files if len(files) == 1 or PurePosixPath(part.lower()).suffix in ENDINGS]
    tables = [part for part in tables if not re.search(r"(?:^|/)read[-_ ]?me\.", part, re.I)] or tables
    if len(tables) != 1:
        holds = listed(map(quoted, tables[:10])) if tables else "no table"
        raise Refusal(Problem(f"the zip holds {holds}. It should hold one CSV file or workbook.", name))
    return tables[0]


def _markup_sheets(file: BinaryIO, name: str, start: bytes) -> list[Sheet] | None:
    opening = start.replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    if not opening.startswith("<") and not _WEB_ARCHIVE.search(opening):
        return None
    if file.seek(0, 2) > limits.MARKUP_BYTES:
        cause = f"a web page or XML file is limited to {limits.MARKUP_BYTES >> 20:,} MB. Save it as CSV."
        raise Refusal(Problem(cause, name))
    from calculations.intake._markup import html_sheets, xml_sheets

    file.seek(0)
    data = file.read()
    with refusing_damage(name, "a web page or an XML spreadsheet"):
        if not opening.startswith("<"):
            return html_sheets(_archived_pages(data), name)
        text = data.decode(encoding_of(file, name, long_lines=True))
        if re.search(r"<(?:\w+:)?Workbook\b", opening):
            return xml_sheets(text, name)
        if "<frameset" in text.lower():
            raise _no_table("a web page whose sheets are in a folder beside it", name)
        if _WEB_PAGE.search(opening):
            return html_sheets([text], name)
    if opening.startswith("<?xml"):
        raise _no_table("XML of another kind", name)
    return None


def _archived_pages(data: bytes) -> list[str]:
    from email import message_from_bytes

    pages = []
    for part in message_from_bytes(data.removeprefix(b"\xef\xbb\xbf").lstrip()).walk():
        content = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(content, bytes):
            page = content.decode(part.get_content_charset() or "utf-8", "replace")
            if "<frameset" not in page.lower():
                pages.append(page)
    return pages
