"""Text and pages out of a PDF. The lock is held a page at a time, so a long book holds up no one."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from io import BytesIO

import pypdfium2 as pdfium

from filings.pdfium import LOCK
from filings.reading.layout import Glyph, lay_out
from filings.reading.sources import Source

_LOCKED = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
_MOST_GLYPHS = 50_000


class Pdf:
    """An open PDF. Pages are numbered from 1, and one that is damaged has no text."""

    def __init__(self, document: pdfium.PdfDocument) -> None:
        self._document = document
        with LOCK:
            self.length = len(document)

    @contextmanager
    def _text_page(self, number: int) -> Iterator[pdfium.PdfTextPage]:
        with LOCK, closing(self._document[number - 1]) as page, closing(page.get_textpage()) as text:
            yield text

    def text(self, number: int) -> str | None:
        """In the order that it was drawn."""
        try:
            with self._text_page(number) as text:
                return str(text.get_text_range())
        except pdfium.PdfiumError:
            return None

    def laid_out(self, number: int) -> str:
        """From top to bottom, spaced as on the page. Far slower than `text`."""
        try:
            with self._text_page(number) as text:
                codes = (pdfium.raw.FPDFText_GetUnicode(text, i) for i in range(text.count_chars()))
                glyphs = [
                    Glyph(chr(code), *text.get_charbox(index, loose=True))
                    for index, code in zip(range(_MOST_GLYPHS), codes, strict=False)
                    if code <= 0x10FFFF
                ]
        except pdfium.PdfiumError:
            return ""
        return lay_out(glyphs)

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
