"""What every page shares: forms that call a service, paging and downloads."""

from collections.abc import Callable, Sequence
from io import BytesIO
from typing import IO, TYPE_CHECKING, Any, Protocol, TypeVar

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url

from filings.archives import file_name
from filings.inputs import field_for
from filings.refusal import Refusal

if TYPE_CHECKING:
    from filings.staff.models import User

F = TypeVar("F", bound=forms.BaseForm)
T = TypeVar("T")
M = TypeVar("M", bound=Model)


class HasPage(Protocol):
    def get_absolute_url(self) -> str: ...


Destination = HasPage | str


class Request(HttpRequest):
    """A request that has passed the sign-in middleware."""

    user: "User"


class RecordForm(forms.ModelForm[M]):
    """A form for an `Editable`. It carries the edition that was shown, so that a stale one is refused."""

    edition = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        formfield_callback = field_for

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["edition"] = getattr(self.instance, "edition", None)

    def record(self) -> M:
        """The unsaved record, for `save_record`."""
        self.instance.edition = self.cleaned_data["edition"] or 0  # type: ignore[attr-defined]
        return self.instance


def bound(request: HttpRequest, form_class: Callable[..., T], **kwargs: Any) -> T:
    return (
        form_class(request.POST, request.FILES, **kwargs)
        if request.method == "POST"
        else form_class(**kwargs)
    )


def rows_of(formset: "forms.BaseFormSet[Any]") -> list[dict[str, Any]]:
    """The rows that were filled in and kept."""
    kept = (form.cleaned_data for form in formset if form not in formset.deleted_forms)
    return [{key: value for key, value in row.items() if key != "DELETE"} for row in kept if row]


def form_page(
    request: HttpRequest,
    form: F,
    perform: Callable[[F], Destination],
    *,
    title: str,
    back: Destination,
    submit: str = "Save",
    done: str = "",
    formset: "forms.BaseFormSet[Any] | None" = None,
    template: str = "forms/page.html",
    **context: Any,
) -> HttpResponse:
    """Shows a form. A valid one goes to `perform`, whose refusal is shown with what was typed."""
    if form.is_valid() and (formset is None or formset.is_valid()):
        try:
            destination = perform(form)
        except Refusal as refusal:
            form.add_error(None, forms.ValidationError([str(problem) for problem in refusal.problems]))
        else:
            if done:
                messages.success(request, done)
            return redirect(destination)
    page = {"form": form, "formset": formset, "title": title, "submit": submit, "back": resolve_url(back)}
    return render(request, template, page | context)


def act(
    request: HttpRequest,
    perform: Callable[[], object],
    *,
    back: Destination,
    done: str = "",
    follow: bool = False,
) -> HttpResponse:
    """A button with no form of its own. With `follow`, success leads to what `perform` returns."""
    try:
        result: Any = perform()
    except Refusal as refusal:
        for problem in refusal.problems:
            messages.error(request, str(problem))
        return redirect(back)
    if done:
        messages.success(request, done)
    return redirect(result if follow else back)


def paged(request: HttpRequest, rows: QuerySet[M] | Sequence[M], size: int = 50) -> Page[M]:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def download(content: bytes | IO[bytes], name: str, *, inline: bool = False) -> FileResponse:
    file = BytesIO(content) if isinstance(content, bytes) else content
    return FileResponse(file, as_attachment=not inline, filename=file_name(name))
