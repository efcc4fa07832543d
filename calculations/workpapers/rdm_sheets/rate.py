"""From each group's closing balance to its rate."""

from collections.abc import Iterator, Sequence
from datetime import date

from calculations.engine._to_rate import collected_by
from calculations.engine.entries import Entries
from calculations.engine.money import total
from calculations.engine.rdm._continuing import already_billed, payers, rates_expected
from calculations.engine.rdm.case import Case, ContinuingRate, Group, Topic
from calculations.engine.rdm.result import Result
from calculations.workpapers.book import Book, Table
from calculations.workpapers.cells import (
    COUNT,
    MONTH,
    PERCENT,
    QUANTITY,
    TEXT,
    Cell,
    Column,
    Formula,
    Input,
    decimals,
    half_away,
    places_in,
)
from calculations.workpapers.interest import base_of, interest_on, percent_in
from calculations.workpapers.rdm_sheets._options import has_caps, in_rate_year, rate_heading, rows_of_rates
from filings._units import is_percent
from filings.formats import listed

GROUP_COLUMNS = (Column("name", "Group", TEXT), Column("group", "Group no.", COUNT, 8))
_CAP_COLUMNS = (
    Column("uncapped", "Before the cap"),
    Column("cap", "Cap"),
    Column("deferred", "Less deferred, over the cap"),
)


def write_rates(
    book: Book, case: Case, result: Result, groups: Table, ledgers: Sequence[Table], places: int
) -> Table:
    """Returns the table of rates, which has a row for each group that has one."""
    annual = result.period.kind == "annual"
    start = "the current and prior accounts" if annual else "the current account"
    note = f"{case.terms.cite(Topic.RATE if annual else Topic.INTERIM)}. The rate starts from {start}."
    capped, heading = has_caps(case.terms), rate_heading(group.unit for group in case.terms.groups)
    table = book.sheet("Rate", "From balance to rate", note).table(
        *GROUP_COLUMNS,
        Column("start", "Starting balance"),
        Column("gap_expected", "Less expected before the effective date", width=18),
        Column("gap_interest", "Interest to the effective date"),
        Column("expected", "Less expected during recovery", width=18),
        Column("remaining", "Remaining"),
        Column("projected", "Projected interest", width=14),
        *(_CAP_COLUMNS if capped else ()),
        Column("amount", "Amount to recover"),
        Column("quantity", "Forecast quantity", QUANTITY),
        Column("rate", heading, width=12, stands_out=True),
        Column("unit", "Per", TEXT, 7),
    )
    gap = bool(result.period.gap)
    continuing = any(any(_collecting(case, result, group)) for group in case.terms.groups)
    in_recovery = '{0}_group,[group],{0}_month,">="&Recovery_first,{0}_month,"<="&Recovery_last'.format
    projected = interest_on("[remaining]*Recovery_months/2", percent_in("Recovery_first"))
    for index, (each, ledger) in enumerate(zip(result.groups, ledgers, strict=True)):
        if not (recovery := each.recovery):
            continue
        digits = groups.at("decimals", index)
        rate = half_away(f"[amount]{_percent(each.group, '*')}/[quantity]", f"10^{digits}", noise=7)
        closing = ledger.at("balance" if annual else "current_closing", ledger.count - 1)
        amount = f"ROUND([remaining]+[projected],{places})"
        cap: dict[str, Cell] = {}
        if recovery.cap is not None:
            months = f"Recovery_months/{len(result.period.target_months)}"
            limit = f"{groups.at('cap', index)}/100*ABS({ledger.at('target', ledger.count)})*{months}"
            cap = {
                "uncapped": Formula(amount, recovery.uncapped),
                "cap": Formula(half_away(limit, noise=4), recovery.cap),
                "deferred": Formula(
                    f"ROUND([uncapped]-MAX(-[cap],MIN([uncapped],[cap])),{places})", recovery.deferred
                ),
            }
            amount = f"ROUND([uncapped]-[deferred],{places})"
        expected = f"SUMIFS(Continuing_expected,{in_recovery('Continuing')})"
        table.add(
            cap,
            name=each.group.name,
            group=index + 1,
            start=Formula(
                closing if annual else _interim_part(closing, each.group, groups, index),
                recovery.starting_balance,
            ),
            gap_expected=Formula(
                "SUMIFS(Gap_expected,Gap_group,[group])" if gap else "0", recovery.gap_expected
            ),
            gap_interest=Formula(
                "SUMIFS(Gap_interest,Gap_group,[group])" if gap else "0", recovery.gap_interest
            ),
            expected=Formula(expected if continuing else "0", recovery.expected),
            remaining=Formula(
                f"ROUND([start]-[gap_expected]+[gap_interest]-[expected],{places})",
                recovery.remaining,
            ),
            projected=Formula(f'IF(Interest_projected="Yes",{projected},0)', recovery.projected_interest),
            amount=Formula(amount, recovery.amount),
            quantity=Formula(f"SUMIFS(Forecast_quantity,{in_recovery('Forecast')})", recovery.quantity),
            rate=Formula(rate, recovery.rate, decimals(each.group.decimals)),
            unit=each.group.unit,
        )
    if gap:
        _write_gap(book, case, result, groups, ledgers, table, places, continuing=continuing)
    if continuing:
        _write_continuing(book, case, result)
    return table


def _percent(group: Group, operator: str) -> str:
    return f"{operator}100" if is_percent(group.unit) else ""


def _interim_part(whole: str, group: Group, groups: Table, index: int) -> str:
    if group.interim_percent == 100:
        return whole
    return half_away(f"({whole})*{groups.at('part', index)}/100", noise=5)


def _write_gap(
    book: Book,
    case: Case,
    result: Result,
    groups: Table,
    ledgers: Sequence[Table],
    rates: Table,
    places: int,
    *,
    continuing: bool,
) -> None:
    note = "The months between the last one reconciled and the first of recovery."
    table = book.sheet("Before new rate", "Until the effective date", note).table(
        *GROUP_COLUMNS,
        Column("month", "Month", MONTH, 11),
        Column("percent", "Deposit rate", PERCENT, 9),
        Column("opening", "Opening balance"),
        Column("expected", "Less expected of continuing rates", width=18),
        Column("earned", "Interest earned so far"),
        Column("base", "Interest base"),
        Column("interest", "Interest"),
        Column("closing", "Closing balance"),
    )
    annual = result.period.kind == "annual"
    accounts = ("current_interest", "prior_interest") if annual else ("current_interest",)
    expected = "SUMIFS(Continuing_expected,Continuing_group,[group],Continuing_month,[month])"
    if not continuing:
        expected = "0"
    if case.terms.corrects:
        expected += "+SUMIFS(Collections_amount,Collections_group,[group],Collections_month,[month])"
    for index, (each, ledger) in enumerate(zip(result.groups, ledgers, strict=True)):
        if each.recovery is None:
            continue
        opening = rates.at("start", rows_of_rates(result)[each.group.name])
        so_far, earned = "+".join(ledger.at(key, ledger.count) for key in accounts), each.interest
        if not annual:
            so_far = _interim_part(so_far, each.group, groups, index)
            earned = each.group.interim_part(total(row.current.interest for row in each.ledger))
        for row in each.recovery.gap:
            base = base_of("[opening]", "-[expected]", "[earned]")
            table.add(
                name=each.group.name,
                group=index + 1,
                month=row.month,
                percent=Formula(percent_in("[month]"), row.percent),
                opening=Formula(opening, row.account.opening),
                expected=Formula(expected, row.expected),
                earned=Formula(so_far, earned),
                base=Formula(in_rate_year(base) if row.month <= case.terms.last else base, row.account.base),
                interest=Formula(interest_on("[base]", "[percent]"), row.account.interest),
                closing=Formula(f"ROUND([opening]-[expected]+[interest],{places})", row.account.closing),
            )
            opening, so_far = "[closing^]", "[earned^]+[interest^]"
            earned += row.account.interest
    table.name("Gap", "group", "expected", "interest")


def _write_continuing(book: Book, case: Case, result: Result) -> None:
    note = "What filed rates should still collect after the rate year."
    table = book.sheet("Continuing rates", "Continuing rates", note).table(
        *GROUP_COLUMNS,
        Column("month", "Month", MONTH, 11),
        Column("rate", rate_heading(group.unit for group in case.terms.groups), width=12),
        Column("quantity", "Forecast quantity", QUANTITY),
        Column("expected", "Expected"),
        Column("source", "Source", TEXT),
    )
    forecast = Entries(case.forecast)
    numbers = {name: number for number, name in enumerate(case.terms.classes, 1)}
    of_month = "SUMIFS(Forecast_quantity,Forecast_{},{},Forecast_month,[month])".format
    for number, group in enumerate(case.terms.groups, 1):
        for filed, months in _collecting(case, result, group):
            shown = decimals(places_in([filed.rate], least=group.decimals))
            of_payers = "+".join(of_month("class", numbers[name]) for name in filed.classes)
            for month in months:
                quantity = forecast.total(month, payers(filed, group))
                table.add(
                    name=f"{group.name}: {listed(filed.classes)}" if filed.classes else group.name,
                    group=number,
                    month=month,
                    rate=Input(filed.rate, shown)
                    if month == months[0]
                    else Formula("[rate^]", filed.rate, shown),
                    quantity=Formula(of_payers or of_month("group", "[group]"), quantity),
                    expected=Formula(
                        half_away(f"[rate]*[quantity]{_percent(group, '/')}"),
                        collected_by(filed.rate, quantity, group.unit),
                    ),
                    source=filed.source,
                )
    table.name("Continuing", "group", "month", "expected")


def _collecting(case: Case, result: Result, group: Group) -> Iterator[tuple[ContinuingRate, list[date]]]:
    """Each rate of which something is expected, with those months."""
    period, collections = result.period, Entries(case.collections)
    if group.name not in rows_of_rates(result):
        return
    unbilled = [
        m for m in (*period.gap, *period.recovery) if not already_billed(collections, group, period, m)
    ]
    for filed in group.continuing:
        if months := [month for month in unbilled if filed in rates_expected(group, period, month)]:
            yield filed, months
