from dataclasses import asdict

from django.contrib import messages
from django.db.models import Count, Func, IntegerField, OuterRef, Q, Subquery
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from filings.importing import forms, services
from filings.importing.models import Batch, Copy
from filings.pages import Destination, Request, act, bound, download, form_page, paged
from filings.staff.models import Role
from filings.tariff.models import Schedule
from filings.tariff.views.documents import pictures_of

_HELD = Q(outcome=Copy.Outcome.HELD)
_READY = Q(document=None, outcome__in=[Copy.Outcome.NEW, Copy.Outcome.UPDATE])
_SHOWN = {
    "held": ("Need attention", _HELD),
    "warned": ("With warnings", (Q(has_warnings=True) | ~Q(remark="")) & ~_HELD),
    "new": ("New", Q(outcome=Copy.Outcome.NEW)),
    "update": ("Updates", Q(outcome=Copy.Outcome.UPDATE)),
    "known": ("Already in the register", Q(outcome=Copy.Outcome.KNOWN)),
    "left_out": ("Left out", Q(outcome=Copy.Outcome.LEFT_OUT)),
}


def imports(request: Request) -> HttpResponse:
    # A subquery counts only for the imports on this page, where a join would count for them all.
    batches = Batch.objects.select_related("started_by", "job").annotate(
        pages=_count(Q()), held=_count(_HELD), ready=_count(_READY)
    )
    return render(request, "importing/imports.html", {"page": paged(request, batches)})


def _count(condition: Q) -> Subquery:
    copies = Copy.objects.filter(condition, batch=OuterRef("pk")).order_by()
    return Subquery(copies.values(count=Func("pk", function="COUNT", output_field=IntegerField())))


def start(request: Request) -> HttpResponse:
    request.user.require(Role.ANALYST)

    def upload(form: forms.UploadForm) -> Batch:
        files = ((each.name, each) for each in form.cleaned_data["files"])
        return services.start_import(
            by=request.user, files=files, company=str(form.cleaned_data["company"] or "")
        )

    return form_page(
        request,
        bound(request, forms.UploadForm, initial=request.GET.dict()),
        upload,
        title="Import Commission files",
        intro="In any order, and as often as you like: what the register already has is left as it is. "
        "You will see what was read before anything is added.",
        submit="Read the files",
        back="tariffs",
    )


def batch(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.select_related("job"), pk=pk)
    if batch.job and batch.is_busy:
        return redirect(batch.job)
    counts = batch.copies.aggregate(
        all=Count("pk"),
        ready=Count("pk", _READY),
        stored=Count("document"),
        **{key: Count("pk", condition) for key, (_, condition) in _SHOWN.items()},
    )
    shown = request.GET.get("show") or ("held" if counts["held"] else "all")
    context = {
        "batch": batch,
        "counts": counts,
        "shown": shown,
        "tabs": [(key, label, counts[key]) for key, (label, _) in _SHOWN.items() if counts[key]],
        "page": paged(request, batch.copies.filter(_SHOWN[shown][1] if shown in _SHOWN else Q())),
        "schedules": Schedule.objects.filter(documents__copies__batch=batch).distinct(),
    }
    return render(request, "importing/batch.html", context)


@require_POST
def confirm(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return act(
        request, lambda: services.confirm_import(by=request.user, batch=batch), back=batch, follow=True
    )


@require_POST
def _read_again(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return act(request, lambda: services._read_again(by=request.user, batch=batch), back=batch, follow=True)


def correct(request: Request, pk: int) -> HttpResponse:
    copy = get_object_or_404(Copy, pk=pk)
    if request.method == "POST":
        request.user.require(Role.ANALYST)
    initial = [asdict(note) for note in copy.page.notes]
    notes = forms.NoteFormSet(request.POST or None, initial=initial)

    def save(form: forms.PageForm) -> Destination:
        copy.edition = form.cleaned_data["edition"]
        saved = services.correct_copy(by=request.user, copy=copy, page=form.corrected(copy.page, notes))
        if saved.outcome == Copy.Outcome.HELD:
            messages.info(request, "Saved, but the page is still held.")
            return saved
        done = "Corrected." if saved.document_id else "Saved. Confirm the import to add it to the register."
        messages.success(request, done)
        return saved.batch

    return form_page(
        request,
        bound(request, forms.PageForm, initial=forms.initial_of(copy.page) | {"edition": copy.edition}),
        save,
        formset=notes,
        template="importing/copy.html",
        title=str(copy),
        back=copy.batch,
        copy=copy,
        **pictures_of(copy.original.read()) if copy.original else {},  # type: ignore[arg-type]
    )


@require_POST
def leave_out(request: Request, pk: int) -> HttpResponse:
    copy = get_object_or_404(Copy, pk=pk)
    return act(
        request, lambda: services.leave_out(by=request.user, copy=copy), back=copy.batch, done="Left out."
    )


def original(request: Request, pk: int) -> HttpResponseBase:
    """The page alone; failing that, the file that it came in."""
    copy = get_object_or_404(Copy, pk=pk)
    if copy.original:
        return download(copy.original.read(), f"{copy}.pdf", inline=True)
    return download(copy.upload.file.open(), copy.upload.name)
