from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from calculations.runs import services
from calculations.runs._papers import workbook
from calculations.runs._reviewing import case_files
from calculations.runs.freshness import why_stale
from calculations.runs.models import Run
from filings.archives import zipped
from filings.pages import Request, act, download
from filings.workflow.models import Filing, commission_calendar


def run(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("subject__schedule", "by"), pk=pk)
    context = {
        "run": run,
        "stale": why_stale(run),
        "objections": services.objections_to_drafting(run),
        "findings": list(run.method.findings(run, None)),
        "filings": Filing.objects.filter(documents__basis__run=run).with_flags(),
        "file_by": run.file_by(commission_calendar()),
        "figures": run.method.context(run, request.GET),
    }
    return render(request, run.method.page, context)


def explanation(request: Request, pk: int, key: str) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    try:
        explanation = run.method.explain(run.case, run.result, key)
    except LookupError:
        raise Http404 from None
    template = "runs/_explanation.html" if "HX-Request" in request.headers else "runs/explanation.html"
    return render(request, template, {"run": run, "explanation": explanation})


def workpaper(request: Request, pk: int) -> HttpResponseBase:
    run = get_object_or_404(Run, pk=pk)
    return download(workbook(run), f"{run.subject} run {pk} workpaper.xlsx")


def case_folder(request: Request, pk: int) -> HttpResponseBase:
    run = get_object_or_404(Run, pk=pk)
    files = {f"run-{pk}/{name}": content for name, content in case_files(run).items()}
    return download(zipped(files), f"{run.subject} run {pk} case.zip")


@require_POST
def again(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    asked = {"method": run.method_key, "asked": run.asked, "back_url": run.get_absolute_url()}
    return redirect(services.start_run(by=request.user, subject=run.subject, **asked))


@require_POST
def draft_statement(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return act(request, lambda: services.draft_statement(by=request.user, run=run), back=run, follow=True)
