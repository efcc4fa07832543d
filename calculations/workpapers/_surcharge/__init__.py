"""The workpaper of a surcharge's statement. Its formulas follow the method, and not the engine's code."""

from calculations.engine._surcharge.case import Gathered, StatementCase
from calculations.engine._surcharge.result import StatementResult
from calculations.engine._surcharge.statement import totals_of
from calculations.workpapers._exhibit.model import SignOff
from calculations.workpapers._exhibit.sheets import ExhibitSheets
from calculations.workpapers._exhibit.surcharge import exhibit
from calculations.workpapers._surcharge.charge import Charge, Place
from calculations.workpapers._surcharge.inputs import write_inputs, write_terms
from calculations.workpapers._surcharge.ledger import write_continuing, write_ledger
from calculations.workpapers._surcharge.rates import write_rates
from calculations.workpapers._surcharge.shares import write_shares
from calculations.workpapers.book import READING_NOTES, Book, Sheet
from calculations.workpapers.cells import DATE, TEXT, Column, Formula, Input, _rate_format
from filings.formats import listed, long_date
from filings.notice.calendar import Calendar


def workpaper(case: StatementCase, result: StatementResult, *, signed: SignOff | None = None) -> bytes:
    terms = case.terms
    shown = exhibit(case, result)
    book = Book(shown.title, terms.company, terms.effective)
    front = ExhibitSheets(book, shown, signed)
    summary = book.sheet("Summary", shown.title, shown.heading)
    cells: list[dict[Place, str]] = []
    for number, (own, figures) in enumerate(zip(case.charges, result.charges, strict=True), 1):
        charge = Charge(book, own, figures, number if case.charges[1:] else None)
        cells.append(write_rates(charge))
        write_ledger(charge)
        write_continuing(charge)
        write_shares(charge)
        write_terms(charge)
        write_inputs(charge)
    _write_totals(summary, case, result, cells, _write_gathered(book, case.gathered))
    file_by = long_date(terms.notice.file_by(terms.effective, Calendar()))
    dates = f"Effective {long_date(terms.effective)}. Notice is {terms.notice}: file by {file_by}."
    numbers = [f"Sheets numbered {n} are those of {x.terms.title}." for n, x in enumerate(case.charges, 1)]
    summary.paragraphs("Warnings", result.warnings)
    summary.paragraphs("Notes", [dates, *(numbers if numbers[1:] else ()), *READING_NOTES])
    front.fill()
    return book.close()


def _write_gathered(book: Book, rates: tuple[Gathered, ...]) -> list[str]:
    if not rates:
        return []
    table = book.sheet("Gathered", "Gathered rates", "Other statements' rates that this one bills.").table(
        Column("name", "Line", TEXT),
        Column("service_class", "Class", TEXT),
        Column("unit", "Unit", TEXT),
        Column("rate", "Rate"),
        Column("source", "Source", TEXT),
        Column("ends", "Ends", DATE, 20),
    )
    for each in rates:
        table.add(vars(each), rate=Input(each.rate, _rate_format(each.rate, each.unit)))
    return [table.at("rate", place) for place in range(len(rates))]


def _write_totals(
    sheet: Sheet,
    case: StatementCase,
    result: StatementResult,
    cells: list[dict[Place, str]],
    gathered: list[str],
) -> None:
    table = sheet.table(
        Column("name", "Applies to", TEXT, 20),
        Column("classes", "Classes", TEXT, 20),
        Column("line", "Line", TEXT),
        Column("unit", "Unit", TEXT, 12),
        *([Column("rate", "Rate of the line")] if any(each.lines for each in result.totals) else []),
        Column("total", "Rate billed", stands_out=True),
    )
    for each, (offers, *_) in totals_of(case, result.charges):
        sources = [
            gathered[x.place] if x.charge is None else cells[x.charge][x.place, x.item, x.derived]
            for x in offers
        ]
        row, first = {"name": each.name, "unit": each.unit}, table.count
        for line, source in zip(each.lines, sources, strict=False):
            table.add(
                row, line=line.name, rate=Formula(source, line.rate, _rate_format(line.rate, each.unit))
            )
        billed = f"ROUND(SUM({table.at('rate', first)}:[rate^]),12)" if each.lines else sources[0]
        total = Formula(billed, each.rate, _rate_format(each.rate, each.unit))
        table.add(row, classes=listed(each.classes), line="Total", total=total)
