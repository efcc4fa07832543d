import re
from argparse import ArgumentParser
from datetime import date
from typing import Any

from filings.formats import listed, long_date
from filings.importing.schedules import company_named
from filings.management import base
from filings.refusal import Refusal
from filings.tariff.models import Company, Document, Schedule
from filings.tariff.register import bare_leaf


class Command(base.Command):
    help = "Say which revision of each leaf is in force on a date."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("schedule", metavar="SCHEDULE", help='the PSC number, such as 19 or "19 Gas"')
        parser.add_argument("--on", type=base.iso_date, action="append", required=True, metavar="DATE")
        parser.add_argument("--leaf")
        parser.add_argument("--company", metavar="NAME", help="where two companies use the number")
        parser.add_argument("--json", action="store_true", help="print only JSON")

    def handle(
        self,
        *,
        schedule: str,
        on: list[date],
        leaf: str | None,
        company: str | None,
        json: bool,
        **options: Any,
    ) -> None:
        base.prepare_database()
        leaves = _schedule(schedule, company).documents.in_book_order().filter(kind=Document.Kind.REVISION)
        if leaf:
            leaves = leaves.filter(series=bare_leaf(leaf))
        days = {day: list(leaves.in_force_on(day).defer("body")) for day in on}
        if json:
            self.write_json(
                [
                    {"on": day, "leaf": each.series, "revision": each.number}
                    for day in days
                    for each in days[day]
                ]
            )
            return
        for day, documents in days.items():
            for line in map(_described, documents) if documents else ["nothing is in force"]:
                self.stdout.write(f"{long_date(day)}: {line}")


def _described(document: Document) -> str:
    remarks = {
        " (in conflict)": getattr(document, "in_conflict", False),
        " (end unknown)": document.end_unknown,
    }
    return f"{document}{''.join(remark for remark, applies in remarks.items() if applies)}"


def _schedule(text: str, company: str | None) -> Schedule:
    bare = re.sub(r"(?i)^p\.?s\.?c\.?\s*(no)?[.:\s]*", "", text.strip())
    number, _, service = re.sub(r"[\s-]+(?=[A-Za-z])", " ", bare).partition(" ")
    schedules = Schedule.objects.select_related("company").filter(number=number, service__istartswith=service)
    if company:
        named = company_named(company, Company.objects.all())
        schedules = (
            schedules.filter(company=named) if named else schedules.filter(company__name__icontains=company)
        )
    if not schedules:
        whose = f" of {company}" if company else ""
        raise Refusal(f"The register has no schedule {text}{whose}. Bring it in with `rdm import_tariff`.")
    if len(schedules) > 1:
        choices = listed(f"{each} of {each.company}" for each in schedules)
        raise Refusal(
            f'The register has {choices}. Give --company, or the service too, as in "{number} Gas".'
        )
    return schedules[0]
