"""Text and pages out of a PDF. The lock is held a page at a time, so a long book holds up no one."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from io import BytesIO

import pypdfium2 as pdfium

from filings.pdfium import LOCK
from filings.reading._body.drawing import Drawing
from filings.reading.layout import Glyph, lay_out
from filings.reading.sources import Source

_LOCKED = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)


class Pdf:
    """An open PDF. Pages are numbered from 1, and one that is damaged has no text."""

    def __init__(self, document: pdfium.PdfDocument) -> None:
        self._document = document
        self._open: tuple[int, Drawing] | None = None
        with LOCK:
            self.length = len(document)

    @contextmanager
    def _drawing(self, number: int) -> Iterator[Drawing | None]:
        """The last page stays open, since loading one takes longer than reading it."""
        with LOCK:
            if self._open and self._open[0] != number:
                self._open[1].close()
                self._open = None
            with suppress(pdfium.PdfiumError):
                self._open = self._open or (number, Drawing(self._document[number - 1], number))
            yield self._open[1] if self._open else None

    def text(self, number: int) -> str | None:
        """In the order that it was drawn."""
        with self._drawing(number) as drawing:
            return drawing.text if drawing else None

    def laid_out(self, number: int) -> str:
        """From top to bottom, spaced as on the page. Far slower than `text`."""
        with self._drawing(number) as drawing:
            words = list(drawing.words(drawing.lines)) if drawing else []
        glyphs = (Glyph(word.text, word.left, -word.bottom, word.right, -word.top) for word in words)
        return lay_out(each for glyph in glyphs for each in (glyph, glyph._replace(character=" ")))

    def excerpt(self, number: int, length: int) -> bytes | None:
        """Some pages as a PDF of their own. The same pages always give the same bytes."""
        saved = BytesIO()
        try:
            with LOCK, closing(pdfium.PdfDocument.new()) as copy:
                copy.import_pages(self._document, list(range(number - 1, number - 1 + length)))
                copy.save(saved)
        except pdfium.PdfiumError:
            return None
        return _repeatable(saved.getvalue())


def _repeatable(data: bytes) -> bytes:
    """PDFium writes the time and a random id. The time gives way to blanks, so that offsets hold."""
    data = re.sub(rb"/CreationDate ?\(D:[^)]*\)", lambda found: b" " * len(found[0]), data, count=1)
    content, keyword, trailer = data.rpartition(b"trailer")
    digest = hashlib.sha256(content).hexdigest()[:32].encode()
    return content + keyword + re.sub(rb"/ID ?\[[^]]*\]", b"/ID[<%b><%b>]" % (digest, digest), trailer)


@contextmanager
def open_pdf(source: Source) -> Iterator[Pdf]:
    try:
        with LOCK:
            document = pdfium.PdfDocument(source.data)
    except pdfium.PdfiumError as error:
        if error.err_code in _LOCKED:
            raise source.refusal("The PDF has a password. Save a copy without one.") from None
        raise source.refusal("The PDF is damaged, and cannot be opened. Download it again.") from None
    try:
        yield Pdf(document)
    finally:
        with LOCK:
            document.close()
