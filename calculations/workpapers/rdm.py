"""The workpaper of an RDM reconciliation."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from calculations.engine.money import total
from calculations.engine.rdm.case import Case, Terms, Topic
from calculations.engine.rdm.result import Period, Result
from calculations.engine.rdm.scope import in_scope
from calculations.workpapers._exhibit.model import SignOff
from calculations.workpapers._exhibit.rdm import TITLES, exhibit, ledger_name
from calculations.workpapers._exhibit.sheets import ExhibitSheets
from calculations.workpapers.book import READING_NOTES, Book, Sheet, Table
from calculations.workpapers.cells import DATE, DOLLARS, MONTH, QUANTITY, TEXT, Column, Formula, decimals
from calculations.workpapers.rdm_sheets._options import rate_heading, write_derived
from calculations.workpapers.rdm_sheets.inputs import money_places, write_inputs
from calculations.workpapers.rdm_sheets.ledger import write_classes, write_ledger
from calculations.workpapers.rdm_sheets.rate import write_rates
from calculations.workpapers.rdm_sheets.terms import write_closed_days, write_groups, write_terms
from calculations.workpapers.rdm_sheets.trigger import write_trigger
from filings.formats import listed, month_name
from filings.notice.calendar import Calendar

__all__ = ["TITLES", "workpaper"]


def workpaper(
    case: Case,
    result: Result,
    *,
    calendar: Calendar = Calendar(),  # noqa: B008 - frozen
    assumed: Sequence[str] = (),
    signed: SignOff | None = None,
) -> bytes:
    """An Excel file. `calendar` moves the date to file by; `assumed` is listed after the engine's own."""
    terms, period = case.terms, result.period
    used, _ = in_scope(case, period)
    places = money_places(used)
    shown = exhibit(case, result)
    book = Book(shown.title, terms.company, period.through)
    front = ExhibitSheets(book, shown, signed)
    summary = book.sheet("Summary", shown.title, shown.heading)
    write_terms(book, terms, period, assumed)
    groups = write_groups(book, terms)

    write_inputs(book, used, period)
    write_classes(book, used, result, places)
    ledgers = [write_ledger(book, terms, result, index, groups, places) for index in range(groups.count)]
    write_trigger(book, terms, result, ledgers, places)
    rates = write_rates(book, used, result, groups, ledgers, places) if period.recovery else None
    if period.effective:
        write_closed_days(book, period.effective, calendar)

    if rates:
        _write_rates(summary, result, rates)
        write_derived(summary, result, rates)
    _write_balances(summary, result, ledgers)
    if rates and any(each.recovery for each in result.groups):
        _write_bridge(summary, result, ledgers, rates)
    _write_dates(summary, terms, result, calendar)
    summary.paragraphs("Warnings", result.warnings)
    summary.paragraphs("Notes", [*_reading_notes(terms, period), *_unrated(result), *result.notes])
    front.fill({ledger_name(index): each for index, each in enumerate(ledgers)})
    return book.close()


def _write_rates(sheet: Sheet, result: Result, rates: Table) -> None:
    table = sheet.table(
        Column("group", "Group", TEXT),
        Column("amount", "Amount to recover", width=20),
        Column("quantity", "Forecast quantity", QUANTITY),
        Column("rate", rate_heading(each.group.unit for each in result.groups), stands_out=True),
        Column("unit", "Per", TEXT),
        *([Column("deferred", "Deferred, over the cap")] if "deferred" in rates.letters else []),
        title="Rates",
    )
    recoveries = [(each.group, each.recovery) for each in result.groups if each.recovery]
    for index, (group, recovery) in enumerate(recoveries):
        table.add(
            group=group.name,
            amount=Formula(rates.at("amount", index), recovery.amount),
            quantity=Formula(rates.at("quantity", index), recovery.quantity),
            rate=Formula(rates.at("rate", index), recovery.rate, decimals(group.decimals)),
            unit=group.unit,
            deferred=None
            if recovery.cap is None
            else Formula(rates.at("deferred", index), recovery.deferred),
        )
    table.total(amount=total(recovery.amount for _, recovery in recoveries))


def _write_bridge(sheet: Sheet, result: Result, ledgers: list[Table], rates: Table) -> None:
    recoveries = [each.recovery for each in result.groups if each.recovery]

    def summed(key: str, field: str, sign: int = 1) -> Formula:
        cells = ",".join(rates.at(key, index) for index in range(len(recoveries)))
        return Formula(f"{'-' * (sign < 0)}SUM({cells})", sign * total(getattr(x, field) for x in recoveries))

    closing = ",".join(each.at("balance", each.count - 1) for each in ledgers)
    balance, start = total(each.balance for each in result.groups), summed("start", "starting_balance")
    started = total(each.starting_balance for each in recoveries)
    steps = {
        "Ledger balance": Formula(f"SUM({closing})", balance),
        "Left for the annual rate": Formula(f"{start.text}-SUM({closing})", started - balance),
        "Filed rates, until it starts": summed("gap_expected", "gap_expected", -1),
        "Interest, until it starts": summed("gap_interest", "gap_interest"),
        "Filed rates beside it": summed("expected", "expected", -1),
        "Projected interest": summed("projected", "projected_interest"),
        **(
            {"Deferred by the cap": summed("deferred", "deferred", -1)} if "deferred" in rates.letters else {}
        ),
        "Recovered by the rate": summed("amount", "amount"),
    }
    sheet.section("From the ledger to the amount recovered")
    for label, formula in steps.items():
        sheet.fact(label, formula, DOLLARS)


def _write_balances(sheet: Sheet, result: Result, ledgers: list[Table]) -> None:
    table = sheet.table(
        Column("group", "Group", TEXT),
        Column("target", "Target", width=18),
        Column("actual", "Actual", width=18),
        Column("variance", "Variance"),
        Column("opening", "Opening balance"),
        Column("collected", "Less collected"),
        Column("interest", "Interest"),
        Column("balance", "Balance", stands_out=not result.period.recovery),
        title=f"Balances at the end of {month_name(result.period.through)}",
    )
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for each, ledger in zip(result.groups, ledgers, strict=True):
        totals = {key: ledger.at(key, ledger.count) for key in ledger.letters}
        figures = {
            "target": (totals["target"], each.target),
            "actual": (totals["actual"], each.actual),
            "variance": (totals["variance"], each.variance),
            "opening": (ledger.at("prior_opening", 0), each.group.opening_balance),
            "collected": (f"{totals['current_collected']}+{totals['prior_collected']}", each.collected),
            "interest": (f"{totals['current_interest']}+{totals['prior_interest']}", each.interest),
            "balance": (ledger.at("balance", ledger.count - 1), each.balance),
        }
        table.add({key: Formula(*figure) for key, figure in figures.items()}, group=each.group.name)
        for key, (_, value) in figures.items():
            sums[key] += value
    table.total(**sums)


def _write_dates(sheet: Sheet, terms: Terms, result: Result, calendar: Calendar) -> None:
    period = result.period
    sheet.section("Dates")
    if terms.interim:
        sheet.fact("Interim trigger met", Formula("Trigger_month", result.trigger_month or "Not met"), MONTH)
    if period.effective and period.notice_days is not None:
        last_day = (
            'IF(AND(Notice_basis="business",Notice_days>0),WORKDAY(Effective_date,-Notice_days,Closed_day),'
            "WORKDAY(Effective_date-Notice_days+1,-1,Closed_day))"
        )
        sheet.fact("File by", Formula(last_day, period.notice.file_by(period.effective, calendar)), DATE)
        sheet.fact("Effective", Formula("Effective_date", period.effective), DATE)
        sheet.fact("Last day of the rate", period.until, DATE)
    else:
        sheet.fact("Rate year ends", terms.last, MONTH)


def _reading_notes(terms: Terms, period: Period) -> list[str]:
    notes = list(READING_NOTES)
    if period.kind == "interim":
        notes.append(f"An interim rate recovers the current account alone ({terms.cite(Topic.INTERIM)}).")
    return notes


def _unrated(result: Result) -> list[str]:
    names = [each.group.name for each in result.groups if result.period.recovery and not each.recovery]
    return [f"No interim rate is set for {listed(names)}: the trigger is not met there."] if names else []
