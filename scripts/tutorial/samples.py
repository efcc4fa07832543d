"""Writes the tutorial's sample files, dated so that their statement can be filed today."""

import argparse
import csv
from datetime import date
from pathlib import Path

from xlsxwriter import Workbook

from calculations.engine.months import add_months, iso_month, months_through
from filings.formats import long_date, month_name
from filings.notice.calendar import today

FIGURES = Path(__file__).resolve().parents[2] / "docs/tutorial/invented-figures.csv"
COMPANY = "Example Electric Corporation"
DEPOSIT_PERCENT = 3


def dates_on(day: date) -> tuple[tuple[date, ...], date]:
    """The rate year, which ended last month, and an effective date that leaves weeks to file in."""
    return months_through(add_months(day, -12), add_months(day, -1)), add_months(day, 3)


def write(folder: Path, day: date) -> None:
    with FIGURES.open(newline="") as file:
        rows = list(csv.DictReader(file))
    year, effective = dates_on(day)
    folder.mkdir(parents=True, exist_ok=True)
    _workbook(folder / "workbook.xlsx", rows, year, effective)
    with (folder / "ledger-totals.csv").open("w", newline="") as file:
        totals = csv.writer(file)
        totals.writerow(["month", "amount"])
        for number, month in enumerate(year, 1):
            billed = (int(row["billed"]) for row in rows if int(row["month_of_rate_year"]) == number)
            totals.writerow([iso_month(month), sum(billed)])


def _workbook(path: Path, rows: list[dict[str, str]], year: tuple[date, ...], effective: date) -> None:
    recovery = months_through(effective, add_months(effective, 11))
    units = {row["class"]: row["unit"] for row in rows}
    by_month = {(row["class"], year[int(row["month_of_rate_year"]) - 1].month): row for row in rows}
    with Workbook(path) as book:
        bold, whole = book.add_format({"bold": True}), book.add_format({"num_format": "#,##0"})
        heading = book.add_format({"bold": True, "num_format": "mmm yyyy"})
        for name, title, column, months in (
            ("Targets", "RDM targets, Rate Year 1", "target", year),
            ("Billed", "Billed delivery revenue", "billed_as_typed", year),
            ("Forecast", "Sales forecast", "forecast", recovery),
        ):
            sheet, labels = book.add_worksheet(name), ["Class", "Unit"] if column == "forecast" else ["Class"]
            sheet.write_column(0, 0, [COMPANY, f"{title} (invented figures)"], bold)
            sheet.write_row(3, 0, [*labels, *months], heading)
            for at, (service_class, unit) in enumerate(units.items(), 4):
                sheet.write_row(at, 0, [service_class, unit][: len(labels)])
                figures = [int(by_month[service_class, month.month][column]) for month in months]
                sheet.write_row(at, len(labels), figures, whole)
            sheet.set_column(0, 0, 22)
            sheet.set_column(1, 13, 12)
        sheet = book.add_worksheet("Deposit rates")
        sheet.write_column(0, 0, [COMPANY, "Customer deposit rates (invented figures)"], bold)
        sheet.write_row(3, 0, ["Year", "Percent"], bold)
        for at, number in enumerate(range(year[0].year, effective.year + 1), 4):
            sheet.write_row(at, 0, [number, DEPOSIT_PERCENT])


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/samples", description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write them")
    folder, day = parser.parse_args().folder, today()
    try:
        write(folder, day)
    except OSError as error:
        parser.exit(1, f"Cannot write to {folder}: {error.strerror}.\n")
    year, effective = dates_on(day)
    print(f"Wrote workbook.xlsx and ledger-totals.csv in {folder}.")
    print(f"The rate year is {month_name(year[0])} to {month_name(year[-1])}.")
    print(f"The new rates take effect on {long_date(effective)}.")


if __name__ == "__main__":
    main()
