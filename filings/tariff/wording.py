"""A document's text in the one form that is edited, shown and compared."""

from functools import lru_cache

from filings._units import rate_in
from filings.audit.models import StoredFile
from filings.formats import listed, long_date
from filings.printing.leaf import LeafSheet
from filings.printing.markup import Line, lines_of
from filings.printing.redline import compare
from filings.reading._drafting import converted, without_escapes
from filings.reading.markdown import escaped, table
from filings.tariff._series import history_around, revisions_of
from filings.tariff.models import Document


def markup_of(document: Document) -> str:
    if document.is_imported:
        return _converted(document.body, document.original_id)
    if document.kind != Document.Kind.STATEMENT:
        return document.body
    prose = [document.title, document.authority, *(f"{label} {value}" for label, value in document.facts)]
    rows = [
        [
            escaped(row.label),
            escaped(row.unit),
            rate_in(row.rate, row.unit),
            long_date(row.ends) if row.ends else "",
        ]
        for row in document.rates.all()
    ]
    rates = table([["Applies to", "Unit", "Rate", "Through"], *rows])
    return "\n\n".join([*map(escaped, prose), rates, *map(escaped, document.body.splitlines())])


@lru_cache(maxsize=1024)
def _converted(body: str, original: str | None) -> str:
    """A stored file is named by its content, so the answer never goes stale."""
    return converted(body, StoredFile.objects.get(pk=original).read() if original else None)


def as_typed(markdown: str) -> str:
    """Without the escapes that `markup` has no need of, and with Word's private bullets made printable."""
    return without_escapes(markdown)


def redline(old: Document | None, new: Document) -> list[Line]:
    return compare(lines_of(markup_of(old) if old else ""), lines_of(markup_of(new)))


def designation(document: Document) -> tuple[str, ...]:
    if document.kind == Document.Kind.SUPPLEMENT:
        return (f"Supplement No. {document.number}",)
    if document.kind == Document.Kind.STATEMENT:
        return f"Statement Type: {document.series}", f"Statement No. {document.number}"
    earlier = "" if document.supersedes is None else document.supersedes
    return f"Leaf: {document.series}", f"Revision: {document.number}", f"Superseding Revision: {earlier}"


def sheet_of(document: Document) -> LeafSheet:
    return LeafSheet(
        document.header, str(document), designation(document), document.body.replace("\r\n", "\n")
    )


def predecessor(document: Document) -> Document | None:
    """What it supersedes; for a statement, the one before."""
    if revisions := revisions_of(document):
        return next((each for each in revisions if each.number == document.supersedes), None)
    series = Document.objects.of_series(document.schedule, document.kind, document.series).numbered()
    if document.kind == Document.Kind.STATEMENT:
        return series.filed().filter(number__lt=document.number).order_by("number").last()
    return None if document.supersedes is None else series.filter(number=document.supersedes).first()


def _is_later_step(leaf: Document, earlier: Document) -> bool:
    """An order with several rate years has each year's revision supersede the one before, by design."""
    return (
        bool(leaf.order_citation)
        and leaf.order_citation == earlier.order_citation
        and leaf.supersedes == earlier.number < leaf.number
        and (earlier.starts or earlier.effective) < leaf.effective
    )


def stale_base(draft: Document) -> str | None:
    """Says so where the register has moved past the revision that a draft supersedes."""
    if draft.kind != Document.Kind.REVISION:
        return None
    history = history_around(draft)
    base = None if draft.supersedes is None else history.terms.get(draft.supersedes)
    live = [term for term in history.terms.values() if not term.never_in_force and term is not base]
    # Any that has not ended by the draft's date would be in force beside it, unless the base ends it.
    later = [
        term.number
        for term in live
        if base is None or (term.start, term.number) > (base.start, base.number) or base.never_in_force
        if term.end is None or draft.effective < term.end
    ]
    earlier = predecessor(draft) if base is None and draft.order_citation else None
    if earlier and earlier.state == Document.State.DRAFT and _is_later_step(draft, earlier):
        return stale_base(earlier)
    about = f"{draft} supersedes {'nothing' if draft.supersedes is None else f'Revision {draft.supersedes}'}"
    if later and base and base.end and not base.never_in_force:
        return f"{about}, which has since been superseded by Revision {listed(later)}."
    if later:
        return f"{about}, but Revision {listed(later)} also stands filed."
    if base and base.end and base.end < draft.effective:
        return f"{about}, which was cancelled effective {long_date(base.end)}."
    if base and base.end_unknown:
        return f"{about}, which is stamped Cancelled. Import the revisions that came after it."
    if draft.supersedes is not None and base is None:
        return f"{about}, which does not stand filed in the register."
    return None
