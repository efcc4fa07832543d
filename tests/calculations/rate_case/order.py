"""An invented rate order, and an analyst's work on its workbook."""

from datetime import date
from io import BytesIO

import openpyxl

from calculations._rate_case import services
from calculations._rate_case.leaves import base_leaves
from calculations._rate_case.models import RateCase
from calculations._rate_case.workbook import exported
from filings.jobs.queue import finish

DAYS = [date(2020, 3, 1), date(2021, 3, 1), date(2022, 3, 1)]
LEAF, RATE, PLACES, PRESENT, FIRST, SECOND, THIRD, KEY = "ADFGHIJK"


def started(by, schedule, leaves, days=DAYS, **more):
    order = {"order_case": "19-E-0001", "order_date": date(2019, 12, 1)}
    years = [day.isoformat() for day in days]
    case = RateCase(schedule=schedule, title="Rate plan", years=years, leaves=leaves, **order, **more)
    return services.save_case(by=by, case=case)


def filled(content, *rows):
    """The exported sheet, with each row's figures for the years."""
    sheet = openpyxl.load_workbook(BytesIO(content))["Rates"]
    for number, years in enumerate(rows, 2):
        for column, value in zip((FIRST, SECOND, THIRD), years, strict=False):
            sheet[f"{column}{number}"] = value
    return sheet


def sheet_of(case, *rows):
    return filled(exported(base_leaves(case), case.days), *rows)


def saved(sheet):
    output = BytesIO()
    sheet.parent.save(output)
    return output.getvalue()


def upload(by, case, sheet, **options):
    content = sheet if isinstance(sheet, bytes) else saved(sheet)
    finish(services.upload_workbook(by=by, case=case, name="order.xlsx", content=content, **options))
    return [part.filing for part in case.standing()]
