from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from calculations.recording.services import record_as_filed
from calculations.runs.models import Run
from filings.pages import Request, bound, form_page
from filings.staff.models import Role
from filings.statements.forms import AlreadyFiledForm


def record(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    run = get_object_or_404(Run, pk=pk)
    return form_page(
        request,
        bound(request, AlreadyFiledForm),
        lambda form: record_as_filed(by=request.user, run=run, **form.cleaned_data),
        title="Record this run's statement as already filed",
        intro=f"{run}. It counts once it has been compared with the statement on file, and approved.",
        submit="Enter for approval",
        back=run,
    )
