"""A leaf or supplement as it is printed: clean, redlined, or set from imported text. It needs no database."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import pypdfium2

from filings.pdfium import LOCK
from filings.printing.markup import Line, blocks_of, lines_of
from filings.printing.pdf import render_pdf
from filings.printing.statement import Header
from filings.refusal import Refusal

# In points. No printer reaches nearer to the paper's edge.
_EDGE = 18
_LINES_AT_FULL_SIZE = 52
_WIDEST_LINE = 115  # Characters.


@dataclass(frozen=True)
class LeafSheet:
    header: Header
    title: str
    designation: tuple[str, ...]
    body: str


@dataclass(frozen=True)
class Fit:
    pages: int
    too_wide: bool


@lru_cache(maxsize=1024)  # Enough for a rate case, whose leaves are checked and then printed.
def leaf_pdf(sheet: LeafSheet) -> bytes:
    """A full leaf is set close. Text that still does not fit runs on to another page."""
    blocks = blocks_of(lines_of(sheet.body))
    content = _render("leaf", sheet, blocks=blocks)
    return content if _fit(content).pages == 1 else _render("leaf", sheet, blocks=blocks, close=True)


def redline_pdf(sheet: LeafSheet, lines: list[Line], against: str) -> bytes:
    return _render("leaf", sheet, blocks=blocks_of(lines), against=against, close=True)


def transcript_pdf(sheet: LeafSheet, stamp: str, notes: list[str]) -> bytes:
    """Imported text, line for line. A character that no font has must not keep a leaf out of the book."""
    body = re.sub("[\ue000-\uf8ff]", "•", sheet.body).replace("\\$", "$")
    # Markdown's marks, where another tool extracted the text.
    body = re.sub(r"(?m)^#{1,6} |^( *)- (?=\(?\w{1,4}[.)] )", r"\1", body)
    lines = sum(1 + len(line) // _WIDEST_LINE for line in body.split("\n"))
    size = max(7.0, min(10.0, 10 * _LINES_AT_FULL_SIZE / (lines + len(notes) + 4)))
    context = {"stamp": stamp, "notes": notes, "size": f"{size:.1f}"}
    try:
        return _render("transcript", replace(sheet, body=body), **context)
    except Refusal:
        plain = body.encode("cp1252", "replace").decode("cp1252")
        return _render("transcript", replace(sheet, body=plain), **context)


@lru_cache(maxsize=4096)
def fit_of(sheet: LeafSheet) -> Fit:
    """The checks ask about the same draft many times."""
    return _fit(leaf_pdf(sheet))


def _fit(content: bytes) -> Fit:
    with LOCK, pypdfium2.PdfDocument(content) as document:
        too_wide = any(
            item.get_bounds()[2] > page.get_width() - _EDGE
            for page in document
            for item in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
        )
        return Fit(len(document), too_wide)


def _render(layout: str, sheet: LeafSheet, **context: object) -> bytes:
    return render_pdf(f"printing/{layout}.html", {"sheet": sheet, "header": sheet.header, **context})
