"""A Word document's body as Markdown, with its clause numbers and tables. Tracked changes are accepted."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import mammoth

from filings.reading.layout import raised
from filings.reading.markdown import escaped, indented, table
from filings.reading.numbering import INDENT, W, write_numbers
from filings.reading.sources import MEGABYTE, Allowance, Source, extract
from filings.refusal import Refusal

MOST_WORD_BYTES = 64 * MEGABYTE
MOST_PART_BYTES = 8 * MEGABYTE
_BODY, _NUMBERING, _STYLES = (f"word/{name}.xml" for name in ("document", "numbering", "styles"))
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_WIDEST_SPAN = 63  # Word's own limit on columns.
_STYLE_MAP = "\n".join(
    [*(f"p[style-name='Heading {level}'] => h{level}:fresh" for level in range(1, 7)), "p => p:fresh"]
)
_LEFT_OUT = {
    "Pictures and drawings were left out.": ("drawing", "pict", "object"),
    "Tracked changes were accepted.": ("ins", "del"),
}
_EQUATION = "{http://schemas.openxmlformats.org/officeDocument/2006/math}oMath"


@dataclass(frozen=True)
class WordBody:
    markdown: str
    warnings: tuple[str, ...]


def read_word(data: bytes, name: str) -> WordBody:
    source = Source(name, data)
    if data.startswith(_OLD_OR_LOCKED):
        raise source.refusal("The file has a password, or is an old .doc. Save it as a plain .docx.")
    try:
        parts = _parts(source)
        document, numbering, styles = (_xml(parts.get(n, b"<none/>")) for n in (_BODY, _NUMBERING, _STYLES))
        write_numbers(document, numbering, styles)
        html = _as_html(parts | {_BODY: ElementTree.tostring(document)})
        markdown = "\n\n".join(filter(None, _blocks(_xml(f"<body>{html}</body>".encode()))))
    except Refusal:
        raise
    except Exception as error:  # mammoth has no error of its own, and a damaged file can raise anything.
        raise source.refusal("The file is not a Word document (.docx), or is damaged.") from error
    if not markdown:
        raise source.refusal("The document has no text.")
    tags = {element.tag for element in document.iter()}
    warnings = [text for text, names in _LEFT_OUT.items() if tags & {W + tag for tag in names}]
    return WordBody(markdown, (*warnings, *(["Equations were left out."] if _EQUATION in tags else [])))


def _parts(source: Source) -> dict[str, bytes]:
    archive = Allowance(source, MOST_WORD_BYTES).open(source.data)
    members = [member for member in archive.infolist() if member.filename.endswith((".xml", ".rels"))]
    if any(member.file_size > MOST_PART_BYTES for member in members):
        raise source.refusal("The document is far longer than a leaf. Upload one leaf's text.")
    parts = {member.filename: extract(archive, member) for member in members}
    if any(b"<!DOCTYPE" in part.replace(b"\0", b"") for part in parts.values()):
        raise ValueError("Word writes no DOCTYPE, and its entities can expand without limit.")
    return parts


def _xml(data: bytes) -> Element:
    return ElementTree.fromstring(data)  # noqa: S314 (a part with a DOCTYPE never gets here)


def _as_html(parts: dict[str, bytes]) -> str:
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    result = mammoth.convert_to_html(
        packed, style_map=_STYLE_MAP, include_embedded_style_map=False, convert_image=lambda image: []
    )
    return str(result.value)


def _blocks(parent: Element) -> Iterator[str]:
    for element in parent:
        if element.tag == "table":
            rows = list(_rows(element))
            yield table(rows) if any(rows) else ""
        elif element.tag in ("ol", "ul", "li"):  # Footnotes.
            yield from _blocks(element)
        elif re.fullmatch("h[1-6]", element.tag) and (text := _plain(element).strip()):
            yield f"{'#' * int(element.tag[1])} {escaped(text)}"
        else:
            text = _plain(element)
            depth = len(text) - len(text.lstrip(INDENT))
            yield "\\\n".join(indented(line, depth) for line in map(escaped, text.split("\n")) if line)


def _plain(element: Element) -> str:
    if element.get("href", "").startswith(("#footnote-ref-", "#endnote-ref-")):
        return ""
    inner = (element.text or "") + "".join(_plain(child) + (child.tail or "") for child in element)
    if element.tag == "sup":
        return raised(inner)
    return inner + {"br": "\n", "p": " ", "td": " "}.get(element.tag, "")


def _rows(element: Element) -> Iterator[list[str]]:
    """A merged cell's text goes in its first place, and the rest stay empty, so that columns hold."""
    covered: set[tuple[int, int]] = set()
    for down, row in enumerate(
        (*element.iterfind("thead/tr"), *element.iterfind("tbody/tr"), *element.iterfind("tr"))
    ):
        cells: list[str] = []
        for cell in row:
            while (down, len(cells)) in covered:
                cells.append("")
            wide, deep = min(int(cell.get("colspan", 1)), _WIDEST_SPAN), int(cell.get("rowspan", 1))
            covered |= {(down + y, len(cells) + x) for y in range(deep) for x in range(wide)}
            cells.append(escaped(_plain(cell)))
        yield cells
