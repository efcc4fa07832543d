"""Text files: their encoding, and their rows under each delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice, pairwise
from typing import BinaryIO

from calculations.intake import limits
from calculations.intake.cells import Sheet
from filings.refusal import Problem, Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_MISREAD = re.compile("\xc3[\xa0-\xbf]|\xe2\u20ac")  # an accent or a dash, taken for Windows-1252
_BLOCK_BYTES = 1 << 15
_RULER = re.compile(r" *-+(?: +-+)+")
_SPACES = re.compile(r"(?<![$ ]) {2,}")
_LINE_END = re.compile(r"[\r\n]")


def text_sheets(file: BinaryIO, name: str) -> list[Sheet]:
    """The file as each delimiter would divide it. The headings then show which is right."""
    encoding = encoding_of(file, name)

    def lines() -> Iterator[str]:
        return chain.from_iterable(io.StringIO(block, newline="") for block in _blocks(file, encoding))

    def rows(delimiter: str) -> Iterator[list[str]]:
        if delimiter == " ":
            return _fixed_width(lines())
        # Strict, since a quotation mark left open would swallow the rows after it.
        return csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)

    return [Sheet(partial(rows, delimiter), delimiter=delimiter) for delimiter in ",;\t| "]


def _fixed_width(lines: Iterator[str]) -> Iterator[list[str]]:
    """Divided where a line of dashes shows the columns, or else at each run of spaces."""
    first = list(islice(lines, limits.HEADER_ROWS))
    ruler = next((line for line in first if _RULER.fullmatch(line.rstrip())), "")
    gaps = [gap.start() for gap in re.finditer(r" (?=-)", ruler) if ruler[: gap.start()].strip()]
    for line in chain(first, lines):
        if gaps and not any(line[at : at + 1].strip() for at in gaps):
            yield [line[start:end].strip() for start, end in pairwise([0, *gaps, len(line) + gaps[-1]])]
        else:
            yield _SPACES.split(line.strip())


def encoding_of(file: BinaryIO, name: str, *, long_lines: bool = False) -> str:
    """The encoding that the whole file is in."""
    file.seek(0)
    start = file.read(4096)
    encodings = [encoding for mark, encoding in _MARKS if start.startswith(mark)][:1]
    if not encodings and start.count(0) > len(start) / 4:
        encodings = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    if not start.startswith(b"%PDF"):
        for encoding in encodings or ["utf-8", "cp1252"]:
            if _decodes(file, name, encoding, long_lines):
                return encoding
    raise Refusal(
        Problem("the file is not text in UTF-8, UTF-16 or Windows-1252, or is damaged. Save it again.", name)
    )


def _decodes(file: BinaryIO, name: str, encoding: str, long_lines: bool) -> bool:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        while block := file.read(limits.LINE_BYTES):
            text = decoder.decode(block)
            if "\0" in text:
                return False
            if encoding == "cp1252" and _UTF8_MISREAD.search(text):
                raise Refusal(Problem("the file mixes UTF-8 with another encoding. Save it as UTF-8.", name))
            if len(block) == limits.LINE_BYTES and not long_lines and not _LINE_END.search(text):
                raise Refusal(Problem("the file has a line that is over a megabyte long.", name))
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _blocks(file: BinaryIO, encoding: str) -> Iterator[str]:
    """Whole lines, many at a time. Keeps its own place, so that a look ahead does not disturb the reading."""
    decoder = codecs.getincrementaldecoder(encoding)()
    place, rest = 0, ""
    while True:
        file.seek(place)
        if not (data := file.read(_BLOCK_BYTES)):
            break
        place += len(data)
        text = rest + decoder.decode(data)
        end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1  # a last CR may be half of a CRLF
        yield text[:end]
        rest = text[end:]
    yield rest
