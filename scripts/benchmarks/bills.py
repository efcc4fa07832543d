"""A bill-level extract, and loading it as an analyst does."""

import csv
import re
import sys
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from random import Random
from time import sleep
from typing import Any

import xlsxwriter

from scripts.benchmarks.timing import require, run

BARE_SUM = "a bare `csv.reader` and Decimal sum"
_BARE_SUM = """
import csv, sys
from decimal import Decimal

with open(sys.argv[1], newline="") as file:
    rows = csv.reader(file)
    next(rows)
    print(sum(Decimal(row[4]) for row in rows))
"""

bare_sum = partial(run, sys.executable, "-c", _BARE_SUM)


def split(case: Path, *, rows: int) -> None:
    """Breaks a case's billed revenue into bills of uneven size, in no order, that add up to the same."""
    path, chance = case / "billed.csv", Random(0)
    _, *totals = csv.reader(path.read_text("utf-8-sig").splitlines())
    left = {",".join(key): int(Decimal(amount) * 100) for *key, amount in totals}
    largest = {key: 2 * cents * len(left) // rows for key, cents in left.items()}
    with path.open("w") as file:

        def write(key: str, cents: int) -> None:
            file.write(f"{chance.getrandbits(32):010},{key},{Decimal(cents).scaleb(-2)}\n")
            left[key] -= cents

        file.write("account,month,class,component,amount\n")
        for key in chance.choices(list(left), k=rows - len(left)):
            write(key, int(chance.random() * largest[key]))
        for key in list(left):
            write(key, left[key])


def as_workbook(case: Path) -> None:
    """As Excel would save it, with dates and numbers as such."""
    text = case / "billed.csv"
    with text.open(newline="") as file, xlsxwriter.Workbook(case / "billed.xlsx") as book:
        sheet, as_month = book.add_worksheet(), book.add_format({"num_format": "mmm-yy"})
        rows = csv.reader(file)
        sheet.write_row(0, 0, next(rows))
        for number, (account, month, name, component, amount) in enumerate(rows, 1):
            sheet.write_number(number, 0, int(account))
            sheet.write_datetime(number, 1, date.fromisoformat(f"{month}-01"), as_month)
            sheet.write_row(number, 2, (name, component, float(amount)))
    text.unlink()


def upload(analyst: Any, form: str, extract: Path, *, rows: int) -> None:
    """Sends the file, opens its preview, confirms it, and opens the page that follows."""
    with extract.open("rb") as file:
        place = analyst.submit(form, files={"file": file})
    while "<progress" in (preview := analyst.get(place).text):  # a large file is read in a job
        sleep(0.25)
    confirm = re.search(r'action="([^"]+/confirm/\d+/)"', preview)
    require(f"{rows:,}" in preview, "the preview does not count every row.")
    loaded = analyst.get(analyst.submit(confirm and confirm[1])).text
    require("Billed revenue loaded" in loaded, "the upload was not confirmed.")
