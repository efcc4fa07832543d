"""An error found after filing: it flows into the next year, or a corrected statement is filed now."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from calculations.decoupling._chain import Chain
from calculations.decoupling._collected import collected
from calculations.decoupling._filed_statement import NO_END, classes_of
from calculations.decoupling.books import Books
from calculations.decoupling.filed import FiledStatement
from calculations.engine.money import total
from calculations.engine.months import add_months, last_day, month_of
from calculations.engine.rdm.case import Case, Correction
from calculations.engine.rdm.reconcile import reconcile
from calculations.mechanisms.models import RateYear
from calculations.runs.methods import Asked
from filings.notice.calendar import today
from filings.refusal import Refusal


@dataclass(frozen=True)
class Correctable:
    statement: FiledStatement
    change: Decimal | None  # in the balance since it was filed; None where that cannot be told

    def asked(self, books: Books, effective: date) -> Asked:
        """The same months as the statement's own, so that a corrected interim is not a second one."""
        filed = self.statement
        last = month_of(filed.ends)
        if filed.ends == NO_END:  # It runs until the next annual rate.
            year = books.rate_year(filed.rate_year or 0)
            months = books.terms_on(last_day(year.last)).recovery_months if filed.kind == "annual" else 0
            last = add_months(year.effective, months - 1)
        corrects = {"statement": filed.name, "last_month": last.isoformat()}
        asked = {"rate_year": filed.rate_year, "effective": effective.isoformat(), "corrects": corrects}
        if filed.kind == "annual":
            return asked
        billed = books.through(books.rate_year(filed.rate_year or 0)) or date.min
        through = filed.run.through if filed.run else min(billed, add_months(filed.starts, -1))
        return asked | {"kind": "interim", "through": through.isoformat()}


def correctable(books: Books, year: RateYear) -> FiledStatement | None:
    """The year's last statement, while it is still billed and no later one has taken up its balance."""
    if any(books.statements_of(each, "annual") for each in books.years if each.first > year.first):
        return None
    filed = books.statements_of(year, "annual") or books.statements_of(year, "interim")
    latest = max(filed, key=lambda each: each.ends, default=None)
    return latest if latest and latest.ends > today() else None


def with_change(books: Books, statement: FiledStatement) -> Correctable:
    if (run := statement.run) is None:
        return Correctable(statement, None)
    year = books.rate_year(statement.rate_year or 0)
    try:
        case = Chain(books).opened(year, books.year(year, run.through)).case
        now = total(each.balance for each in reconcile(case, to_date=True).groups)
    except Refusal:
        return Correctable(statement, None)
    return Correctable(statement, now - total(map(Decimal, run.summary["balances"].values())))


def correcting(case: Case, corrects: Correction, books: Books, year: RateYear, *, interim: bool) -> Case:
    """With what has been billed since, in each month for which a group has all its classes."""
    kind = "interim" if interim else "annual"
    if corrects.statement not in [each.name for each in books.statements_of(year, kind)]:
        raise Refusal(f"{corrects.statement} is not a filed {kind} statement for {year}.")
    if interim and case.terms.tests_each_group:
        filed = (x for x in books.statements_of(year, kind) if x.name == corrects.statement)
        corrects = replace(corrects, classes=tuple(sorted({name for x in filed for name in classes_of(x)})))
    first = add_months(max((each.month for each in case.billed), default=year.last), 1)
    if interim:
        rows = list(collected(books, first, year.last, books.statements_of(year, "interim")))
    else:
        following = next((each for each in books.years if each.first > year.last), None)
        interims = books.statements_of(following, "interim") if following else []
        last = following.last if following else add_months(year.last, max(12, case.terms.recovery_months))
        rows = list(collected(books, add_months(year.last, 1), last, interims))
    since = []
    for month, of_month in groupby(sorted(rows, key=lambda each: each.month), key=lambda each: each.month):
        loaded = list(of_month)
        for group in case.terms.groups:
            own = [each for each in loaded if each.service_class in group.members]
            # A class that pays a derived rate is needed too, if it has collections at all.
            paying = {*group.classes, *(x.service_class for x in (*case.collections, *rows))}
            needed = {name for name in group.members if name in paying and case.terms.is_open(name, month)}
            since += own if needed <= {each.service_class for each in own} else []
    return replace(
        case, terms=replace(case.terms, corrects=corrects), collections=(*case.collections, *since)
    )
