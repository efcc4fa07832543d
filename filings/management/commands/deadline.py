from argparse import ArgumentParser
from datetime import date
from typing import Any

from filings.formats import long_date
from filings.management import base
from filings.notice._counting import BUSINESS, CALENDAR, Notice
from filings.notice.calendar import Calendar
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.refusal import Refusal


class Command(base.Command):
    help = "Give the last business day on which a filing still has lawful notice."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("effective", type=base.iso_date, metavar="EFFECTIVE_DATE")
        parser.add_argument("--notice", type=int, required=True, metavar="DAYS", help="days of notice")
        parser.add_argument("--business", action="store_true", help="count business days")
        parser.add_argument("--json", action="store_true", help="print only JSON")

    def handle(
        self, *, effective: date, notice: int, json: bool, business: bool = False, **options: Any
    ) -> None:
        if not 0 <= notice <= MOST_NOTICE_DAYS:
            raise Refusal(f"Notice must be from 0 to {MOST_NOTICE_DAYS} days, not {notice}.")
        day = Notice(notice, BUSINESS if business else CALENDAR).file_by(effective, Calendar())
        if json:
            self.write_json({"file_by": day})
        else:
            self.stdout.write(f"File by {day:%A}, {long_date(day)}.")
