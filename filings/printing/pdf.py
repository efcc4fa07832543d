"""HTML to PDF. Anything that would leave a page other than as written stops the rendering."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from threading import RLock
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string

from filings.formats import listed
from filings.refusal import Refusal

# Pango's font cache is shared, and WeasyPrint reports through one logger.
_LOCK = RLock()
_NO_PANGO = (
    "PDFs need the Pango library, which was not found. On Debian or Ubuntu: apt install libpango-1.0-0 "
    "libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation. On macOS: brew install pango."
)


def render_pdf(template: str, context: Mapping[str, Any], *, inline_images: bool = False) -> bytes:
    return _printed(_html(template, context), inline_images)


def laid_out(template: str, context: Mapping[str, Any]) -> AbstractContextManager[Any]:
    """WeasyPrint's document, for a caller that wants to count its pages."""
    return _document(_html(template, context), inline_images=False)


def _html(template: str, context: Mapping[str, Any]) -> str:
    return render_to_string(template, {**context, "margins": settings.RDM_PAGE_MARGINS})


def _printed(html: str, inline_images: bool) -> bytes:
    with _document(html, inline_images) as document:
        content: bytes = document.write_pdf()
    return content


@contextmanager
def _document(html: str, inline_images: bool) -> Iterator[Any]:
    try:
        import weasyprint  # takes longer than a reconciliation, so only when needed
    except OSError as error:
        raise Refusal(_NO_PANGO) from error
    # Styles and any logo are inlined and fonts are the system's, so a page has no reason to fetch anything.
    fetcher = weasyprint.urls.URLFetcher(
        allowed_protocols=("data",) if inline_images else (), fail_on_errors=True
    )
    with _LOCK, _refusing_missing_glyphs():
        try:
            page = weasyprint.HTML(string=html, base_url="about:blank", url_fetcher=fetcher)
            yield page.render(font_config=_fonts())
        except weasyprint.urls.FatalURLFetchingError as error:
            raise Refusal(f"A printed page cannot take anything from outside it. {error}.") from error


@cache
def _fonts() -> Any:
    """The system's fonts are looked up and opened once, and not for every page."""
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


class _MissingGlyphs(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.characters: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if str(record.msg).startswith(".notdef") and isinstance(record.args, tuple):
            self.characters.add(f"U+{record.args[1]:04X}")


@contextmanager
def _refusing_missing_glyphs() -> Iterator[None]:
    """WeasyPrint would only warn, and print an empty box."""
    logger, missing = logging.getLogger("weasyprint"), _MissingGlyphs()
    logger.setLevel(logging.WARNING)
    logger.addHandler(missing)
    try:
        yield
    finally:
        logger.removeHandler(missing)
    if missing.characters:
        _fonts.cache_clear()  # So that a font which is then installed is seen.
        raise Refusal(
            f"No installed font can print {listed(sorted(missing.characters))}. "
            "Take it out of the text, or install a font that has it."
        )
