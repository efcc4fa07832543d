"""How the workflow prints, shows and checks leaves and supplements."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from filings.importing.models import Copy, identity
from filings.printing.leaf import fit_of, leaf_pdf, redline_pdf
from filings.printing.markup import blocks_of, lines_of
from filings.printing.redline import has_changes
from filings.refusal import Refusal
from filings.revising._fidelity import unlike_the_page
from filings.revising._slips import slips_in
from filings.revising.models import Act, Author
from filings.staff.models import User
from filings.tariff import book, wording
from filings.tariff.models import Document
from filings.tariff.notes import check_note
from filings.workflow.models import Filing, FrozenFile
from filings.workflow.registry import Finding, Severity, Source

LAYOUT = "The Commission's page layout"
NUMBERING = "The Commission's numbering of leaves and statements"


def misfits(document: Document) -> Iterator[Finding]:
    """Whatever keeps the text from being printed whole, on the paper that it is allowed."""
    try:
        fit = fit_of(wording.sheet_of(document))
    except Refusal as refusal:
        yield Finding(
            "leaf.unprintable", Severity.ERROR, f"{document} cannot be printed.", LAYOUT, str(refusal)
        )
        return
    if fit.pages > 1 and document.kind == Document.Kind.REVISION:
        message = f"{document} overflows its page: it runs to {fit.pages} pages."
        fix = f"Shorten it, or move the rest to a new leaf, such as {document.series}.1."
        yield Finding("leaf.overflow", Severity.ERROR, message, LAYOUT, fix)
    if fit.too_wide:
        message = f"A table in {document} is wider than the page."
        yield Finding("leaf.too_wide", Severity.ERROR, message, LAYOUT, "Split it into two tables.")


class _Drafted(Source):
    panel = "revising/_panel.html"

    def pdfs(self, document: Document) -> dict[str, bytes]:
        return {"": leaf_pdf(wording.sheet_of(document))}

    def redraft(self, document: Document, *, by: User, effective: date) -> None:
        """Only the generated header depends on the date."""

    def findings(self, document: Document) -> Iterator[Finding]:
        if not document.body.strip():
            fix = 'Write its text, even if that is only "Reserved for future use".'
            yield Finding("leaf.empty", Severity.ERROR, f"{document} has no text.", LAYOUT, fix)
        # A frozen page fitted when it was sent. Setting hundreds again would hold up an approval.
        if not FrozenFile.objects.filter(document=document, review__closed_at=None).exists():
            yield from misfits(document)


class LeafSource(_Drafted):
    label = "Leaf"

    def pdfs(self, document: Document) -> dict[str, bytes]:
        earlier = wording.predecessor(document)
        against = str(earlier or "no earlier text")
        redline = redline_pdf(wording.sheet_of(document), wording.redline(earlier, document), against)
        return super().pdfs(document) | {"Redline": redline}

    def figures(self, document: Document) -> Mapping[str, Any]:
        earlier = wording.predecessor(document)
        lines = wording.redline(earlier, document)
        return {"earlier": earlier, "blocks": blocks_of(lines), "is_same": not has_changes(lines)}

    def findings(self, document: Document) -> Iterator[Finding]:
        yield from super().findings(document)
        if message := wording.stale_base(document):
            fix = "Bring the later changes into the draft, and correct its superseding number."
            yield Finding("leaf.stale_base", Severity.WARNING, message, NUMBERING, fix)
        yield from slips_in(document)
        yield from unlike_the_page(document)

    def carry_over(self, document: Document, *, to: Document, by: User) -> None:
        for author in Author.objects.filter(document=document):
            Author.objects.create(document=to, user_id=author.user_id)


class SupplementSource(_Drafted):
    label = "Supplement"

    def figures(self, document: Document) -> Mapping[str, Any]:
        acts = document.acts.select_related("target")
        return {"acts": acts, "blocks": blocks_of(lines_of(document.body))}

    def findings(self, document: Document) -> Iterator[Finding]:
        yield from super().findings(document)
        rule = "Public Service Law 66(12)"
        for act in document.acts.select_related("target"):
            try:
                for warning in check_note(act.target, act.kind, act.day):
                    yield Finding("supplement.long", Severity.WARNING, warning, rule, "Check the order.")
            except Refusal as refusal:
                fix = "Take the supplement out, discard it and draft it again."
                yield Finding("supplement.target", Severity.ERROR, str(refusal), rule, fix)

    def carry_over(self, document: Document, *, to: Document, by: User) -> None:
        for act in document.acts.all():
            Act.objects.create(supplement=to, target=act.target, kind=act.kind, day=act.day, case=act.case)


class ImportedSource(Source):
    label = "Imported"

    def pdfs(self, document: Document) -> dict[str, bytes]:
        return {"": book.page_of(document)}


def numbers_on_record(filing: Filing) -> Iterator[Finding]:
    """An import holds back a page whose number a draft in a filing has. That number is spent all the same."""
    ours = {(each.kind, each.series, each.number): each for each in filing.documents.all()}
    for copy in Copy.objects.filter(outcome=Copy.Outcome.HELD, blocked_by__in=ours.values()):
        if document := ours.get(identity(copy.page.header)):
            message = f"The Commission already has a {document}: see {copy}, in Import {copy.batch_id}."
            fix = "Give the draft another number, then confirm that import again."
            yield Finding("number.on_record", Severity.ERROR, message, NUMBERING, fix)
