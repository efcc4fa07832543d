from argparse import ArgumentParser
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from calculations.cases._evidence import read_rdm_evidence
from calculations.cases.files import CaseFiles
from calculations.cases.folder import _read
from calculations.cases.report import as_json, as_text
from calculations.engine._tie_outs import impossible_in, of_rdm
from calculations.engine.rdm.case import Case
from calculations.engine.rdm.reconcile import reconcile
from calculations.engine.rdm.result import Result
from filings.management import base
from filings.refusal import refuse_any


class Command(base.Command):
    help = "Reconcile an RDM's input folder. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", type=Path, metavar="FOLDER", help="a folder with terms.toml and its tables"
        )
        parser.add_argument(
            "--interim", type=base.iso_date, metavar="EFFECTIVE_DATE", help="work out an interim adjustment"
        )
        parser.add_argument("--json", action="store_true", help="print only JSON")
        parser.add_argument(
            "--out", type=Path, metavar="OUT", help="write statement.pdf, exhibit.pdf and workpaper.xlsx"
        )

    def handle(
        self, *, folder: Path, interim: date | None, json: bool, out: Path | None, **options: Any
    ) -> None:
        files = CaseFiles.in_folder(folder)
        with files.explaining():
            case = _read(files)
            evidence = read_rdm_evidence(files, case.terms)
            result = reconcile(case, interim_effective=interim)
            refuse_any(impossible_in(case, result))
        result = replace(
            result, notes=(*result.notes, *files.notes), warnings=(*files.warnings, *result.warnings)
        )
        tie_outs = of_rdm(case, result, evidence)
        written = base.write_files(out, _files(case, result)) if out else []
        if json:
            self.write_json(as_json(result, tie_outs))
        else:
            self.stdout.write(
                "\n".join([as_text(case.terms, result, tie_outs), *(f"Wrote {path}" for path in written)])
            )


def _files(case: Case, result: Result) -> dict[str, bytes | None]:
    # These take longer to import than a reconciliation takes.
    from calculations.decoupling.sheet import rdm_sheet
    from calculations.runs._exhibit_pdf import exhibit_pdf
    from calculations.workpapers._exhibit.rdm import exhibit
    from calculations.workpapers.rdm import workpaper
    from filings.printing.overlay import marked_draft
    from filings.printing.statement import statement_pdf

    base.prepare_printing()
    statement = (
        marked_draft(statement_pdf(rdm_sheet(case.terms, result))) if result.period.effective else None
    )
    shown = marked_draft(exhibit_pdf(exhibit(case, result)))
    return {"statement.pdf": statement, "workpaper.xlsx": workpaper(case, result), "exhibit.pdf": shown}
