"""A method's statements, as the filing workflow sees them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import Any

from django.urls import reverse

from calculations.runs._behind import unchecked_authors
from calculations.runs._papers import printed_exhibit, workbook
from calculations.runs._recomputing import recompute
from calculations.runs._reviewing import case_files
from calculations.runs.computing import compute
from calculations.runs.freshness import why_stale
from calculations.runs.methods import METHODS, Method
from calculations.runs.models import Basis, Run
from filings.audit.log import record
from filings.printing.statement import StatementSheet, statement_pdf
from filings.refusal import Refusal
from filings.staff.models import User
from filings.tariff.models import Document
from filings.tariff.services import set_rates
from filings.workflow.registry import SOURCES, Finding, Severity, Source

_TRACE_RULE = "A calculated rate follows from the current inputs"
_RECALCULATE = "Choose “Move date or recalculate”."


def register(method: Method[Any, Any]) -> None:
    if {each.version for each in method.errata} != set(range(2, method.version + 1)):
        raise ValueError(f"Each version of {method.key} from 2 to its own needs an erratum, and no other.")
    METHODS[method.key] = method
    SOURCES[method.key] = RunSource(method)


def run_of(statement: Document) -> Run:
    return Run.objects.select_related("subject__schedule__company").get(bases__statement=statement)


class RunSource(Source):
    def __init__(self, method: Method[Any, Any]) -> None:
        self.method = method
        self.label = method.label
        self.panel = "runs/_panel.html"

    def pdfs(self, document: Document) -> dict[str, bytes]:
        return {"": statement_pdf(document.as_sheet(template=self.method.statement_template))}

    def _exhibit(self, document: Document) -> bytes | None:
        return printed_exhibit(run_of(document), document)

    def _letter_paragraph(self, document: Document) -> str:
        return self.method.letter_paragraph(run_of(document))

    def figures(self, document: Document) -> Mapping[str, Any]:
        run = run_of(document)
        return {"run": run, **self.method.context(run, {})}

    def findings(self, document: Document) -> Iterator[Finding]:
        run = run_of(document)
        if stale := why_stale(run):
            yield Finding(
                "run.stale", Severity.ERROR, f"Run {run.pk} is stale. {stale}", _TRACE_RULE, _RECALCULATE
            )
        elif document.as_sheet().rates != self.method.sheet(run).rates:
            message = f"The rates now being billed are not those that {document} shows."
            yield Finding("statement.rates", Severity.ERROR, message, _TRACE_RULE, _RECALCULATE)
        yield from self.method.findings(run, document)

    def _unchecked_authors(self, document: Document, among: Collection[int]) -> set[int]:
        return unchecked_authors(run_of(document), among)

    def _inputs_url(self, document: Document) -> str:
        return reverse("run_inputs", args=[run_of(document).pk])

    def _follows_others(self, document: Document) -> bool:
        return self.method._follows_others(run_of(document))

    def fixed_effective(self, document: Document) -> date | None:
        return self.method.fixed_effective(run_of(document))

    def redraft(self, document: Document, *, by: User, effective: date) -> None:
        """The calculation takes milliseconds, and belongs in the same transaction as the new date."""
        earlier = run_of(document)
        asked = earlier.asked | {"effective": effective.isoformat()}
        run = compute(earlier.subject_id, self.method.key, asked, by=by).store()
        if run.notice_days is None:
            raise Refusal(f"The current inputs give no rate for {document}.")
        sheet = self.method.sheet(run)
        set_rates(document, sheet.rates)
        document.facts, document.notice_days = list(sheet.facts), run.notice_days
        document.notice_basis = run.notice_basis
        before = self.method.sheet(earlier)  # what staff have reworded since then stays
        if document.authority == before.authority:
            document.authority = sheet.authority
        if document.body == before.notes:
            document.body = sheet.notes
        if document.issued_by == before.header.issued_by and sheet.header.issued_by:
            document.issued_by = sheet.header.issued_by
        Basis.objects.filter(statement=document).update(run=run)
        for filing in document.filings.all():
            filing.contributors.add(*self.method.preparers(run))
            record(by, "filing.based_on_run", filing, f"Took its figures from {run}.", run=run.pk)

    def carry_over(self, document: Document, *, to: Document, by: User) -> None:
        Basis.objects.create(statement=to, run=run_of(document))

    def _rows_beside(self, document: Document) -> list[Basis]:
        return list(Basis.objects.filter(statement=document))

    def evidence(self, document: Document) -> dict[str, bytes]:
        run = run_of(document)
        folder = {f"case/{name}": content for name, content in case_files(run).items()}
        return {"workpaper.xlsx": workbook(run, document), **folder}

    def discrepancies(self, document: Document) -> Iterator[str]:
        run = run_of(document)
        if problem := recompute(run).problem:
            yield problem
        filed = _new_rates(document.as_sheet())
        # Another source's statement may rest on a run only to carry its rates on.
        if (filed or document.source == run.method_key) and filed != _new_rates(self.method.sheet(run)):
            yield f"The rates of {document} are not those of run {run.pk}."


def _new_rates(sheet: StatementSheet) -> Counter[tuple[object, ...]]:
    """What each class is billed, however the rows are labelled, split or ordered."""
    return Counter(
        (name, row.unit, row.rate, row.starts, row.ends)
        for row in sheet.rates
        if not row.continuing
        for name in row.classes or [None]
    )
