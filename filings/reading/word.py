"""A Word document's body as Markdown: what Word shows, or a warning that says why not."""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from filings.formats import listed
from filings.reading._body.model import Block, Paragraph, Run, Table, as_markdown
from filings.reading._word.blocks import BlockReader
from filings.reading._word.changes import accept_changes
from filings.reading._word.text import Styles, TextReader, note_mark
from filings.reading.numbering import W, write_numbers
from filings.reading.parse import read_page
from filings.reading.sources import MEGABYTE, ZIP_ERRORS, Allowance, Source, extract
from filings.refusal import Refusal

MOST_WORD_BYTES = 64 * MEGABYTE
MOST_PART_BYTES = 8 * MEGABYTE
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"
_LONGEST_HEADER = 8  # Paragraphs.
_MOST_NAMED = 5


@dataclass(frozen=True)
class WordBody:
    markdown: str
    warnings: tuple[str, ...]


def read_word(data: bytes, name: str) -> WordBody:
    source = Source(name, data)
    if data.startswith(_OLD_OR_LOCKED):
        raise source.refusal("The file has a password, or is an old .doc. Save it as a plain .docx.")
    try:
        blocks, warnings = _read(_Package(source))
    except Refusal:
        raise
    except (*ZIP_ERRORS, ElementTree.ParseError, LookupError, OverflowError) as error:
        raise source.refusal("The file is not a Word document (.docx), or is damaged.") from error
    markdown = as_markdown(_without_header(blocks, warnings))
    if not markdown:
        raise source.refusal("The document has no text.")
    return WordBody(markdown, tuple(dict.fromkeys(warnings)))


class _Package:
    """Its parts are found as Word finds them, since Word Online names the main one document2.xml."""

    def __init__(self, source: Source) -> None:
        archive = Allowance(source, MOST_WORD_BYTES).open(source.data)
        members = [member for member in archive.infolist() if member.filename.endswith((".xml", ".rels"))]
        if any(member.file_size > MOST_PART_BYTES for member in members):
            raise source.refusal("The document is far longer than a leaf. Upload one leaf's text.")
        self._parts = {member.filename: extract(archive, member) for member in members}
        if any(b"<!DOCTYPE" in part.replace(b"\0", b"") for part in self._parts.values()):
            raise ValueError("Word writes no DOCTYPE, and its entities can expand without limit.")
        self._main = self._related("", "officeDocument") or "word/document.xml"
        self.document = self._xml(self._main)
        if self.document.tag != f"{W}document":
            raise ValueError("It is some other kind of Office file.")

    def part(self, kind: str) -> Element:
        return self._xml(self._related(self._main, kind) or f"word/{kind}.xml")

    def _related(self, name: str, kind: str) -> str | None:
        folder, file = posixpath.split(name)
        for relation in self._xml(posixpath.join(folder, "_rels", f"{file}.rels")):
            if relation.get("Type", "").endswith(f"/{kind}"):
                return posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/")
        return None

    def _xml(self, name: str) -> Element:
        data = self._parts.get(name, b"<none/>").replace(_STRICT, W.strip("{}").encode())
        return ElementTree.fromstring(data)  # noqa: S314 (a part with a DOCTYPE never gets here)


def _read(package: _Package) -> tuple[list[Block], list[str]]:
    document, styles = package.document, package.part("styles")
    notes = {kind: package.part(f"{kind}s") for kind in ("footnote", "endnote")}
    tracked = [accept_changes(part) for part in (document, *notes.values())]
    write_numbers(document, package.part("numbering"), styles)
    text = TextReader(Styles(styles))
    reader = BlockReader(text)
    blocks = list(reader.blocks(document))
    for number, (kind, name) in enumerate(list(text.notes), 1):
        note = [block for each in notes[kind] if each.get(f"{W}id") == name for block in reader.blocks(each)]
        if note and isinstance(note[0], Paragraph):
            note[0].runs.insert(0, Run(f"{note_mark(number)} "))
        blocks += note
    warnings = ["Tracked changes were accepted."] if any(tracked) else []
    if text.struck:
        named = [f'"{each[:40]}"' for each in text.struck[:_MOST_NAMED]]
        more = ["more"] if text.struck[_MOST_NAMED:] else []
        warnings.append(f"Text that is struck through was left out: {listed(named + more)}.")
    return blocks, warnings + text.warnings


def _without_header(blocks: list[Block], warnings: list[str]) -> list[Block]:
    """A leaf's header and footer may be typed into the body. The draft prints its own."""
    for count in range(min(len(blocks), _LONGEST_HEADER), 0, -1):
        page = read_page("\n".join(line for block in blocks[:count] for line in _lines(block)), "", 1)
        if page.header.schedule and page.header.leaf and not page.body:
            warnings.append(
                f"The header of Leaf {page.header.leaf} was left out, since the draft has its own."
            )
            blocks = blocks[count:]
            break
    last = read_page("\n".join(_lines(blocks[-1])) if blocks else "", "", 1)
    if last.issuer and not last.body and "$" not in last.issuer:
        warnings.append('The "Issued by" line was left out, since the draft has its own.')
        return blocks[:-1]
    return blocks


def _lines(block: Block) -> Iterator[str]:
    if isinstance(block, Table):
        yield from (" ".join(cell.text for cell in block.cells_in(n)) for n in range(len(block.rows)))
    else:
        yield block.text
