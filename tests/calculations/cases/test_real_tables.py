"""Tables as people really have them, each in the place of one file of a reference case."""

import csv
import json
import re
import shutil
from decimal import Decimal

import pytest

from calculations.cases import folder, gas
from calculations.cases.files import CaseFiles
from calculations.engine.gas.cost import supply_charge
from calculations.engine.rdm.reconcile import reconcile
from filings.refusal import Refusal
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


def worked_out(files, expected):
    """The figures that were worked out, and those that are right."""
    if "charge" in expected:
        result, keys = supply_charge(gas.read_case(files)), ("total_cost", "therms", "charge")
        return [getattr(result, key) for key in keys], [Decimal(expected[key]) for key in keys]
    groups = reconcile(folder._read(files)).groups
    keys, of_rate = ("target", "actual", "interest", "balance"), ("quantity", "rate")
    return (
        [
            [*(getattr(g, key) for key in keys), *(getattr(g.recovery, key, None) for key in of_rate)]
            for g in groups
        ],
        [[Decimal(group[key]) for key in (*keys, *of_rate)] for group in expected["groups"]],
    )


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_a_real_table_gives_the_right_figures_or_names_the_cause(entry, tmp_path):
    case, table = SHARED / "cases" / entry["case"], TABLES / entry["file"]
    for path in (*(each for each in case.iterdir() if each.stem != table.stem), table):
        shutil.copyfile(path, tmp_path / path.name)
    files = CaseFiles.in_folder(tmp_path)
    try:
        with files.explaining():
            found, right = worked_out(files, json.loads((case / "expected.json").read_text()))
        said = " ".join(files.warnings)
    except Refusal as refusal:
        found, right, said = "refused", "read", str(refusal)

    if cause := next((cause for start, cause in CAUSES.items() if entry["file"].startswith(start)), None):
        assert entry["right"] != "same"
        assert re.search(cause, said)
    else:
        assert entry["right"] != "message"
        assert found == right
        assert not said or entry["right"] == "either"
