"""The page on which a draft is written, with its live preview."""

from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from filings.pages import Request
from filings.printing.leaf import leaf_pdf
from filings.printing.markup import blocks_of, lines_of
from filings.printing.overlay import marked_draft
from filings.printing.redline import compare, has_changes
from filings.reading.word import MOST_WORD_BYTES, read_word
from filings.refusal import Refusal
from filings.revising import drafts
from filings.revising._fidelity import departures, original_of
from filings.revising.forms import DraftForm
from filings.revising.sources import misfits
from filings.staff.models import Role
from filings.tariff import wording
from filings.tariff.models import Document
from filings.tariff.views.documents import get_document, pictures_of

_KINDS = (Document.Kind.REVISION, Document.Kind.SUPPLEMENT)


def edit(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    stored, document = (get_document(pk, kind__in=_KINDS) for _ in range(2))
    context: dict[str, Any] = {
        "document": stored,
        "filing": stored.filings.first(),
        "page": original_of(stored),
        "other_drafts": drafts._other_drafts(stored),
    }
    if request.method != "POST":
        if stored.state != Document.State.DRAFT:
            return redirect(stored)
        return render(request, "revising/editor.html", context | {"form": DraftForm(instance=document)})
    typed = request.POST.copy()
    upload = request.FILES.get("word")
    loading = bool(upload) or "load" in typed
    if loading:
        # It is only shown: whether to save it is the analyst's next step.
        typed["body"] = _from_word(request, upload) or typed.get("body", "")
    form = DraftForm(typed, instance=document)
    if form.is_valid() and not loading:
        try:
            saved = drafts.save_draft(by=request.user, document=form.record())
        except Refusal as refusal:
            if document.edition == stored.edition or stored.state != Document.State.DRAFT:
                form.add_error(None, str(refusal))
            else:
                # They see the other's work against their own, and saving again is then their choice.
                typed["edition"] = str(stored.edition)
                lines = compare(lines_of(stored.body), lines_of(document.body))
                context |= {"overtaken": True, "blocks": blocks_of(lines)}
                form = DraftForm(typed, instance=document)
        else:
            messages.success(request, "Draft saved.")
            return redirect(saved)
    return render(request, "revising/editor.html", context | {"form": form})


def _from_word(request: Request, upload: "UploadedFile[bytes] | None") -> str:
    if upload is None:
        messages.error(request, "Choose a Word file first.")
        return ""
    try:
        body = read_word(upload.read(MOST_WORD_BYTES + 1), upload.name or "The file")
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return ""
    messages.info(
        request, " ".join([f"The text is now that of {upload.name}. Check it, then save.", *body.warnings])
    )
    return wording.as_typed(body.markdown)


@require_POST
def preview(request: Request, pk: int) -> HttpResponse:
    """The page as it would print with what is typed. It stores nothing."""
    request.user.require(Role.ANALYST)
    document = get_document(pk, kind__in=_KINDS)
    form = DraftForm(request.POST, instance=document)
    if not form.is_valid():
        problems = [f"{field.label}: {error}" for field in form for error in field.errors]
        return render(request, "_problems.html", {"problems": problems or form.non_field_errors()})
    findings = list(misfits(document))
    context: dict[str, Any] = {"findings": findings, "warning": wording.stale_base(document)}
    context |= {"document": document, "departures": departures(document)}
    if request.POST.get("view") == "redline":
        lines = wording.redline(wording.predecessor(document), document)
        context |= {"blocks": blocks_of(lines), "is_same": not has_changes(lines)}
    elif all(finding.code != "leaf.unprintable" for finding in findings):
        context |= pictures_of(marked_draft(leaf_pdf(wording.sheet_of(document))))
    return render(request, "revising/_preview.html", context)


def _beside_page(request: Request, pk: int) -> HttpResponse:
    document = get_document(pk, kind=Document.Kind.REVISION)
    context = {"document": document, "page": original_of(document), "departures": departures(document)}
    return render(request, "revising/beside.html", context)
