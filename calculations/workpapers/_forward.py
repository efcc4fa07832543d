"""A Merchant Function Charge's groups and forward unit charges, in its workpaper."""

from calculations.engine._forward import RECONCILIATION
from calculations.engine.cost_recovery import Case, Result
from calculations.workpapers.book import Book, Sheet
from calculations.workpapers.cells import TEXT, Column, Formula, decimals, half_away, places_in


def group_column(case: Case) -> list[Column]:
    return [Column("group", "Group", TEXT)] if case.terms.groups else []


def forecast_of(case: Case) -> str:
    """That of the row's month and group."""
    if case.terms.groups:
        return f"SUMPRODUCT((Forecast_month=[month]){_own(case, 'Forecast')}*Forecast_value)"
    return "SUMIF(Forecast_month,[month],Forecast_value)"


def write_forward(book: Book, summary: Sheet, case: Case, result: Result, reconciliation: str) -> None:
    terms, shown = case.terms, decimals(case.terms.decimals)
    note = "Each component's approved amounts for the months ahead, over the forecast of the same months."
    table = book.sheet("New unit charges", "New unit charges", note).table(
        *group_column(case),
        Column("component", "Component", TEXT),
        Column("requirement", "Requirement"),
        Column("quantity", "Forecast", decimals(places_in(each.quantity for each in result.forward)), 18),
        Column("value", f"Per {terms.unit}", shown),
    )
    required = f"SUMPRODUCT(EXACT(Required_component,[component]){_own(case, 'Required')}*Required_value)"
    months = "(Forecast_month>=Forward_first)*(Forecast_month<=Forecast_last)"
    rate = half_away("[requirement]/[quantity]", "10^Rate_decimals", noise=8)
    for each in result.forward:
        table.add(
            group=each.group,
            component=each.component,
            requirement=Formula(required, each.requirement),
            quantity=Formula(f"SUMPRODUCT({months}{_own(case, 'Forecast')}*Forecast_value)", each.quantity),
            value=Formula(rate, each.rate),
        )
    table.name("Forward", *(key for key in ("group", "value") if key in table.letters))
    billed = summary.table(
        Column("group", "Applies to", TEXT),
        Column("forward", "Unit charges", shown),
        Column("reconciliation", RECONCILIATION, shown, 18),
        Column("rate", f"Rate per {terms.unit}", shown, stands_out=True),
        title="Rates to bill",
    )
    for group in terms.paying_groups:
        whole = result.rate_of(group.name)
        billed.add(
            group=group.name or "All who pay",
            forward=Formula(f"SUMPRODUCT(1{_own(case, 'Forward')}*Forward_value)", whole - result.rate),
            reconciliation=Formula(reconciliation, result.rate),
            rate=Formula("ROUND([forward]+[reconciliation],Rate_decimals)", whole),
        )


def _own(case: Case, table: str) -> str:
    """A factor that keeps only the rows of this row's group."""
    return f"*EXACT({table}_group,[group])" if case.terms.groups else ""
