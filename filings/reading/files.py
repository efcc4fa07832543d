"""The way in: a file's bytes to its leaves and statements, and each one's original pages."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from filings.formats import listed
from filings.reading._parting import parted
from filings.reading._printed_rate import PrintedRate
from filings.reading._rates import rates_in_pdf, rates_on_page
from filings.reading._scans import RECOGNIZED, can_recognize, readings
from filings.reading.pages import Header, Page, Stamp
from filings.reading.parse import join_continuations, read_page
from filings.reading.pdf import Pdf, open_pdf
from filings.reading.sources import MOST_PAGES, Source, text_pages, unpack
from filings.refusal import Refusal

Progress = Callable[[], object]


def read_file(data: bytes, name: str, on_page: Progress = lambda: None, *, rates: bool = False) -> list[Page]:
    """A PDF, text file or zip. A file that is unusable as a whole is refused; one inside a zip is listed."""
    sources, _ = sources_of(data, name)
    return [page for source in sources for page in read_source(source, on_page, rates=rates)]


def sources_of(data: bytes, name: str) -> tuple[list[Source], int]:
    """The files to read and their pages in all, within the limits."""
    sources = unpack(data, name)
    length = _length(sources[0]) if sources[0].name == name else sum(map(count_pages, sources))
    if length > MOST_PAGES:
        raise Source(name, data).refusal(f"The zip holds over {MOST_PAGES:,} pages. Split it.")
    return sources, length


def count_pages(source: Source) -> int:
    """How many times `read_source` will call `on_page`."""
    try:
        return _length(source)
    except Refusal:
        return 1


def read_source(source: Source, on_page: Progress = lambda: None, *, rates: bool = False) -> list[Page]:
    """Never refuses: a file that cannot be opened comes back as one page with the cause."""
    pages = []
    try:
        for page in _pages(source, rates):
            pages.append(page)
            on_page()
    except Refusal as refusal:
        if pages:
            raise  # The caller's own, from `on_page`.
        on_page()
        return [Page(source.name, 1, cause=refusal.problems[0].cause)]
    joined = join_continuations(pages)
    return [replace(page, cause=page.cause or RECOGNIZED) if page.recognized else page for page in joined]


def originals(source: Source, pages: Iterable[Page]) -> Iterator[bytes | None]:
    """For each page read from the source, a PDF of it alone; None where there is no such PDF to give."""
    try:
        _length(source)
    except Refusal:
        usable = False
    else:
        usable = source.is_pdf
    if not usable:
        yield from (None for _ in pages)
        return
    with open_pdf(source) as pdf:
        for page in pages:
            yield source.data if page.length == pdf.length else pdf.excerpt(page.number, page.length)


def _length(source: Source) -> int:
    if source.cause:
        raise source.refusal(source.cause)
    if not source.is_pdf:
        return _within_limit(source, len(_texts(source)))
    with open_pdf(source) as pdf:
        return _within_limit(source, pdf.length)


def _within_limit(source: Source, length: int) -> int:
    if length > MOST_PAGES:
        raise source.refusal(f"The file has over {MOST_PAGES:,} pages. Split it.")
    return length


def _texts(source: Source) -> list[str]:
    return [part for text in text_pages(source) for part in parted(text)]


def _pages(source: Source, rates: bool) -> Iterator[Page]:
    if source.cause:
        raise source.refusal(source.cause)
    if source.is_pdf:
        with open_pdf(source) as pdf:
            for number in range(1, _within_limit(source, pdf.length) + 1):
                page = _pdf_page(pdf, source.name, number)
                yield _with_rates(page, partial(rates_in_pdf, page.body, pdf, number)) if rates else page
    else:
        texts = _texts(source)
        _within_limit(source, len(texts))
        for number, text in enumerate(texts, 1):
            page = read_page(text, source.name, number)
            yield _with_rates(page, partial(rates_on_page, page.body)) if rates else page


def _with_rates(page: Page, read: Callable[..., list[PrintedRate]]) -> Page:
    doubts: list[str] = []
    rates = tuple(read(doubts=doubts))
    return replace(page, rates=rates, warnings=(*page.warnings, *doubts))


def _pdf_page(pdf: Pdf, name: str, number: int) -> Page:
    text = pdf.text(number)
    if text is None:
        return Page(name, number, cause="The page is damaged.")
    page = read_page(text, name, number)
    if page.cause and not page.body:
        return _scan(pdf, page)
    if page.body and (page.cause or (page.header.revision and page.header.superseding_revision is None)):
        # Labels and their values may have been drawn apart. Their places bring them together.
        placed = read_page(pdf.laid_out(number), name, number)
        if not placed.cause and (page.cause or placed.header.superseding_revision is not None):
            return placed
    return page


def _scan(pdf: Pdf, layer: Page) -> Page:
    """`layer` has the stamp and notes, where the Commission added them to the picture as text."""
    if not can_recognize():
        return replace(layer, warnings=(*layer.warnings, "Scans are read where Tesseract is installed."))
    tried = []
    for text, doubtful in readings(pdf, layer.number):
        page = read_page(text, layer.file, layer.number)
        tried.append((page, doubtful))
        if page.header != Header() or len(re.findall(r"\b(?:the|and|of|to)\b", text)) > 5:
            tried = tried[-1:]
            break
    if not tried:
        return layer
    page, doubtful = tried[0]
    warnings = [*layer.warnings, *page.warnings]
    if layer.stamp != Stamp():
        warnings = [*layer.warnings, *(each for each in page.warnings if not each.startswith("The stamp's"))]
        page = replace(page, stamp=layer.stamp, notes=layer.notes)
    if doubtful:
        warnings.append(f"Recognition was least sure of {listed(dict.fromkeys(doubtful[:12]))}.")
    return replace(page, recognized=True, warnings=tuple(dict.fromkeys(warnings)))
