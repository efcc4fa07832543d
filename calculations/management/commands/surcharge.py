from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from calculations.cases._surcharge import CaseFolder
from calculations.cases._surcharge_report import as_json, as_text
from calculations.engine._surcharge.case import StatementCase
from calculations.engine._surcharge.result import StatementResult
from calculations.engine._surcharge.statement import compute
from calculations.engine._tie_outs import impossible_in, of_surcharge
from filings.management import base
from filings.refusal import refuse_any


class Command(base.Command):
    help = "Work out the surcharge of an input folder. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", type=Path, metavar="FOLDER", help="a folder with terms.toml and its tables"
        )
        parser.add_argument("--json", action="store_true", help="print only JSON")
        parser.add_argument(
            "--out", type=Path, metavar="OUT", help="write statement.pdf, exhibit.pdf and workpaper.xlsx"
        )

    def handle(self, *, folder: Path, json: bool, out: Path | None, **options: Any) -> None:
        files = CaseFolder.at(folder)
        with files.root.explaining():
            case = files.read()
            result = compute(case)
            refuse_any(
                problem for found in map(impossible_in, case.charges, result.charges) for problem in found
            )
        result = replace(result, warnings=(*files.root.warnings, *result.warnings))
        tie_outs = list(map(of_surcharge, case.charges, result.charges, files.evidence))
        written = base.write_files(out, _files(case, result)) if out else []
        if json:
            self.write_json(as_json(case, result, tie_outs, files.root.notes))
        else:
            text = as_text(case, result, tie_outs, files.root.notes)
            self.stdout.write("\n".join([text, *(f"Wrote {path}" for path in written)]))


def _files(case: StatementCase, result: StatementResult) -> dict[str, bytes | None]:
    # These take longer to import than the calculation takes.
    from calculations.cases._surcharge_sheet import sheet_of
    from calculations.runs._exhibit_pdf import exhibit_pdf
    from calculations.workpapers._exhibit.surcharge import exhibit
    from calculations.workpapers._surcharge import workpaper
    from filings.printing.overlay import marked_draft
    from filings.printing.statement import statement_pdf

    base.prepare_printing()
    statement = marked_draft(statement_pdf(sheet_of(case, result)))
    shown = marked_draft(exhibit_pdf(exhibit(case, result)))
    return {"statement.pdf": statement, "workpaper.xlsx": workpaper(case, result), "exhibit.pdf": shown}
