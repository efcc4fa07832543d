"""Uploaded bytes, as the PDFs and text files that they are or hold."""

import codecs
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO

from filings.refusal import Problem, Refusal

MEGABYTE = 1024 * 1024
MOST_BYTES = 1024 * MEGABYTE  # A file, or all that a zip expands to.
MOST_TEXT_BYTES = 64 * MEGABYTE
MOST_PAGES = 20_000
MOST_MEMBERS = 20_000
MOST_EXPANSION = 200  # Tariff text packs about 5 to 1, and PDFs hardly at all.
MOST_DEPTH = 3

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)
_CLUTTER = re.compile(r"(?i)(?:^|/)(?:__MACOSX/|\.[^/.][^/]*$|thumbs\.db$|desktop\.ini$)|/$")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Source:
    """One file. A member of a zip is named "book.zip/leaf.pdf", and has a cause if it will not come out."""

    name: str
    data: bytes
    cause: str | None = None

    @property
    def is_pdf(self) -> bool:
        return b"%PDF-" in self.data[:1024]

    def refusal(self, cause: str) -> Refusal:
        return Refusal(Problem(cause, self.name))


def unpack(data: bytes, name: str) -> list[Source]:
    """The file itself, or each file in a zip."""
    source = Source(name, data)
    if len(data) > MOST_BYTES:
        raise source.refusal(f"The file is over {MOST_BYTES // MEGABYTE:,} MB. Split it.")
    if not _is_zip(source):
        return [source]
    members = list(_members(source, Allowance(source, MOST_BYTES), 1))
    if not members:
        raise source.refusal("The zip holds no files.")
    return members


class Allowance:
    """What an upload may still expand to, counted from a zip's directory before anything is unpacked."""

    def __init__(self, source: Source, most_bytes: int) -> None:
        self._source = source
        self._limit = min(most_bytes, max(16 * MEGABYTE, MOST_EXPANSION * len(source.data)))
        self._bytes = self._files = 0

    def open(self, data: bytes) -> zipfile.ZipFile:
        archive = zipfile.ZipFile(BytesIO(data))
        self._bytes += sum(member.file_size for member in archive.infolist())
        self._files += len(archive.infolist())
        if self._bytes > self._limit:
            raise self._source.refusal(f"The file expands to over {self._limit // MEGABYTE:,} MB.")
        if self._files > MOST_MEMBERS:
            raise self._source.refusal(f"The zip holds over {MOST_MEMBERS:,} files. Split it.")
        return archive


def extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the size that the directory declares, which only these two methods can keep to."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _is_zip(source: Source) -> bool:
    office = source.name.lower().endswith((".docx", ".xlsx", ".pptx", ".odt", ".ods"))
    return source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not office


def _members(source: Source, allowance: Allowance, depth: int) -> Iterator[Source]:
    try:
        archive = allowance.open(source.data)
    except ZIP_ERRORS:
        if depth == 1:
            raise source.refusal("The zip is damaged.") from None
        yield Source(source.name, source.data, "The zip is damaged.")
        return
    for member in archive.infolist():
        if _CLUTTER.search(member.filename):
            continue
        name = f"{source.name}/{member.filename}"
        try:
            inner = Source(name, extract(archive, member))
        except ZIP_ERRORS:
            fault = "has a password" if member.flag_bits & 1 else "is damaged, or packed in an unusual way"
            yield Source(name, b"", f"This file in the zip {fault}.")
            continue
        if not _is_zip(inner):
            yield inner
        elif depth < MOST_DEPTH:
            yield from _members(inner, allowance, depth + 1)
        else:
            yield Source(name, inner.data, f"Zips are nested more than {MOST_DEPTH} deep.")


def text_pages(source: Source) -> list[str]:
    """A form feed separates pages. One after the last page starts no other."""
    if len(source.data) > MOST_TEXT_BYTES:
        raise source.refusal(f"The file is not a PDF, and is over {MOST_TEXT_BYTES // MEGABYTE} MB.")
    text = _decoded(source.data).rstrip("\x1a\0")
    if not text.strip():
        raise source.refusal("The file is empty.")
    if source.name.lower().endswith(".pdf"):
        raise source.refusal("The file is named as a PDF, but is not one. Download it again.")
    sample = text[:4096]
    if source.data.startswith((b"PK\x03", b"{\\rtf")) or len(re.findall("[\0-\x08]", sample)) * 50 > len(
        sample
    ):
        raise source.refusal("The file is not a PDF, a zip or plain text. Save it as a PDF.")
    return text.rstrip().split("\f", MOST_PAGES)


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # UTF-16 without a mark: English text has a zero in every other byte.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if (half := data[start:400:2]) and half.count(0) > 0.8 * len(half):
            return data.decode(encoding, "replace")
    # Byte by byte, so that one pasted Windows quote does not spoil the rest of a UTF-8 file.
    return data.decode("utf-8-sig", "surrogateescape").translate(_WINDOWS_1252)
