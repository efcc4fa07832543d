"""Reads workbooks, and has LibreOffice work them out afresh."""

import shutil
import subprocess
from io import BytesIO

import openpyxl
import pytest


def needs_libreoffice(test):
    absent = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
    return pytest.mark.slow(absent(test))


def formulas(content):
    return openpyxl.load_workbook(BytesIO(content))


def values(content):
    return openpyxl.load_workbook(BytesIO(content), data_only=True)


def named(book, name):
    """The cell that a name refers to, or the first of its range."""
    [(sheet, place)] = book.defined_names[name].destinations
    return book[sheet][place.split(":")[0].replace("$", "")]


def rows(sheet):
    """The sheet's main table, as a dict of cells by heading for each row."""
    headings, *below = sheet.iter_rows(min_row=4)
    found = []
    for row in below:
        if row[0].value is None:
            break
        found.append({heading.value: cell for heading, cell in zip(headings, row, strict=True)})
    return found


def rate_of(row):
    """Its heading says whether any rate is a percent."""
    return (row.get("Rate ($)") or row["Rate ($, or percent)"]).value


def recalculated(books, folder):
    """The values of each of `books`, a dict of what `formulas` returns, from one run of LibreOffice.

    openpyxl saves formulas without their values, so that none of the engine's can survive.
    """
    paths = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books.values(), paths, strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return {
        key: values((folder / "out" / path.name).read_bytes()) for key, path in zip(books, paths, strict=True)
    }


def differences(content, worked_out):
    """The formula cells of a workpaper whose stored value is not the one in `worked_out`."""
    stored = values(content)
    found = []
    for sheet in formulas(content):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            ours, theirs = (book[sheet.title][cell.coordinate].value for book in (stored, worked_out))
            # A plain sum keeps a float's last-digit error. A rounded figure must be the very same number.
            loose = isinstance(ours, int | float) and not cell.value.startswith("=ROUND(")
            if theirs != (pytest.approx(ours, abs=1e-7, rel=1e-14) if loose else ours):
                found.append((sheet.title, cell.coordinate, ours, theirs))
    return found
