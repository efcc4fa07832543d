"""Each class's target and actual, and each group's two accounts."""

from datetime import date
from decimal import Decimal

from calculations.engine.entries import Entries
from calculations.engine.interest import AccountMonth
from calculations.engine.money import total
from calculations.engine.months import months_through
from calculations.engine.rdm.case import CURRENT, PRIOR, REVENUE_ADJUSTMENTS, Adjustment, Case, Terms, Topic
from calculations.engine.rdm.result import Result
from calculations.workpapers.book import Book, Table
from calculations.workpapers.cells import (
    COUNT,
    MONTH,
    PERCENT,
    TEXT,
    Cell,
    Column,
    Formula,
    decimals,
    half_away,
    places_in,
)
from calculations.workpapers.interest import base_of, interest_on, percent_in
from calculations.workpapers.rdm_sheets._options import in_rate_year

ACCOUNT_HEADINGS = {
    "opening": "opening balance",
    "collected": "less collected",
    "base": "interest base",
    "interest": "interest",
    "closing": "closing balance",
}


def write_classes(book: Book, case: Case, result: Result, places: int) -> None:
    terms = case.terms
    sheet = book.sheet("By class", "Target and actual by class", terms.cite(Topic.VARIANCE))
    per_customer = [
        Column(
            "each", "Target per customer", decimals(places_in((e.value for e in case.targets), least=2)), 12
        ),
        Column("customers", "Customers", decimals(places_in(e.value for e in case.customers)), 12),
    ]
    table = sheet.table(
        Column("name", "Class", TEXT, 10),
        Column("month", "Month", MONTH, 11),
        Column("class", "Class no.", COUNT, 8),
        Column("group", "Group no.", COUNT, 8),
        *(per_customer if terms.per_customer else []),
        Column("allowed", "Allowed revenue"),
        Column("correction", "Target correction", width=14),
        Column("moved_in", "Migration in", width=14),
        Column("moved_out", "Less migration out", width=14),
        *([Column("true_up", "True-up to average customers")] if terms.per_customer else []),
        Column("target", "Target"),
        Column("billed", "Counted revenue"),
        Column("adjusted", "Proration, outage credits, corrections", width=18),
        Column("actual", "Actual"),
    )
    targets, customers = Entries(case.targets), Entries(case.customers)
    groups = {name: number for number, group in enumerate(terms.groups, 1) for name in group.members}
    rows = [row for each in result.groups for month in each.ledger for row in month.classes]
    target = "[allowed]+[correction]+[moved_in]-[moved_out]" + ("+[true_up]" if terms.per_customer else "")
    targeted = {entry.service_class for entry in case.targets}
    entered = _of_class("Targets", "amount")
    allowed = half_away("[each]*[customers]", noise=5) if terms.per_customer else entered
    twelfths = half_away("Adjustments_amount/12")
    migrated = f'(Adjustments_kind="{Adjustment.MIGRATION_IN}")*(Adjustments_month<=[month])'
    for number, name in enumerate(terms.classes, 1):
        for row in (row for row in rows if row.service_class == name):
            table.add(
                {"class": number},
                name=name,
                month=row.month,
                group=Formula("INDEX(Class_group,[class])", groups[name]),
                each=Formula(entered, targets.total(row.month, [name])),
                customers=Formula(_of_class("Customers", "count"), customers.total(row.month, [name])),
                allowed=Formula(allowed, row.allowed),
                correction=Formula(_adjustments(Adjustment.TARGET_CORRECTION), row.target_correction),
                moved_in=Formula(
                    f"SUMPRODUCT({migrated}*(Adjustments_class=[class])*{twelfths})", row.migration_in
                ),
                moved_out=Formula(_adjustments(Adjustment.MIGRATION_OUT), row.migration_out),
                true_up=Formula(
                    _true_up(terms, name, row.month) if name in targeted else "0", row.year_end_true_up
                ),
                target=Formula(f"ROUND({target},{places})", row.target),
                billed=Formula(_of_class("Billed", "amount", ",Billed_counted,1"), row.billed),
                adjusted=Formula("+".join(map(_adjustments, REVENUE_ADJUSTMENTS)), row.revenue_adjustments),
                actual=Formula(f"ROUND([billed]+[adjusted],{places})", row.actual),
            )
    table.name("ByClass", "month", "class", "group", "allowed", "target", "actual")


def _of_class(table: str, figure: str, criteria: str = "") -> str:
    return f"SUMIFS({table}_{figure},{table}_month,[month],{table}_class,[class]{criteria})"


def _adjustments(kind: Adjustment) -> str:
    return _of_class("Adjustments", "amount", f',Adjustments_kind,"{kind}"')


def _true_up(terms: Terms, name: str, month: date) -> str:
    ever_open = any(terms.is_open(name, each) for each in months_through(terms.first, month))
    if month != terms.last_target_month or not ever_open:
        return "0"
    whole_year = half_away(
        "SUMIFS(Targets_amount,Targets_class,[class])*AVERAGEIFS(Customers_count,Customers_class,[class])",
        noise=4,
    )
    by_month = "SUMIFS(ByClass_allowed,ByClass_class,[class])"
    return f'IF(Customer_count="annual_average",ROUND({whole_year}-{by_month},2),0)'


def write_ledger(book: Book, terms: Terms, result: Result, index: int, groups: Table, places: int) -> Table:
    """One group's months, with a row of totals."""
    each, number = result.groups[index], index + 1
    sheet = book.sheet(
        f"{number}. {each.group.name}",
        f"Ledger: {each.group.name}",
        f"{terms.cite(Topic.VARIANCE)}. The current account holds this rate year's variance, "
        "and the prior account what earlier statements have left.",
    )
    table = sheet.table(
        Column("month", "Month", MONTH, 10),
        Column("target", "Target"),
        Column("actual", "Actual"),
        Column("variance", "Variance", width=15),
        Column("percent", "Deposit rate", PERCENT, 9),
        *(
            Column(f"{account}_{key}", f"{account.capitalize()}: {heading}", width=15)
            for account in (CURRENT, PRIOR)
            for key, heading in ACCOUNT_HEADINGS.items()
        ),
        Column("balance", "Balance of both"),
    )
    group = groups.at("group", index)

    def account(
        name: str, month: AccountMonth, collected: Decimal, opens_at: str, movement: str
    ) -> dict[str, Cell]:
        opening, base, interest, closing = (
            f"[{name}_{key}" for key in ("opening", "base", "interest", "closing")
        )
        of_account = f'Collections_month,[month],Collections_group,{group},Collections_account,"{name}"'
        earning = base_of(f"{opening}]", movement, f"SUM({interest}^^])")
        cells = {
            "opening": Formula(f"{closing}^]" if table.count else opens_at, month.opening),
            "collected": Formula(f"SUMIFS(Collections_amount,{of_account})", collected),
            "base": Formula(in_rate_year(earning) if name == CURRENT else earning, month.base),
            "interest": Formula(interest_on(f"{base}]", "[percent]"), month.interest),
            "closing": Formula(f"ROUND({opening}]+({movement})+{interest}],{places})", month.closing),
        }
        return {f"{name}_{key}": cell for key, cell in cells.items()}

    for row in each.ledger:
        of_group = f"ByClass_month,[month],ByClass_group,{group}"
        table.add(
            account(CURRENT, row.current, row.current_collected, "0", "[variance]-[current_collected]")
            | account(
                PRIOR, row.prior, row.prior_collected, groups.at("opening", index), "-[prior_collected]"
            ),
            month=row.month,
            target=Formula(f"SUMIFS(ByClass_target,{of_group})", row.target),
            actual=Formula(f"SUMIFS(ByClass_actual,{of_group})", row.actual),
            variance=Formula(f"ROUND([target]-[actual],{places})", row.variance),
            percent=Formula(percent_in("[month]"), row.percent),
            balance=Formula(f"ROUND([current_closing]+[prior_closing],{places})", row.balance),
        )
    table.total(
        target=each.target,
        actual=each.actual,
        variance=each.variance,
        current_collected=total(row.current_collected for row in each.ledger),
        current_interest=total(row.current.interest for row in each.ledger),
        prior_collected=total(row.prior_collected for row in each.ledger),
        prior_interest=total(row.prior.interest for row in each.ledger),
    )
    return table
