"""A rate case from upload to packages, against WeasyPrint alone on the same pages."""

from collections.abc import Iterator
from datetime import date
from io import BytesIO
from time import perf_counter
from typing import Any
from unittest.mock import patch

import openpyxl
from django.template.loader import render_to_string

from calculations._rate_case import services
from calculations._rate_case.leaves import base_leaves
from calculations._rate_case.models import RateCase
from calculations._rate_case.workbook import exported
from filings.jobs.queue import finish
from filings.management.base import prepare_database
from filings.notice.calendar import today
from filings.printing import pdf
from filings.staff.models import Role, User
from filings.tariff.models import Schedule
from filings.workflow import package
from scripts.benchmarks.bench import Bench, call
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import require
from tests.filings.commission import as_pdf, imported, leaf

_LEAVES, _YEARS = 100, 3
_TERMS = "The Company reads each meter monthly, and renders a bill that is due on the date that it shows."


def measure(bench: Bench) -> Iterator[Line]:
    ours, theirs = call(bench.scratch / "rate-case", seconds, _LEAVES)
    work = f"A rate case of {_LEAVES} leaves and {_YEARS} years"
    yield no_longer(work, ours, theirs, against="WeasyPrint on the same pages", times=1.5)


def seconds(leaves: int) -> tuple[float, float]:
    from weasyprint import HTML

    analyst, manager, case, workbook = _prepared(leaves)
    HTML(string="<p>Fonts</p>").write_pdf()
    pages = set()

    def noted(*arguments: Any) -> str:
        pages.add(html := render_to_string(*arguments))
        return html

    started = perf_counter()
    with patch.object(pdf, "render_to_string", noted):
        finish(services.upload_workbook(by=analyst, case=case, name="order.xlsx", content=workbook))
        finish(services.send_for_review(by=analyst, case=case))
        reviews = {part.filing_id: part.filing.open_review for part in case.standing()}
        services.approve(by=manager, case=case, digests={pk: x.digest for pk, x in reviews.items() if x})
        finish(services.release(by=analyst, case=case))
        packages = [package.released(part.filing) for part in case.standing()]
    ours = perf_counter() - started
    require(len(packages) == _YEARS, "a year has no package.")
    require(
        len(pages) == _YEARS * (2 * leaves + 1), "the pages are not a leaf and a redline each, and letters."
    )

    started = perf_counter()
    for page in pages:
        HTML(string=page).write_pdf()
    return ours, perf_counter() - started


def _prepared(leaves: int) -> tuple[User, User, RateCase, bytes]:
    prepare_database()
    analyst, manager = (User.objects.create(username=x, roles=[x]) for x in (Role.ANALYST, Role.MANAGER))
    numbers = [str(number) for number in range(1, leaves + 1)]
    imported(analyst, as_pdf(*(leaf(number, body=_body(int(number))) for number in numbers)))
    years = [date(today().year + 2 + year, 1, 1).isoformat() for year in range(_YEARS)]
    case = RateCase(schedule=Schedule.objects.get(), title="Rate plan", years=years, leaves=numbers)
    case.order_case, case.order_date = "26-E-0001", today()
    services.save_case(by=analyst, case=case)
    book, filled = openpyxl.load_workbook(BytesIO(exported(base_leaves(case), case.days))), BytesIO()
    for *_, places, present, first, second, third, _key in book["Rates"].iter_rows(min_row=2):
        for year, cell in enumerate((first, second, third), 1):
            cell.value = round(float(str(present.value)) * 1.04**year, int(str(places.value)))
    book.save(filled)
    return analyst, manager, case, filled.getvalue()


def _body(number: int) -> str:
    """Eight rates and a dozen clauses."""
    rates = [f"Customer charge, tier {n}      ${20 * n + number}.50" for n in range(1, 5)]
    rates += [f"Energy charge, block {n}, per kWh      $0.0{4000 + 100 * n + number}" for n in range(1, 5)]
    clauses = [f"{n}. {_TERMS}" for n in range(2, 14)]
    return "\n".join([f"SERVICE CLASSIFICATION NO. {number}", "1. DELIVERY RATES", *rates, *clauses])
