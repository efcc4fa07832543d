from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from filings.jobs.models import Job
from filings.jobs.queue import _cancel
from filings.pages import Request, act, paged


def jobs(request: Request) -> HttpResponse:
    page = paged(request, Job.objects.select_related("started_by").defer("arguments"))
    return render(request, "jobs/jobs.html", {"page": page, "overdue": Job.objects.overdue().count()})


def job(request: Request, pk: int) -> HttpResponse:
    """Shows progress, then leads on to the result."""
    job = get_object_or_404(Job, pk=pk)
    polling = "HX-Request" in request.headers
    if job.status == Job.Status.DONE:
        return HttpResponseClientRedirect(job.result_url) if polling else redirect(job.result_url)
    return render(request, "jobs/_progress.html" if polling else "jobs/job.html", {"job": job})


@require_POST
def _cancel_job(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    return act(request, lambda: _cancel(by=request.user, job=job), back=job)
