from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from calculations._rate_case import services
from calculations._rate_case.changes import table_of, table_workbook
from calculations._rate_case.forms import CaseForm, WorkbookForm
from calculations._rate_case.leaves import base_leaves
from calculations._rate_case.models import RateCase
from calculations._rate_case.workbook import MOST_BYTES, exported
from filings.audit.models import Event
from filings.jobs.models import Job
from filings.pages import Request, act, bound, download, form_page
from filings.staff.models import Role
from filings.tariff.views.browsing import get_schedule
from filings.workflow import checks, package, rules
from filings.workflow.models import commission_calendar


def _case(pk: int) -> RateCase:
    return get_object_or_404(RateCase.objects.select_related("schedule__company"), pk=pk)


def listing(request: Request, pk: int) -> HttpResponse:
    schedule = get_schedule(pk)
    context = {"schedule": schedule, "tab": "rate_cases", "cases": schedule.rate_cases.all()}
    return render(request, "rate_case/cases.html", context)


def start(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    case = RateCase(schedule=get_schedule(pk))
    return _case_form(request, case, "Start a rate case", reverse("rate_cases", args=[pk]))


def edit(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    case = _case(pk)
    return _case_form(request, case, f"Edit {case}", case.get_absolute_url())


def _case_form(request: Request, case: RateCase, title: str, back: str) -> HttpResponse:
    def save(form: CaseForm) -> RateCase:
        discard = form.cleaned_data.get("discard_drafts", False)
        return services.save_case(by=request.user, case=form.record(), discard_drafts=discard)

    form = bound(request, CaseForm, instance=case)
    return form_page(request, form, save, title=title, back=back, template="rate_case/form.html")


def case(request: Request, pk: int) -> HttpResponse:
    case, user, calendar = _case(pk), request.user, commission_calendar()
    if request.method == "POST":
        user.require(Role.ANALYST)
    parts = case.standing()
    filings = [part.filing for part in parts]
    days, rows = table_of(parts)

    def upload(form: WorkbookForm) -> Job:
        file, discard = form.cleaned_data["workbook"], form.cleaned_data.get("discard_drafts", False)
        content = file.read(MOST_BYTES + 1)
        return services.upload_workbook(
            by=user, case=case, name=file.name, content=content, discard_drafts=discard
        )

    context: dict[str, Any] = {
        "case": case,
        "parts": parts,
        "filings": [(each, each.file_by(calendar), package.is_released(each)) for each in filings],
        "days": days,
        "rows": rows,
        "any_unfiled": any(each.status in rules.UNFILED for each in filings),
        "may_upload": user.is_analyst and all(each.status in rules.UNFILED for each in filings),
        "may_send": any(not rules.SEND.objection(each, user) for each in filings),
        "to_decide": [each for each in filings if not rules.DECIDE.objection(each, user)],
        "may_release": any(not rules.RELEASE.objection(each, user) for each in filings),
        "job": Job.objects.filter(finished_at=None, back_url=case.get_absolute_url()).first(),
        "events": Event.objects.about(case).defer("details"),
    }
    form = bound(request, WorkbookForm, has_drafts=bool(parts))
    template = "rate_case/case.html"
    return form_page(request, form, upload, title=case.title, back=case, template=template, **context)


def case_checks(request: Request, pk: int) -> HttpResponse:
    """Fetched after the page, which need not wait for them."""
    case = _case(pk)
    filings = [part.filing for part in case.standing() if part.filing.status in rules.UNFILED]
    results = [(filing, checks.checked(filing)) for filing in filings]
    unanswered = [each.finding for _, found in results for each in found if each.reason is None]
    context = {"case": case, "results": results, "unanswered": unanswered}
    context["may_answer"] = request.user.is_analyst and any(x.severity == "warning" for x in unanswered)
    return render(request, "rate_case/_checks.html", context)


def workbook(request: Request, pk: int) -> HttpResponseBase:
    case = _case(pk)
    return download(exported(base_leaves(case), case.days), f"{case} rates.xlsx")


def uploaded_workbook(request: Request, pk: int) -> HttpResponseBase:
    part = get_object_or_404(_case(pk).filings.order_by("-pk")[:1])
    return download(part.workbook.read(), part.workbook_name)


def changes_workbook(request: Request, pk: int) -> HttpResponseBase:
    case = _case(pk)
    return download(table_workbook(*table_of(case.standing())), f"{case} changes.xlsx")


@require_POST
def give_reason(request: Request, pk: int) -> HttpResponse:
    case, ticked, reason = _case(pk), set(request.POST.getlist("warning")), request.POST.get("reason", "")
    return act(
        request,
        lambda: services.give_reason(by=request.user, case=case, warnings=ticked, reason=reason),
        back=case,
        done="The reason is recorded.",
    )


@require_POST
def send(request: Request, pk: int) -> HttpResponse:
    case = _case(pk)
    return act(request, lambda: services.send_for_review(by=request.user, case=case), back=case, follow=True)


@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    case = _case(pk)
    shown = case.filings.values_list("filing", flat=True)
    digests = {each: digest for each in shown if (digest := request.POST.get(f"digest-{each}"))}
    return act(
        request,
        lambda: services.approve(by=request.user, case=case, digests=digests),
        back=case,
        done="Approved.",
    )


@require_POST
def release(request: Request, pk: int) -> HttpResponse:
    case = _case(pk)
    return act(request, lambda: services.release(by=request.user, case=case), back=case, follow=True)
