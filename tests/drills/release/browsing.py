"""Reads all that a restored installation holds, inside `rdm shell`. Prints what it read, and each fault."""

import json
import re
from collections import Counter
from html import unescape
from io import BytesIO
from zipfile import ZipFile

import time_machine
from django.test import Client, override_settings
from django.urls import resolve, reverse
from python_calamine import CalamineWorkbook

from calculations.runs.models import Run
from filings.staff.models import Role, User
from tests.calculations.explanations.reader import all_figures, objections
from tests.drills.release.readings import NOW

# These have a page for each figure, row, event or month, all from one template.
SAMPLED = {"explanation", "source_row", "audit_event", "calendar"}


def pages(client, faults):
    """Follows every link from the front page, and gives the name of each route that it reads."""
    runs = Run.objects.values_list("pk", flat=True)
    waiting, seen = ["/", *(reverse("run", args=[pk]) for pk in runs)], set()
    while waiting:
        path = waiting.pop()
        route = resolve(path)
        kind = path
        if route.url_name in SAMPLED:
            kind = (route.url_name, route.kwargs.get("pk"), route.kwargs.get("key", "").endswith("rate"))
        if kind in seen:
            continue
        seen.add(kind)
        response = client.get(path)
        content = response.getvalue()
        if response.status_code == 302:
            waiting.append(re.split("[?#]", response.url)[0])
        elif response.status_code != 200:
            faults.append(f"{path}: status {response.status_code}")
        elif response["Content-Type"].startswith("text/html"):
            links = re.findall(r'href="(/(?!static/|accounts/)[^"?#]*)(?:#[^"]*)?"', content.decode())
            waiting += map(unescape, links)
        elif route.url_name == "workpaper":
            book = CalamineWorkbook.from_filelike(BytesIO(content))
            assert all(book.get_sheet_by_name(name).to_python() for name in book.sheet_names), path
        elif content.startswith(b"PK"):
            archive = ZipFile(BytesIO(content))
            assert (bool(archive.namelist()), archive.testzip()) == (True, None), path
        yield route.url_name


def explanations(faults):
    for run in Run.objects.all():
        figures = all_figures(run.method, run.case, run.result)
        for key, figure in figures.items():
            faults += (f"Run {run.pk}, {key}: {each}" for each in objections(figure, figures))
            yield "figure"


if __name__ == "__main__":
    faults, client = [], Client(raise_request_exception=False)
    with time_machine.travel(NOW), override_settings(ALLOWED_HOSTS=["testserver"]):
        client.force_login(User.objects.create_user("reader", roles=Role.values))
        read = Counter([*pages(client, faults), *explanations(faults)])
    print(json.dumps({"read": read, "faults": faults}))  # noqa: T201
