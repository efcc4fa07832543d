"""What calamine leaves out of .xls and .xlsb workbooks: errors, percents, raised text and what is hidden.

The record numbers and offsets are those of Microsoft's [MS-CFB], [MS-XLS] and [MS-XLSB].
"""

import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from struct import iter_unpack, unpack_from
from typing import IO

from calculations.intake._looks import PERCENT, Looks, format_effect, raised, require_size
from calculations.intake._xlsx import sheet_paths
from filings.refusal import Problem, Refusal

LOCKED = "the workbook has a password. Save a copy without one."
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


@dataclass
class Amendments:
    """For one sheet: by row and column, a cell's true text, or PERCENT."""

    looks: Looks = field(default_factory=Looks)
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    height: int = 0
    width: int = 0

    def cell(self, row: int, column: int, effect: str = "", text: str = "") -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if text or effect == PERCENT:
            self.cells.setdefault(row + 1, {})[column] = text or PERCENT
        elif effect:
            self.looks.show(column, effect)


def xls_amendments(data: bytes, name: str) -> list[Amendments]:
    """In the order of the sheets."""
    streams = _Compound(data)
    if "EncryptedPackage" in streams.entries:
        raise Refusal(Problem(LOCKED, name))
    if "Workbook" not in streams.entries:
        what = "an Excel 95 workbook" if "Book" in streams.entries else "an Office file, but no workbook"
        raise Refusal(Problem(f"this is {what}. Save the table as .xlsx or as CSV.", name))
    stream = streams.read("Workbook")
    book: dict[int, list[list[bytes]]] = {}
    for kind, pieces in _xls_records(stream, 0):
        book.setdefault(kind, []).append(pieces)
    if 0x2F in book:
        raise Refusal(Problem(LOCKED, name))
    codes = {
        unpack_from("<H", body)[0]: body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1")
        for body, *_ in book.get(0x41E, ())
    }
    formats = [unpack_from("<H", body, 2)[0] for body, *_ in book.get(0xE0, ())]
    effects = dict(enumerate(format_effect(number, codes.get(number, "")) for number in formats))
    # No font has the number 4.
    fonts = {at if at < 4 else at + 1 for at, (body, *_) in enumerate(book.get(0x31, ())) if body[8] == 1}
    strings = dict(_xls_raised_strings(book[0xFC][0], fonts)) if fonts and 0xFC in book else {}
    sheets = []
    for body, *_ in book[0x85]:
        sheet = Amendments(Looks(hidden=bool(body[4] & 3)))
        for kind, (record, *_) in _xls_records(stream, unpack_from("<I", body)[0]):
            _xls_record(sheet, kind, record, effects, strings)
        require_size(sheet.height, sheet.width, name)
        sheets.append(sheet)
    return sheets


def _xls_record(
    sheet: Amendments, kind: int, body: bytes, effects: dict[int, str], strings: dict[int, str]
) -> None:
    if kind == 0x208 and body[12] & 0x20:
        sheet.looks.hidden_rows.add(unpack_from("<H", body)[0] + 1)
    elif kind == 0x7D and body[8] & 1:
        sheet.looks.hide_columns(*unpack_from("<HH", body))
    elif kind == 0xBD:  # several numbers
        row, first = unpack_from("<HH", body)
        for column, (style, _) in enumerate(iter_unpack("<HI", body[4:-2]), first):
            sheet.cell(row, column, effects.get(style, ""))
    elif kind in (0x06, 0xFD, 0x203, 0x204, 0x205, 0x27E):
        row, column, style = unpack_from("<HHH", body)
        text = ""
        if kind == 0xFD:
            text = strings.get(unpack_from("<I", body, 6)[0], "")
        elif kind == 0x205 and body[7]:
            text = _ERRORS.get(body[6], "#N/A")
        elif kind == 0x06 and body[6] == 2 and body[12:14] == b"\xff\xff":
            text = _ERRORS.get(body[8], "#N/A")
        sheet.cell(row, column, "" if kind == 0xFD else effects.get(style, ""), text)


def _xls_records(stream: bytes, place: int) -> Iterator[tuple[int, list[bytes]]]:
    """Each with its continuations, up to the end of the part that starts here. A chart is a part within."""
    depth, kind, pieces = 0, 0, list[bytes]()
    while True:
        following, size = unpack_from("<HH", stream, place)
        if following != 0x3C:
            if depth == 1:
                yield kind, pieces
            depth += {0x809: 1, 0x0A: -1}.get(following, 0)
            if depth <= 0:
                return
            kind, pieces = following, []
        pieces.append(stream[place + 4 : place + 4 + size])
        place += 4 + size


def _xls_raised_strings(pieces: Sequence[bytes], fonts: set[int]) -> Iterator[tuple[int, str]]:
    data, ends = b"".join(pieces), [0]
    for piece in pieces:
        ends.append(ends[-1] + len(piece))
    place, number, boundaries = 8, 0, iter(ends)
    end = next(boundaries)
    while place < len(data):
        length, flags = unpack_from("<HB", data, place)
        runs = unpack_from("<H", data, place + 3)[0] if flags & 8 else 0
        place += 5 if flags & 8 else 3
        extra = unpack_from("<I", data, place)[0] if flags & 4 else 0
        place += 4 if flags & 4 else 0
        text = ""
        while length:
            while end < place:
                end = next(boundaries)
            if place == end:  # each continuation says again how wide the characters are
                flags, place, end = data[place], place + 1, next(boundaries)
            width = 2 if flags & 1 else 1
            count = max(1, min(length, (end - place) // width))
            text += data[place : place + count * width].decode(
                "utf-16-le" if flags & 1 else "latin-1", "replace"
            )
            place, length = place + count * width, length - count
        if marked := _with_raised_runs(text, data[place : place + 4 * runs], fonts):
            yield number, marked
        place, number = place + 4 * runs + extra, number + 1


def _with_raised_runs(text: str, runs: bytes, fonts: set[int]) -> str:
    """Nothing where no run is raised."""
    marked, end = text, len(text)
    for start, font in reversed(list(iter_unpack("<HH", runs))):
        if font in fonts:
            marked = marked[:start] + raised(marked[start:end]) + marked[end:]
        end = start
    return "" if marked == text else marked


class _Compound:
    """The container of an .xls workbook, and of any workbook with a password."""

    def __init__(self, data: bytes) -> None:
        self._data, self._size = data, 1 << unpack_from("<H", data, 30)[0]
        tables, more = _numbers(data[76:512]), unpack_from("<i", data, 68)[0]
        while more >= 0 and len(tables) * self._size < len(data):
            *numbers, more = _numbers(self._sector(more))
            tables += numbers
        tables = tables[: len(data) // self._size]
        self._next = _numbers(b"".join(self._sector(each) for each in tables if each >= 0))
        directory = self._chain(unpack_from("<i", data, 48)[0])
        self._entries = [
            (title[: max(0, length - 2)].decode("utf-16-le", "replace"), start, size)
            for title, length, start, size in iter_unpack("<64sH50xiI4x", directory)
        ]
        self.entries = {
            title.title() if title.isupper() else title: rest for title, *rest in self._entries[::-1]
        }

    def read(self, title: str) -> bytes:
        start, size = self.entries[title]
        if size >= 4096:
            return self._chain(start)[:size]
        small = self._chain(self._entries[0][1])
        following = _numbers(self._chain(unpack_from("<i", self._data, 60)[0]))
        return b"".join(small[at * 64 : at * 64 + 64] for at in _links(start, following))[:size]

    def _sector(self, number: int) -> bytes:
        return self._data[(number + 1) * self._size : (number + 2) * self._size]

    def _chain(self, start: int) -> bytes:
        return b"".join(map(self._sector, _links(start, self._next)))


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<i", data)]


def _links(at: int, following: Sequence[int]) -> Iterator[int]:
    for _ in range(len(following) + 1):
        if at < 0:
            return
        yield at
        at = following[at]
    raise ValueError("The sectors run in a circle.")


def xlsb_amendments(archive: zipfile.ZipFile, copy: IO[bytes], name: str) -> list[Amendments]:
    """In the order of the sheets. calamine is given the copy, whose parts are the size that they say."""
    with zipfile.ZipFile(copy, "w") as packed:
        for part in set(archive.namelist()):
            packed.writestr(part, archive.read(part))
    copy.flush()

    def records(part: str) -> Iterator[tuple[int, bytes]]:
        return _xlsb_records(archive.read(part) if part in archive.namelist() else b"")

    effects, fonts = _xlsb_styles(records("xl/styles.bin"))
    strings = {}
    for number, body in enumerate(body for kind, body in records("xl/sharedStrings.bin") if kind == 19):
        if fonts and body[0] & 1:
            text, end = _wide(body, 1)
            runs = body[end + 4 : end + 4 + 4 * unpack_from("<I", body, end)[0]]
            strings[number] = _with_raised_runs(text, runs, fonts)
    paths, sheets = sheet_paths(archive.read("xl/_rels/workbook.bin.rels")), []
    for kind, body in records("xl/workbook.bin"):
        if kind == 156:
            sheets.append(_xlsb_sheet(records(paths[_wide(body, 8)[0]]), effects, strings))
            sheets[-1].looks.hidden = bool(body[0])
            require_size(sheets[-1].height, sheets[-1].width, name)
    return sheets


def _xlsb_styles(records: Iterator[tuple[int, bytes]]) -> tuple[dict[int, str], set[int]]:
    codes, formats, fonts, of_cells = {}, [], [], False
    for kind, body in records:
        if kind == 44:
            codes[unpack_from("<H", body)[0]] = _wide(body, 2)[0]
        elif kind == 43:
            fonts.append(body[6] == 1)
        elif kind in (617, 618):
            of_cells = kind == 617
        elif kind == 47 and of_cells:
            formats.append(unpack_from("<H", body, 2)[0])
    effects = dict(enumerate(format_effect(number, codes.get(number, "")) for number in formats))
    return effects, {number for number, is_raised in enumerate(fonts) if is_raised}


def _xlsb_sheet(
    records: Iterator[tuple[int, bytes]], effects: dict[int, str], strings: dict[int, str]
) -> Amendments:
    sheet, row = Amendments(), 0
    for kind, body in records:
        if kind == 0:
            (row,) = unpack_from("<I", body)
            if body[11] & 0x10:
                sheet.looks.hidden_rows.add(row + 1)
        elif kind == 60 and body[16] & 1:
            sheet.looks.hide_columns(*unpack_from("<II", body))
        elif 2 <= kind <= 11:
            column, style = unpack_from("<II", body)
            text = strings.get(unpack_from("<I", body, 8)[0], "") if kind == 7 else ""
            if kind in (3, 11):
                text = _ERRORS.get(body[8], "#N/A")
            sheet.cell(row, column, effects.get(style & 0xFFFFFF, "") if kind in (2, 5, 9) else "", text)
    return sheet


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place < len(data):
        kind, place = _seven_bits(data, place)
        size, place = _seven_bits(data, place)
        yield kind, data[place : place + size]
        place += size
    if place > len(data):
        raise ValueError("A part is cut short.")


def _seven_bits(data: bytes, place: int) -> tuple[int, int]:
    number = 0
    for step in range(4):
        number |= (data[place + step] & 0x7F) << 7 * step
        if data[place + step] < 0x80:
            break
    return number, place + step + 1


def _wide(body: bytes, place: int) -> tuple[str, int]:
    end = place + 4 + 2 * unpack_from("<I", body, place)[0]
    return body[place + 4 : end].decode("utf-16-le", "replace"), end
