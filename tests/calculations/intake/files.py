"""Small invented files, and what the reader makes of them."""

import io
from decimal import Decimal

import openpyxl
import pytest

from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from calculations.intake.reader import read_table
from filings.refusal import Refusal

NAMES = Names({"class": ("SC1", "SC2"), "component": ("customer_charge", "energy_charge")})
HEADER = "month,class,component,amount\n"
CLEAN = HEADER + "2014-01,SC1,customer_charge,1234.50\n2014-02,SC2,energy_charge,-20.25\n"
CLEAN_FIGURES = [
    ("2014-01", "SC1", "customer_charge", Decimal("1234.50")),
    ("2014-02", "SC2", "energy_charge", Decimal("-20.25")),
]


def read(content, table="billed", names=NAMES):
    data = content.encode() if isinstance(content, str) else content
    return read_table(io.BytesIO(data), "file.csv", TABLES.get(table, table), names)


def figures(*args, **options):
    entries = read(*args, **options).entries()
    return [(f"{each.month:%Y-%m}", each.service_class, each.label, each.value) for each in entries]


def values(*args, **options):
    return [each.value for each in read(*args, **options).entries()]


def refusal(*args, **options):
    with pytest.raises(Refusal) as caught:
        read(*args, **options)
    return str(caught.value)


def workbook(*, formats=None, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
