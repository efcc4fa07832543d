from pathlib import Path

from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from filings.pages import Request
from rdm_site._manual import pages

# Python's own table differs between machines.
_PICTURES = {".png": "image/png", ".svg": "image/svg+xml"}


@require_safe
def front(request: Request) -> HttpResponse:
    return _show(request, pages.front_page())


@require_safe
def file(request: Request, name: str) -> HttpResponseBase:
    if name not in pages.files():
        raise Http404
    return _show(request, pages.page(name)) if name.endswith(".md") else _send(pages.files()[name])


def _show(request: Request, page: pages.Page) -> HttpResponse:
    return render(request, "manual/page.html", {"page": page, "contents": pages.contents()})


def _send(found: Path) -> HttpResponseBase:
    kind = _PICTURES.get(found.suffix)
    response = FileResponse(found.open("rb"), as_attachment=not kind, content_type=kind)
    # A diagram has its styles within it. The middleware leaves a policy that is already set.
    response["Content-Security-Policy"] = (
        "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:"
    )
    return response


urlpatterns = [path("", front, name="manual"), path("<path:name>", file, name="manual_file")]
