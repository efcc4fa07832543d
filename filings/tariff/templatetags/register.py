"""Pieces of the register's pages."""

import re
from datetime import date

from django import template
from django.utils.html import format_html

from filings.notice.calendar import today
from filings.tariff.models import Document
from filings.tariff.search import Standing, standing_of

register = template.Library()

_STYLES = {Standing.IN_FORCE: "success", Standing.PENDING: "info"}


@register.simple_tag
def standing(document: Document, day: date | None = None) -> str:
    if document.state != Document.State.FILED or document.kind == Document.Kind.SUPPLEMENT:
        style = "error" if document.state in (Document.State.REJECTED, Document.State.WITHDRAWN) else ""
        return format_html('<span class="badge {}">{}</span>', style, document.get_state_display())
    found = standing_of(document, day or today())
    if found == Standing.IN_FORCE and document.end_unknown:
        return format_html('<span class="badge warning">{}</span>', "End unknown")
    return format_html('<span class="badge {}">{}</span>', _STYLES.get(found, ""), found.label)


@register.filter
def subject(document: Document) -> str:
    """Its title; failing that, how its text opens. Takes a document annotated with `opening`."""
    opening = re.sub(r"[\\|#*]|-{2,}:?", "", getattr(document, "opening", ""))
    return document.title or " ".join(opening.split())
