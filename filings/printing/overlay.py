"""What people see of a PDF before it is approved."""

from functools import cache
from io import BytesIO

import pypdfium2

from filings.pdfium import LOCK
from filings.printing.pdf import render_pdf


def marked_draft(pdf: bytes) -> bytes:
    """A copy with DRAFT across every page. The pages beneath are the frozen ones, not a new rendering."""
    mark_pdf, copy = _mark(), BytesIO()
    with LOCK, pypdfium2.PdfDocument(pdf) as document, pypdfium2.PdfDocument(mark_pdf) as mark:
        form, size = mark.page_as_xobject(0, document), mark.get_page_size(0)
        for page in document:
            stamp = form.as_pageobject()
            offset = ((own - usual) / 2 for own, usual in zip(page.get_size(), size, strict=True))
            stamp.transform(pypdfium2.PdfMatrix().translate(*offset))  # to the middle of a page on its side
            page.insert_obj(stamp)
            page.gen_content()
        document.save(copy)
    return copy.getvalue()


def page_pictures(pdf: bytes, *, most: int) -> tuple[list[bytes], int]:
    """The first pages as PNG, which every browser shows in line, and the number of pages in all."""
    pictures = []
    with LOCK, pypdfium2.PdfDocument(pdf) as document:
        for index in range(min(most, len(document))):
            picture = BytesIO()
            document[index].render(scale=2, grayscale=True).to_pil().save(picture, "PNG", compress_level=3)
            pictures.append(picture.getvalue())
        return pictures, len(document)


@cache
def _mark() -> bytes:
    return render_pdf("printing/draft_mark.html", {})
