"""Tables as people really have them, each in the place of one file of a reference case."""

import csv
import io
import json
import re
import shutil
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from tests.shared import SHARED, needs_shared

pytestmark = needs_shared

TABLES = SHARED / "real-files" / "tables"
INDEX = list(csv.DictReader((TABLES / "index.csv").read_text().splitlines())) if TABLES.is_dir() else []
# The cause that has to be named. Every other file has to give its case's figures.
CAUSES = {
    "scale-mm": "in millions",
    "scale-": "in thousands",
    "continuation-sheet": '"Sheet2" has more rows',
    "month-in-title": "September 2013, which the title names",
    "credit-negative": "ledger's signs",
    "actual-and-budget": '"Actual" and "Budget"',
    "filtered": "filtered-out rows were counted",
    "hidden-column": "Hidden columns were read: D",
    "month-fiscal-": "fiscal period",
    "month-mm-yy": "a day or a year",
    "month-13-sep": "a day or a year",
    "jan-14-as-14-january": "may mean September 2013",
    "mistyped-year": "January 2013.*row 90.*mistyped year",
    "percent-as-fraction": "may be fractions",
    "exponent-rounded": "scientific notation",
    "formula-no-value": "formula with no stored value",
    "stray-quotes": "row 9: a quotation mark",
}


def figures_in(printed):
    if "charge" in printed:
        return [Decimal(printed[key]) for key in ("total_cost", "therms", "charge")]
    keys = ("target", "actual", "interest", "balance", "quantity", "rate")
    return [[group[key] and Decimal(group[key]) for key in keys] for group in printed["groups"]]


@pytest.mark.slow
@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_a_real_table_gives_the_right_figures_or_names_the_cause(entry, tmp_path):
    case, table = SHARED / "cases" / entry["case"], TABLES / entry["file"]
    for path in (*(each for each in case.iterdir() if each.stem != table.stem), table):
        shutil.copyfile(path, tmp_path / path.name)
    output = io.StringIO()
    try:
        call_command("gsc" if table.stem == "purchases" else "reconcile", tmp_path, "--json", stdout=output)
    except CommandError as refusal:
        found, said = None, str(refusal)
    else:
        printed = json.loads(output.getvalue())
        found = figures_in(printed)
        said = " ".join(text for text in printed["warnings"] if text.startswith(f"{table.name}: "))

    if cause := next((cause for start, cause in CAUSES.items() if entry["file"].startswith(start)), None):
        assert entry["right"] != "same"
        assert re.search(cause, said)
    else:
        assert entry["right"] != "message"
        assert found == figures_in(json.loads((case / "expected.json").read_text()))
        assert not said or entry["right"] == "either"
