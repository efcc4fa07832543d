"""A surcharge's statement. Its rows alone say what is printed and what is billed."""

from collections.abc import Iterator

from calculations.engine._surcharge.case import StatementCase
from calculations.engine._surcharge.result import StatementResult
from filings.formats import listed
from filings.printing._sheet import RATE_NOTES, Header, Rate, StatementSheet, total_label

TEMPLATE = "printing/surcharge_statement.html"


def sheet_of(case: StatementCase, result: StatementResult) -> StatementSheet:
    terms = case.terms
    last_days = [each.ends for each in case.gathered] + [None if terms.runs_on else terms.until]
    ends = min(filter(None, last_days), default=None)
    rates = []
    for each in result.totals:
        rows = [(line.name, line.rate) for line in each.lines]
        rows.append((total_label(each.name) if each.lines else each.name, each.rate))
        rates += [Rate(label, each.classes, each.unit, rate, terms.effective, ends) for label, rate in rows]
    return StatementSheet(
        header=Header(terms.company, terms.schedule, terms.service, terms.effective, terms.issued_by),
        type=terms.type,
        number=terms.statement_number,
        title=terms.title if "statement" in terms.title.casefold() else f"{terms.title} Statement",
        authority=terms.authority,
        rates=tuple(rates),
        notes="\n\n".join(_notes(case, result)),
        template=TEMPLATE,
    )


def _notes(case: StatementCase, result: StatementResult) -> Iterator[str]:
    if any(each.lines for each in result.totals):
        yield "Only the total is billed. The lines above it show what it is made of."
    if sources := list(dict.fromkeys(each.source for each in case.gathered if each.source)):
        yield f"The total includes the rates of {listed(sources)}."
    if case.terms.notes:
        yield case.terms.notes
    yield RATE_NOTES
