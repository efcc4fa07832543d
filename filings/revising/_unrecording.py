"""Undoing a supplement that was entered as already filed by mistake."""

from django.http import HttpResponse

from filings.audit.log import change, record
from filings.audit.seals import remove, seal
from filings.importing import merging
from filings.inputs import ReasonForm
from filings.pages import Request, bound, form_page
from filings.refusal import Refusal
from filings.revising.models import Act
from filings.staff.models import Role, User
from filings.tariff._unconfirmed import report
from filings.tariff.derived import announce
from filings.tariff.models import Document, Note
from filings.tariff.views.documents import get_document


def unrecord_supplement(*, by: User, supplement: Document, reason: str) -> Document:
    """Lifts all that it was said to do. Its number is free again, unless the Commission's copy is on file."""
    with change(by, Role.ANALYST):
        stored = Document.objects.select_related("schedule").get(pk=supplement.pk)
        acts = list(Act.objects.filter(supplement=stored).select_related("target"))
        if not stored.is_imported or not acts:
            raise Refusal(f"{stored} does not stand entered as already filed, so there is nothing to undo.")
        if not reason.strip():
            raise Refusal("Give the reason.")
        undone = "; ".join(map(str, acts))
        Act.objects.filter(supplement=stored).delete()
        for act in acts:
            _lift(by, act, reason)
        sealed = {}
        if not stored.copies.exists():
            Document.objects.filter(pk=stored.pk).update(state=Document.State.ABANDONED)
            sealed = seal(stored, only=["state"])
        summary = f"The entry of {stored} as already filed was undone ({undone}): {reason}"
        record(by, "document.entry_undone", stored, summary, sealed=sealed)
        changed = [stored, *dict.fromkeys(act.target for act in acts)]
        announce(changed, by)
        report(by, stored.schedule, changed, summary)
    return stored


def _lift(by: User, act: Act, reason: str) -> None:
    target = Document.objects.get(pk=act.target_id)
    sealed = remove(Note.objects.filter(pk=act.note_id or 0))
    # The page's own note may have said the same, and given way to this one.
    if copies := list(target.copies.all()):
        printed = merging.merged(copies, ours=not target.is_imported)
        for note in merging._not_entered(target, printed):
            if (note.kind, note.day) == (act.kind, act.day):
                note.document = target
                note.save()
                sealed |= seal(note)
    summary = f"{act.supplement} was entered by mistake, so its note is lifted: {reason}"
    record(by, "document.note_removed", target, summary, sealed=sealed)


def page(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    supplement = get_document(pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: unrecord_supplement(by=request.user, supplement=supplement, **form.cleaned_data),
        title=f"Undo the entry of {supplement}",
        intro="Its notes are lifted at once, and a second person must confirm that. It can be entered again.",
        submit="Undo it",
        back=supplement,
    )
