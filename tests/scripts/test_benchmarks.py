"""The benchmark's data and verdicts. Its timings are not tests."""

import csv
from collections import Counter
from decimal import Decimal

from django.forms.models import model_to_dict

from filings.audit.log import change, record
from filings.importing.services import confirm_import, start_import
from filings.jobs.queue import finish
from filings.tariff.models import Schedule
from scripts.benchmarks import bills, register, report


def stored(schedule):
    return [
        model_to_dict(each, exclude=["id", "schedule"])
        | {"derived": (each.edition, each.derived_as, each.position, each.starts, each.ends)}
        | {"cases": list(each.citations.values_list("case", "place")), "doubts": each.doubts.count()}
        for each in schedule.documents.in_book_order()
    ]


def test_leaves_stored_in_bulk_are_what_an_import_stores(schedule, analyst):
    with change(analyst):
        record(analyst, "schedule.added", schedule, "Added.")
    register.add_leaves(schedule, range(6, 8), by=analyst)
    pages = [
        f"PSC NO: 20 Electricity LEAF: {each.series}\nCOMPANY: {each.company_name}\nREVISION: {each.number}\n"
        f"INITIAL EFFECTIVE DATE: {each.effective:%m/%d/%Y} "
        f"SUPERSEDING REVISION: {each.number - 1 if each.number else ''}\n"
        f"{each.order_citation}\n{each.body}\nIssued by: {each.issued_by}"
        for each in schedule.documents.all()
    ]
    batch = start_import(by=analyst, files=[("book.txt", "\f".join(pages).encode())])
    finish(batch.job)
    finish(confirm_import(by=analyst, batch=batch))
    assert len(pages) == 15
    assert stored(schedule) == stored(Schedule.objects.get(number="20"))


def test_bills_add_up_to_the_totals_that_they_were_split_from(tmp_path):
    path = tmp_path / "billed.csv"
    path.write_text("month,class,component,amount\n2024-01,SC1,sbc,1000.01\n2024-02,SC1,sbc,77.70\n")
    bills.split(tmp_path, rows=500)
    rows, totals = list(csv.DictReader(path.read_text().splitlines())), Counter()
    for row in rows:
        totals[row["month"]] += Decimal(row["amount"])
    assert len(rows) == 500
    assert totals == {"2024-01": Decimal("1000.01"), "2024-02": Decimal("77.70")}


def test_a_miss_is_printed_as_a_miss():
    lines = [
        report.no_longer("Slow", 3.1, 1, against="bare", times=3),
        report.no_longer("Quick", 3, 1, against="bare", times=3),
        report.faster("Not enough", 1, 7.9, against="other", times=8),
        report.Line("Absent", "No files."),
    ]
    results = [row.split("|")[-2].strip() for row in report.table(lines).splitlines()[2:]]
    assert results == ["**missed**", "met", "**missed**", "skipped"]
