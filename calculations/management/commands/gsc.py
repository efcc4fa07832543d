from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from calculations.cases._evidence import read_gas_evidence
from calculations.cases._tie_out_report import tie_outs_json, tie_outs_text
from calculations.cases.files import CaseFiles
from calculations.cases.gas import read_case
from calculations.engine._tie_outs import impossible_in, of_supply_charge
from calculations.engine.gas.cost import Case, Result, supply_charge
from filings.formats import dollars, figure, long_date, rate
from filings.management import base
from filings.notice.calendar import Calendar
from filings.refusal import refuse_any


class Command(base.Command):
    help = "Work out the Gas Supply Charge of an input folder. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", type=Path, metavar="FOLDER", help="a folder with terms.toml and purchases.csv"
        )
        parser.add_argument("--json", action="store_true", help="print only JSON")
        parser.add_argument(
            "--out", type=Path, metavar="OUT", help="write statement.pdf, exhibit.pdf and workpaper.xlsx"
        )

    def handle(self, *, folder: Path, json: bool, out: Path | None, **options: Any) -> None:
        files = CaseFiles.in_folder(folder)
        with files.explaining():
            case, evidence = read_case(files), read_gas_evidence(files)
            result, terms = supply_charge(case), case.terms
            refuse_any(impossible_in(case, result))
        tie_outs = of_supply_charge(case, result, evidence)
        written = base.write_files(out, _files(case, result)) if out else []
        last_day = terms.notice.file_by(terms.effective, Calendar())
        if json:
            figures = {
                key: getattr(result, key) for key in ("total_cost", "therms", "average_cost", "charge")
            }
            remarks = tie_outs_json(tie_outs, files.warnings) | {"notes": files.notes}
            self.write_json({"effective": terms.effective, "file_by": last_day} | figures | remarks)
            for warning in remarks["warnings"]:
                self.stderr.write(f"Warning: {warning}")
            return
        dates = f"Effective {long_date(terms.effective)} through {long_date(terms.until)}."
        lines = [f"{terms.company}, PSC No. {terms.schedule} {terms.service}", "", *_lines(case, result), ""]
        lines += [
            f"{dates} File by {long_date(last_day)}. Credits are in parentheses.",
            "",
            *tie_outs_text(tie_outs),
            *(f"Warning: {text}" for text in files.warnings),
            *(f"Note: {text}" for text in files.notes),
        ]
        self.stdout.write("\n".join([*lines, *(f"Wrote {path}" for path in written)]))


def _lines(case: Case, result: Result) -> list[str]:
    rows = [
        ("Purchases", dollars(result.purchases)),
        ("Storage", dollars(result.storage)),
        ("Other departments", dollars(-result.interdepartmental)),
        ("Paid to ESCOs for diverted gas", dollars(case.figures.curtailment_compensation)),
        *((each.name, dollars(each.effect)) for each in case.incentives),
        ("Total cost", dollars(result.total_cost)),
        ("Therms", figure(result.therms)),
        ("Average cost per therm", rate(result.average_cost)),
        ("Factor of adjustment", figure(case.terms.factor_of_adjustment)),
        *((each.name, rate(each.rate)) for each in case.additions),
        ("Gas Supply Charge per therm", rate(result.charge)),
    ]
    width = max(len(label) for label, _ in rows)
    return [f"{label:{width}}  {text:>20}" for label, text in rows]


def _files(case: Case, result: Result) -> dict[str, bytes | None]:
    # These take longer to import than the calculation takes.
    from calculations.runs._exhibit_pdf import exhibit_pdf
    from calculations.supply.statement import gsc_sheet
    from calculations.workpapers._exhibit.gas import exhibit
    from calculations.workpapers.gas import workpaper
    from filings.printing.overlay import marked_draft
    from filings.printing.statement import statement_pdf

    base.prepare_printing()
    statement = marked_draft(statement_pdf(gsc_sheet(case, result)))
    shown = marked_draft(exhibit_pdf(exhibit(case, result)))
    return {"statement.pdf": statement, "workpaper.xlsx": workpaper(case, result), "exhibit.pdf": shown}
