"""Prints, as JSON, the answers that an upgrade must not change.

It runs inside `rdm shell`, both of the release that makes a backup and of each that opens it.
"""

import hashlib
import json
from collections import defaultdict
from datetime import date, datetime, timedelta
from itertools import groupby
from uuid import uuid4

import time_machine
from django.db import transaction

from calculations.runs.freshness import why_stale
from calculations.runs.models import Freshness, Run
from filings.notice.calendar import NEW_YORK
from filings.statements.in_effect import BILLED_WITHIN, rates_in_effect
from filings.tariff.models import Schedule
from filings.workflow import package
from filings.workflow.models import Filing

NOW = datetime(2025, 12, 2, 10, tzinfo=NEW_YORK).timestamp()
FIRST, LAST = date(2024, 1, 1), date(2026, 12, 31)


def billed():
    """What a class pays from day to day, whichever statements and rows say so."""
    for schedule in Schedule.objects.all():
        totals = defaultdict(lambda: defaultdict(int))
        for kind in ("", *BILLED_WITHIN):
            for row in rates_in_effect(schedule=schedule, first=FIRST, last=LAST, statement_type=kind).rates:
                key = f"PSC {schedule.number} {row.type}, {row.service_class}, per {row.unit}"
                for day in days(max(row.starts, FIRST), min(row.ends or LAST, LAST)):
                    totals[key][day] += row.rate
        for key, by_day in totals.items():
            spans = ((rate, list(span)) for rate, span in groupby(days(FIRST, LAST), by_day.get))
            yield key, [f"{span[0]} to {span[-1]}: {rate:.6f}" for rate, span in spans if rate is not None]


def days(first, last):
    return (first + timedelta(step) for step in range((last - first).days + 1))


def runs():
    with transaction.atomic():
        Freshness.objects.update(stamp=uuid4())  # so that each is worked out again, and not remembered
        for run in Run.objects.order_by("pk"):
            yield f"run {run.pk}", f"{run.title}: {'stale' if why_stale(run) else 'current'}"
        transaction.set_rollback(True)


def filings():
    for filing in Filing.objects.with_status().order_by("pk"):
        files = package.frozen(filing.latest_review)
        digest = hashlib.sha256(b"".join(each.content for each in files)).hexdigest()
        yield f"filing {filing.pk}", f"{filing.title}: {filing.status}, {digest[:16]}"


if __name__ == "__main__":
    with time_machine.travel(NOW):
        readings = dict([*sorted(billed()), *runs(), *filings()])
    print(json.dumps(readings, indent=1))  # noqa: T201
