"""Readies an .xlsx workbook for calamine, which gives values alone.

calamine reads an error or an uncalculated formula as an empty cell, 4% as 0.04, and a raised footnote digit
as one more digit. It also sets memory aside for a sheet's whole rectangle. So it is given a copy, whose size
has been checked and in which those cells are text. Nearly all of a large sheet is copied unchanged.
"""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element

from calculations.intake import limits
from calculations.intake._looks import (
    PERCENT,
    Looks,
    format_effect,
    number_text,
    raised,
    require_size,
)
from calculations.intake._markup import xml_tree
from calculations.intake.cells import NO_STORED_VALUE, _column_number, cell_name

_STRUCK = "struck"
_TRUE = ("1", "true")
_P = rb"(?:\w+:)?"
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)["']""")
_CELL = re.compile(rb"<(%s)c(\s[^<>]*?)?(?:/>|>((?:(?!<\1c[\s>]).)*?)</\1c>)" % _P, re.S)
_ROW_OR_CELL = re.compile(rb"<%srow(\s[^<>]*)?>|%s" % (_P, _CELL.pattern.replace(rb"\1", rb"\2")), re.S)
_COLUMN = re.compile(rb"<%scol\s([^<>]*)>" % _P)
_VALUE = re.compile(rb"<%sv(?:\s[^<>]*)?>([^<]+)<" % _P)
_FORMULA = re.compile(rb"<%sf[\s>/]" % _P)
_RAISED_RUN = re.compile(rb"""(val=["']superscript["'].{0,400}?<%st(?:\s[^<>]*)?>)([^<]*)""" % _P, re.S)
_LAST_ROW = re.compile(rb'<row r="([0-9]{1,7})"')
_ONES = bytes.maketrans(b"0123456789", b"1" * 10)


def copy_for_calamine(archive: zipfile.ZipFile, copy: IO[bytes], name: str) -> dict[str, Looks]:
    """Gives each sheet's looks, by its title."""
    parts = {part.replace("\\", "/").lower(): part for part in archive.namelist()}
    settings = xml_tree(archive.read(parts["xl/workbook.xml"]))
    styles = _styles(xml_tree(archive.read(parts["xl/styles.xml"]))) if "xl/styles.xml" in parts else {}
    # Programs that cannot calculate store 0 for each formula, and ask Excel to recalculate.
    uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for each in settings.iterfind("{*}calcPr"))
    paths, looks = sheet_paths(archive.read(parts["xl/_rels/workbook.xml.rels"])), {}
    with zipfile.ZipFile(copy, "w") as packed:
        for part in ("_rels/.rels", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"):
            if part in parts:
                packed.writestr(part, archive.read(parts[part]))
        if "xl/sharedstrings.xml" in parts:
            strings = _with_raised_text(archive.read(parts["xl/sharedstrings.xml"]))
            packed.writestr("xl/sharedStrings.xml", re.sub(rb"\suniqueCount=\S\d+\S", b"", strings, count=1))
        for sheet in settings.iterfind("{*}sheets/{*}sheet"):
            (path,) = (paths[link] for key, link in sheet.items() if key.endswith("}id"))
            copier = _SheetCopier(name, styles, uncalculated)
            copier.looks.hidden = sheet.get("state", "visible") != "visible"
            looks[sheet.attrib["name"]] = copier.looks
            if not copier.looks.hidden:
                with archive.open(parts[path.lower()]) as source, packed.open(path, "w") as target:
                    target.writelines(map(copier.copied, _whole_rows(source)))
    copy.flush()
    return looks


def sheet_paths(relationships: bytes) -> dict[str, str]:
    links = xml_tree(relationships)
    return {each.attrib["Id"]: posixpath.join("xl", each.attrib["Target"]).lstrip("/") for each in links}


def _styles(root: Element) -> dict[bytes, set[str]]:
    """Those that matter, by number."""
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    struck = {
        str(number)
        for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(each.get("val", "1") in _TRUE for each in font.iterfind("{*}strike"))
    }
    styles = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = style.get("numFmtId", "0")
        effects = {format_effect(int(code), codes.get(code, ""))} - {""}
        if style.get("fontId") in struck:
            effects.add(_STRUCK)
        if effects:
            styles[b"%d" % number] = effects
    return styles


def _whole_rows(source: IO[bytes]) -> Iterator[bytes]:
    waiting: list[bytes] = []
    size = 4096  # the first piece is always taken apart
    while block := source.read(size):
        size = limits.MEGABYTE
        if (end := block.rfind(b"row>")) < 0:
            waiting.append(block)
        else:
            yield b"".join([*waiting, block[: end + 4]])
            waiting = [block[end + 4 :]]
    yield b"".join(waiting)


def _with_raised_text(xml: bytes) -> bytes:
    if b"superscript" not in xml:
        return xml
    return _RAISED_RUN.sub(lambda run: run[1] + raised(run[2].decode()).encode(), xml)


@dataclass
class _SheetCopier:
    name: str
    styles: dict[bytes, set[str]]
    uncalculated: bool
    looks: Looks = field(default_factory=Looks)
    row: int = 0
    column: int = -1
    height: int = 0
    width: int = 0

    def copied(self, xml: bytes) -> bytes:
        numbered = _LAST_ROW.match(xml, max(0, xml.rfind(b"<row ")))
        if numbered and self.width and b"0" not in self.styles and self._is_plain(xml, int(numbered[1])):
            self.row = int(numbered[1])
            self.height = max(self.height, self.row)
        else:
            for column in _COLUMN.findall(xml):
                said = _attributes(column)
                if _is_hidden(said, b"width"):
                    self.looks.hide_columns(int(said[b"min"]) - 1, int(said[b"max"]) - 1)
            xml = _ROW_OR_CELL.sub(self._row_or_cell, _with_raised_text(xml))
        require_size(self.height, self.width, self.name)
        return xml

    def _is_plain(self, xml: bytes, last: int) -> bool:
        """Whether the cells lie within the columns seen so far, and hold nothing that calamine would lose."""
        # But for their digits most rows are the same, so only a few need looking at.
        shapes = b"".join(b"<row " + row for row in set(xml.translate(_ONES).split(b"<row ")) if row)
        cell = rb' r="%s1{1,%d}"(?: s="1+")?(?: t="(?:s|n|str|inlineStr)")?/?>'
        cell %= (_letters(self.width), len(str(last)))
        stored = rb"(?!0<)[^<]" if self.uncalculated else rb"[^<]"
        return not (
            re.search(rb'<c(?!%s| r="[A-Z]+1+" s="1+"/>)|hidden=(?!"false")|superscript' % cell, shapes)
            or (b'ht="1"' in shapes and b'ht="0"' in xml)
            or (self.styles and re.search(rb' s="(?:%s)"' % b"|".join(self.styles), xml))
            or (b"<f" in shapes and re.search(rb"<f(?![^<>]*+>(?:[^<]*+</f>)?+<v>%s)" % stored, xml))
        )

    def _row_or_cell(self, found: re.Match[bytes]) -> bytes:
        if found[2] is None:
            said = _attributes(found[1])
            self.row, self.column = int(said.get(b"r", self.row + 1)), -1
            require_size(self.row, 0, self.name)
            if _is_hidden(said, b"ht"):
                self.looks.hidden_rows.add(self.row)
            return found[0]
        said, prefix, content = _attributes(found[3]), found[2], found[4]
        self.column += 1
        if place := said.get(b"r", b"").decode():
            letters = place.rstrip("0123456789")
            self.row, self.column = int(place[len(letters) :]), _column_number(letters)
        if not content:
            return found[0]
        self.height, self.width = max(self.height, self.row), max(self.width, self.column + 1)
        if (text := self._as_text(said, content)) is None:
            return found[0]
        where = b' r="%s"' % place.encode() if place else b""
        value = html.escape(text).encode()
        return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, where, prefix, value, prefix, prefix)

    def _as_text(self, said: dict[bytes, bytes], content: bytes) -> str | None:
        """None where calamine's own reading will do."""
        kind, effects = said.get(b"t", b"n"), self.styles.get(said.get(b"s", b"0"), ())
        value = stored[1].decode().strip() if (stored := _VALUE.search(content)) else ""
        if _STRUCK in effects:
            self.looks.struck_rows.add(self.row)
        if _FORMULA.search(content) and (
            (not value and kind not in (b"str", b"inlineStr")) or (self.uncalculated and value == "0")
        ):
            return NO_STORED_VALUE
        if kind == b"e":
            return value or "#N/A"
        for effect in effects if kind == b"n" and value else ():
            self.looks.show(self.column, effect)
        if kind == b"n" and value and PERCENT in effects:
            return number_text(float(value), percent=True)
        return None


def _letters(width: int) -> bytes:
    """A pattern for the letters of the first columns."""
    last = cell_name(min(width, 26 * 27) - 1, 0)[:-1].encode()
    if len(last) == 1:
        return b"[A-%s]" % last
    earlier = b"|[A-%c][A-Z]" % (last[0] - 1) if last[:1] != b"A" else b""
    return b"(?:[A-Z]%s|%c[A-%c])" % (earlier, last[0], last[1])


def _attributes(text: bytes | None) -> dict[bytes, bytes]:
    return dict(_ATTRIBUTE.findall(text or b""))


def _is_hidden(said: dict[bytes, bytes], size: bytes) -> bool:
    return said.get(b"hidden", b"").decode() in _TRUE or said.get(size) == b"0"
