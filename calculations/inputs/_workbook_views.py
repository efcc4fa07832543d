"""The page that takes a whole workbook. The browser keeps the file, and sends it again with each answer."""

import re
from collections import defaultdict
from typing import Any, BinaryIO, cast

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django_htmx.http import HttpResponseClientRedirect

from calculations.inputs._recipes import SETTINGS, Recipe
from calculations.inputs._workbooks import load_workbook, read_workbook
from calculations.inputs.models import Subject
from filings.audit.models import StoredFile
from filings.formats import listed
from filings.pages import Request
from filings.refusal import Refusal
from filings.staff.models import Role


def upload_workbook(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    subject = get_object_or_404(Subject, pk=pk).specific
    context: dict[str, Any] = {"subject": subject, "tables": subject.intake.tables().values()}
    context["reads_last_statement"] = subject.intake._reads_last_statement
    swapping = "HX-Request" in request.headers
    if request.method == "POST":
        try:
            if not (file := request.FILES.get("file")):
                raise Refusal("Choose a workbook.")
            content = cast(BinaryIO, file.file)
            packed = StoredFile.pack(content)
            said = recipes_in(request.POST) if request.POST.get("sha256") == packed.sha256 else {}
            workbook = read_workbook(subject, content, str(file.name), packed, said)
            seen = request.POST.get("confirm", "")
            if uploads := load_workbook(by=request.user, subject=subject, workbook=workbook, seen=seen):
                titles = listed(dict.fromkeys(each.columns.title.lower() for each in uploads))
                messages.success(request, f"Loaded {titles} from {workbook.name}.")
                url = subject.get_absolute_url()
                return HttpResponseClientRedirect(url) if swapping else redirect(url)
            context |= {"workbook": workbook, "stale": bool(seen)}
        except Refusal as refusal:
            context["problems"] = refusal.problems
    return render(request, "inputs/_sheets.html" if swapping else "inputs/workbook.html", context)


def recipes_in(posted: QueryDict) -> dict[str, Recipe]:
    """Fields are named `0-table` and `0-class:SC 1`, after the sheet's place; `0.1-table` is its second."""
    recipes: dict[str, Recipe] = defaultdict(Recipe)
    for name in posted:
        at, _, key = name.partition("-")
        if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,3})?", at):
            continue
        if key in SETTINGS:
            setattr(recipes[at], key, str(posted[name]).strip())
        else:
            recipes[at].names[key] = str(posted[name])
    return dict(recipes)
