"""The GSC Statement of a result. It needs no database."""

from calculations.engine.gas.cost import Case, Result
from filings.formats import figure, long_date, rate
from filings.printing.statement import CHARGE_TEMPLATE, Header, Rate, StatementSheet

STATEMENT_TYPE = "GSC"
_NOTES = (
    "On a bill, the charges in effect over the billing period are prorated: by degree days for heating "
    "load, and by calendar days for other load. Figures in parentheses are credits."
)


def gsc_sheet(
    case: Case, result: Result, *, classes: tuple[str, ...] = (), replaces: str = ""
) -> StatementSheet:
    """Leaf 69, H(1)(a): the average cost, when and for what period it was determined, and its term."""
    terms = case.terms
    facts = [("Replaces, with actual costs", replaces)] if replaces else []
    facts += [
        ("Average cost determined at", long_date(terms.determined_on)),
        ("For the period", f"{long_date(terms.forecast_from)} through {long_date(terms.forecast_through)}"),
        ("Average cost of gas, per therm", rate(result.average_cost)),
    ]
    if terms.factor_of_adjustment != 1:
        facts += [
            ("Factor of adjustment", figure(terms.factor_of_adjustment)),
            ("Average cost after the factor, per therm", rate(result.adjusted_cost)),
        ]
    facts += [(f"{each.name}, per therm", rate(each.rate)) for each in case.additions]
    label = "Customers who buy their gas from the Company"
    return StatementSheet(
        header=Header(terms.company, terms.schedule, terms.service, terms.effective, terms.issued_by),
        type=STATEMENT_TYPE,
        number=terms.statement_number,
        title="Gas Supply Charge (GSC) Statement",
        authority=terms.authority,
        rates=(Rate(label, classes, "therm", result.charge, terms.effective, terms.until),),
        facts=tuple(facts),
        notes=_NOTES,
        template=CHARGE_TEMPLATE,
    )
