"""After filing."""

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from filings.inputs import ReasonForm
from filings.notice.calendar import today
from filings.pages import Request, act, bound, download, form_page
from filings.workflow import aftermath, corrections, forms, rules, stamped
from filings.workflow.models import Disposition, Filing, StampedCopy
from filings.workflow.views.reading import filing_or_404

_CONSEQUENCES = {
    Disposition.Kind.ACCEPTED: "Give the date that the Electronic Tariff System shows.",
    Disposition.Kind.SUSPENDED: "Give the day on which it would now take effect.",
    Disposition.Kind.POSTPONED: "Give the day on which it would now take effect.",
    Disposition.Kind.CANCELLED: "It is in force up to the day before.",
}
_TAKEN_BACK = "Its documents never take effect, and their numbers stay used."


def dispose(request: Request, pk: int, kind: str) -> HttpResponse:
    if kind not in Disposition.Kind.values:
        raise Http404
    filing, outcome = rules.DISPOSE.require(filing_or_404(pk), request.user), Disposition.Kind(kind)
    initial = {} if outcome in aftermath.NOTED else {"day": today()}
    return form_page(
        request,
        bound(request, forms.DispositionForm, filing=filing, kind=outcome, initial=initial),
        lambda form: (
            aftermath.record_disposition(
                by=request.user, filing=filing, kind=kind, **form.cleaned_data
            ).filing
        ),
        title=f"Record {filing} as {kind}",
        intro=_CONSEQUENCES.get(outcome, _TAKEN_BACK),
        submit=f"Record as {kind}",
        back=filing,
        done=f"Recorded as {kind}.",
    )


def remove_outcome(request: Request, pk: int, outcome: int) -> HttpResponse:
    filing = rules.CORRECT.require(filing_or_404(pk), request.user)
    mistake = get_object_or_404(Disposition, pk=outcome, filing=filing)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: corrections.remove_disposition(
            by=request.user, disposition=mistake, **form.cleaned_data
        ),
        title="Remove an outcome entered by mistake",
        intro=f"“{mistake}” leaves the filing and the register. The history keeps it, with your reason.",
        submit="Remove the outcome",
        back=filing,
        done="Removed.",
    )


@require_POST
def refile(request: Request, pk: int) -> HttpResponse:
    filing = filing_or_404(pk)
    return act(
        request,
        lambda: aftermath.refile(by=request.user, filing=filing),
        back=filing,
        done="Drafted again, under the next numbers.",
        follow=True,
    )


def compare(request: Request, pk: int) -> HttpResponse:
    filing = rules.COMPARE.require(filing_or_404(pk), request.user)

    def store(form: forms.StampedCopyForm) -> Filing:
        file = form.cleaned_data["file"]
        content = file.read(stamped.MOST_BYTES + 1)
        stamped.compare_stamped_copy(by=request.user, filing=filing, name=file.name, content=content)
        return filing

    return form_page(
        request,
        bound(request, forms.StampedCopyForm),
        store,
        title="Compare the Commission's stamped copy",
        intro="Its header and text are compared with what was approved. Stamps and foot notes are ignored.",
        submit="Compare",
        back=filing,
    )


def stamped_copy(request: Request, pk: int, copy: int) -> HttpResponseBase:
    found = get_object_or_404(StampedCopy, pk=copy, filing=pk)
    return download(found.file.read(), found.name)
