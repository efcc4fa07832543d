"""The statement of a reconciliation of cost against recovery."""

from collections.abc import Iterator

from calculations.engine._forward import RECONCILIATION
from calculations.engine.cost_recovery import Case, Purpose, Result, Terms
from calculations.engine.money import total
from calculations.engine.months import last_day
from calculations.explanations._cost_recovery_words import expected_title
from filings.formats import dollars, figure, long_date
from filings.printing._sheet import TOTAL
from filings.printing.statement import CHARGE_TEMPLATE, Header, Rate, StatementSheet

STATEMENT_TYPES = {Purpose.GAS_COST: "GCR", Purpose.MFC: "MFC", Purpose.POR_CHARGE: "POR"}
_WITHIN_THE_GSC = "This rate is billed as part of the Gas Supply Charge. "
# The title, who pays, and the note.
_WORDING = {
    Purpose.GAS_COST: (
        "Annual Gas Cost Reconciliation (GCR) Statement",
        "Customers who pay the Gas Supply Charge",
        f"{_WITHIN_THE_GSC}Figures in parentheses are credits.",
    ),
    Purpose.MFC: (
        "Merchant Function Charge (MFC) Statement",
        "All customers",
        "The approved amounts are reconciled with what the charge recovered at actual sales. "
        "Figures in parentheses are credits.",
    ),
    Purpose.POR_CHARGE: (
        "POR Administration Charge (POR) Statement",
        "Customers whose ESCO is in the Purchase of Receivables program",
        "After the charge ends, any difference between what it recovered and what was owed is reflected "
        "in the program's discount rate.",
    ),
}


def recovery_sheet(case: Case, result: Result) -> StatementSheet:
    terms = case.terms
    title, label, notes = _WORDING[terms.purpose]
    usual = STATEMENT_TYPES[terms.purpose]
    if terms.statement_type:
        title = title.replace(f"({usual})", f"({terms.statement_type})")
        notes = notes.replace(_WITHIN_THE_GSC, "")
    facts = [("For the period", f"{long_date(terms.first)} through {long_date(last_day(terms.last))}")]
    if terms.corrects:
        facts.insert(0, ("Corrects", terms.corrects))
    if terms.opening_balance:
        facts.append(("Balance brought forward", dollars(terms.opening_balance)))
    for each in result.components:
        if each.difference is None:
            facts.append((each.name, dollars(each.owed)))
        else:
            facts.append((f"{each.name}: approved less recovered", dollars(each.difference)))
    if terms.purpose == Purpose.GAS_COST:
        facts.append(("Gas Supply Charge revenue", dollars(-result.recovered)))
    elif result.billed:
        facts.append(("Billed under earlier statements", dollars(-result.billed)))
    if terms.interest:
        facts.append(("Interest", dollars(result.interest)))
    refunding = total(each.value for each in case.refunding)
    if result.continuing or case.collected:
        facts.append((expected_title(terms), dollars(refunding - result.expected)))
    if case.refunding:
        facts.append(("Being settled through the Gas Supply Charge", dollars(-refunding)))
    facts += [
        ("Amount to be collected or (returned)", dollars(result.amount)),
        (f"Forecast sales ({terms.unit})", figure(result.quantity)),
    ]
    if result.forward:
        facts[-2] = ("Reconciliation to be collected or (returned)", dollars(result.amount))
        facts.append(
            ("Approved for the months of these rates", dollars(total(x.requirement for x in result.forward)))
        )
    return StatementSheet(
        header=Header(terms.company, terms.schedule, terms.service, terms.effective),
        type=terms.statement_type or usual,
        number=None,
        title=title,
        authority=terms.authority,
        rates=tuple(_rates(terms, result, label)),
        facts=tuple(facts),
        notes=notes,
        template=CHARGE_TEMPLATE,
    )


def _rates(terms: Terms, result: Result, label: str) -> Iterator[Rate]:
    span = terms.effective, terms.until
    if not result.forward:
        yield Rate(label, terms.classes, terms.unit, result.rate, *span)
        return
    for group in terms.paying_groups:
        lines = {each.component: each.rate for each in result.forward if each.group == group.name}
        lines |= {RECONCILIATION: result.rate, TOTAL + (group.name or label): result.rate_of(group.name)}
        yield from (Rate(name, group.classes, terms.unit, rate, *span) for name, rate in lines.items())
