"""The RDM Statement of a result. It needs no database."""

from collections.abc import Iterable
from dataclasses import replace

from calculations.engine.money import rounded
from calculations.engine.months import last_day
from calculations.engine.rdm._continuing import derived_from, payers, payers_of
from calculations.engine.rdm.case import Terms
from calculations.engine.rdm.result import Result
from filings.printing.statement import RATE_NOTES, Header, Rate, StatementSheet
from filings.statements._lines import lined_up

STATEMENT_TYPE = "RDM"
LABEL = "RDM Statement"
TITLE = "Revenue Decoupling Mechanism (RDM) Statement"


def rdm_sheet(
    terms: Terms, result: Result, continuing: Iterable[Rate] | None = None, notes: str = RATE_NOTES
) -> StatementSheet:
    """`continuing` is by default the terms' continuing rates that are still live."""
    effective, until = result.period.effective, result.period.until
    if effective is None:
        raise ValueError("A part year has no statement.")
    if continuing is None:
        continuing = (
            Rate(*row, effective, last_day(each.through), continuing=True)
            for group in terms.groups
            for each in group.continuing
            if last_day(each.through) >= effective
            for row in (
                (group.name, payers(each, group), group.unit, each.rate),
                *((x.name, x.classes, x.unit, x.of(each.rate)) for x in derived_from(each, group)),
            )
        )
    new = (
        Rate(rate.name, classes, rate.unit, value, result.period.starts or effective, until)
        for each in result.groups
        for rate, value in each.rates
        if (classes := payers_of(rate, terms, result.period))
    )
    rates = (rate for group in terms.groups for rate in group.rates)
    decimals = {(name, rate.unit): rate.decimals for rate in rates for name in rate.classes}
    carried = (_padded(x, max(decimals.get((name, x.unit), 0) for name in x.classes)) for x in continuing)
    title = f"Interim {TITLE}" if result.period.kind == "interim" else TITLE
    facts = [("Corrects the rates of", terms.corrects.statement)] if terms.corrects else []
    return StatementSheet(
        header=Header(terms.company, terms.schedule, terms.service, effective, terms.issued_by),
        type=STATEMENT_TYPE,
        number=terms.statement_number,
        title=title,
        authority=terms.authority,
        rates=tuple(lined_up([*new, *carried])),
        facts=tuple(facts),
        notes=notes,
    )


def _padded(rate: Rate, decimals: int) -> Rate:
    """Zeros are added so that a row's rates line up. A filed digit is never dropped."""
    padded = rounded(rate.rate, decimals)
    return replace(rate, rate=padded) if padded == rate.rate else rate
