"""The tables of a Merchant Function Charge that has customer groups, and which tables a period reads."""

from dataclasses import replace

from calculations.engine.cost_recovery import Purpose, Terms
from calculations.intake.columns import Column, ColumnSet, Kind
from calculations.intake.cost_recovery_tables import TABLES

_GROUP = Column("class", Kind.NAME, ("group", "customer group", "service class"), called="customer group")

# By the field of the case. They are tables of their own, so that periods before the groups keep theirs.
BY_GROUP = {
    field: replace(
        plain,
        name=f"{plain.name}_by_group",
        title=f"{plain.title} by group",
        columns=(plain.columns[0], _GROUP, *plain.columns[1:]),
    )
    for field, plain in TABLES[Purpose.MFC].items()
    if field in ("owed", "unit_charges", "sales", "forecast")
}


def tables_of(terms: Terms) -> dict[str, ColumnSet]:
    """By the field of the case that each fills."""
    return TABLES[terms.purpose] | (BY_GROUP if terms.groups else {})


def with_requirement(terms: Terms) -> dict[str, ColumnSet]:
    """The forward requirement is uploaded as later months of the approved amounts, and shown apart."""
    tables = tables_of(terms)
    if terms.forward_from:
        tables["required"] = replace(tables["owed"], name="requirement", title="Forward requirement")
    return tables
