"""Stored PDFs joined into one, with bookmarks. No page is rendered again."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO

import pypdfium2

from filings.pdfium import LOCK


@dataclass(frozen=True)
class Part:
    section: str
    title: str
    pdf: bytes


def joined_pdf(parts: Iterable[Part], title: str) -> bytes:
    sections: dict[str, list[tuple[str, int]]] = {}
    saved = BytesIO()
    with LOCK:
        book = pypdfium2.PdfDocument.new()
    try:
        for part in parts:
            with LOCK, pypdfium2.PdfDocument(part.pdf) as pages:
                sections.setdefault(part.section, []).append((part.title, len(book)))
                book.import_pages(pages)
        with LOCK:
            book.save(saved)
    finally:
        with LOCK:
            book.close()
    return _bookmarked(saved.getvalue(), sections, title)


def _bookmarked(pdf: bytes, sections: dict[str, list[tuple[str, int]]], title: str) -> bytes:
    """PDFium cannot write an outline, so one is appended as an incremental update (ISO 32000, 7.5.6)."""
    trailer = pdf[pdf.rindex(b"trailer") :]
    size, previous = int(_find(rb"/Size (\d+)", trailer)), _find(rb"startxref\s+(\d+)", trailer)
    # A new document's page tree is flat, and is written ahead of any page.
    tree = _find(rb"/Pages (\d+) 0 R", pdf)
    pages = re.findall(r"\d+ 0 R", _find(rb"/Kids ?\[([^]]*)\]", pdf))
    catalog, information, outline = size, size + 1, size + 2
    objects = {
        catalog: f"/Type/Catalog/Pages {tree} 0 R/Outlines {outline} 0 R/PageMode/UseOutlines",
        information: f"/Title{_text(title)}",
        outline: "/Type/Outlines",
    }

    def add_children(parent: int, marks: list[tuple[str, int]], showing: int) -> range:
        numbers = range(size + len(objects), size + len(objects) + len(marks))
        objects[parent] += f"/First {numbers[0]} 0 R/Last {numbers[-1]} 0 R/Count {showing}"
        for number, (label, page) in zip(numbers, marks, strict=True):
            neighbours = (("Prev", number - 1), ("Next", number + 1))
            links = "".join(f"/{name} {other} 0 R" for name, other in neighbours if other in numbers)
            objects[number] = f"/Title{_text(label)}/Parent {parent} 0 R{links}/Dest[{pages[page]}/Fit]"
        return numbers

    heads = [(name, marks[0][1]) for name, marks in sections.items()]
    everything = len(heads) + sum(map(len, sections.values()))
    for parent, marks in zip(add_children(outline, heads, everything), sections.values(), strict=True):
        add_children(parent, marks, len(marks))

    update, table = "\n", f"xref\n0 1\n0000000000 65535 f \n{size} {len(objects)}\n"
    for number, content in objects.items():
        table += f"{len(pdf) + len(update):010} 00000 n \n"
        update += f"{number} 0 obj\n<<{content}>>\nendobj\n"
    keys = f"/Size {size + len(objects)}/Root {catalog} 0 R/Info {information} 0 R/Prev {previous}"
    return pdf + f"{update}{table}trailer\n<<{keys}>>\nstartxref\n{len(pdf) + len(update)}\n%%EOF\n".encode()


def _find(pattern: bytes, data: bytes) -> str:
    found = re.search(pattern, data)
    if not found:
        raise RuntimeError(f"PDFium wrote no {pattern!r}.")
    return found[1].decode()


def _text(text: str) -> str:
    return f"<FEFF{text.encode('utf-16-be').hex()}>"
