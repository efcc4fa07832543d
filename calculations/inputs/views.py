from typing import Any, BinaryIO, cast

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from calculations.inputs import _large, mapping, services
from calculations.inputs._typed import names_by_column
from calculations.inputs.models import Alias, Subject, Upload
from calculations.inputs.preview import preview_of
from calculations.intake.columns import ColumnSet
from calculations.intake.writing import template
from filings.audit.models import StoredFile
from filings.inputs import ReasonForm
from filings.jobs.models import Job
from filings.pages import Request, act, bound, download, form_page, paged
from filings.refusal import Refusal
from filings.staff.models import Role


def _table(pk: int, table: str) -> tuple[Subject, ColumnSet]:
    subject = get_object_or_404(Subject, pk=pk).specific
    if table not in subject.intake.tables():
        raise Http404
    return subject, subject.intake.tables()[table]


def uploads(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Subject, pk=pk).specific
    page, tables = paged(request, subject.uploads.select_related("by")), subject.intake.tables()
    context = {"subject": subject, "page": page, "rows": [(each, tables[each.table]) for each in page]}
    return render(request, "inputs/uploads.html", context | {"tables": tables.values()})


def choose_file(request: Request, pk: int, table: str) -> HttpResponse:
    """Only the answer is swapped in, so that the chosen file stays chosen while names are matched."""
    request.user.require(Role.ANALYST)
    subject, columns = _table(pk, table)
    context: dict[str, Any] = {"subject": subject, "columns": columns, "headings": columns._headings}
    context["known"] = names_by_column(subject, columns)
    swapping = "HX-Request" in request.headers
    if refused := _large.refused_job(subject, table, request.GET.get("job", "")):
        context |= {
            "refused": refused,
            "problems": refused.problems,
            "questions": refused.arguments.get("questions"),
        }
    if request.method == "POST":
        aliases: list[Alias] = []
        try:
            aliases += mapping.answers(subject, columns, request.POST)
            made = _take_file(request, subject, table, aliases, refused)
        except Refusal as refusal:
            context |= {
                "problems": refusal.problems,
                "questions": mapping.questions(subject, refusal, aliases),
            }
        else:
            return HttpResponseClientRedirect(made.get_absolute_url()) if swapping else redirect(made)
    return render(request, "inputs/_refused.html" if swapping else "inputs/choose_file.html", context)


def _take_file(
    request: Request, subject: Subject, table: str, aliases: list[Alias], refused: Job | None
) -> Upload | Job:
    asked: dict[str, Any] = {"by": request.user, "subject": subject, "table": table, "aliases": aliases}
    if file := request.FILES.get("file"):
        content, name = cast(BinaryIO, file.file), str(file.name)
        if (file.size or 0) < _large.LARGE:
            return services.preview_upload(file=content, name=name, **asked)
        return _large.start_reading(stored=StoredFile.pack(content), name=name, **asked)
    if refused is None:
        raise Refusal("Choose a file.")
    stored = StoredFile.objects.get(pk=refused.arguments["sha256"])
    return _large.start_reading(stored=stored, name=refused.arguments["name"], **asked)


def download_template(request: Request, pk: int, table: str) -> HttpResponseBase:
    subject, columns = _table(pk, table)
    return download(template(columns, subject.intake.template_rows(table)), f"{table}.csv")


def upload(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    row = request.GET.get("row", "")
    rows = upload.rows.filter(row=int(row)) if row.isdecimal() and len(row) < 10 else upload.rows.all()
    context = {
        "upload": upload,
        "preview": preview_of(upload),
        "page": paged(request, rows, 100),
        "latest": services.latest_version(upload),
    }
    return render(request, "inputs/upload.html", context)


def source_row(request: Request, sha256: str, row: int) -> HttpResponse:
    """From an explanation to the row of the file. One file may have been loaded more than once."""
    upload = Upload.objects.filter(file=sha256, version__isnull=False).first()
    if upload is None:
        raise Http404
    return redirect(reverse("upload", args=[upload.pk], query={"row": row}, fragment="rows"))


def original(request: Request, pk: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload, pk=pk)
    return download(upload.file.open(), upload.name)


@require_POST
def confirm(request: Request, pk: int, after_version: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)

    def load() -> str:
        services.confirm_upload(by=request.user, upload=upload, after_version=after_version)
        return upload.subject.specific.page_for(upload.rows.earliest("month").month)

    return act(request, load, back=upload, done=f"{upload.columns.title} loaded from {upload}.", follow=True)


@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    if upload.version:
        messages.error(request, f"{upload} has been confirmed since. Withdraw it instead.")
        return redirect(upload)
    return act(
        request,
        lambda: services.withdraw_upload(by=request.user, upload=upload, reason="not confirmed."),
        back=upload.subject,
        done=f"{upload} was discarded.",
    )


def withdraw(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    upload = get_object_or_404(Upload, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: services.withdraw_upload(by=request.user, upload=upload, **form.cleaned_data),
        title=f"Withdraw {upload}",
        intro="Its figures stop counting, and any that it replaced count again. The file is kept.",
        submit="Withdraw",
        back=upload,
    )


@require_POST
def forget_alias(request: Request, pk: int) -> HttpResponse:
    alias = get_object_or_404(Alias, pk=pk)
    back = reverse("uploads", args=[alias.subject_id])
    return act(
        request, lambda: services.forget_alias(by=request.user, alias=alias), back=back, done="Forgotten."
    )
