"""Nothing is lost or made between rate years."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calculations.decoupling.books import Books
from calculations.decoupling.filed import billed_rate
from calculations.engine.money import cents
from tests.calculations.books import Office, months
from tests.calculations.invented import day

CLASSES = ("SC1", "SC2")
dollars = st.integers(70_000, 130_000).map(lambda value: Decimal(value).scaleb(-2))
a_year = st.fixed_dictionaries(
    {
        "billed": st.lists(dollars, min_size=24, max_size=24),
        "interim_after": st.none() | st.integers(2, 10),
        "restated": st.none() | st.tuples(st.integers(0, 35), dollars),
    }
)
interest_terms = st.fixed_dictionaries(
    {
        "interest_balance": st.sampled_from(["average", "opening"]),
        "compound": st.booleans(),
        "projected": st.booleans(),
        "tax_percent": st.sampled_from([Decimal(0), Decimal("26.135")]),
    }
)


@pytest.mark.only_on("postgresql")
@settings(max_examples=12, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(years=st.lists(a_year, min_size=3, max_size=3), terms=interest_terms)
def test_variance_and_interest_equal_collections_and_the_closing_balance(
    schedule, analyst, manager, years, terms
):
    with transaction.atomic():
        office = Office(
            schedule, analyst, manager, classes=CLASSES, percent="4.35", interim_amounts=["0.01"], **terms
        )
        billed, collected = {}, []

        def bill(span, amounts):
            statements = Books(office.mechanism).statements
            rows = dict(zip(((month, name) for month in span for name in CLASSES), amounts, strict=True))
            rdm = [
                (month, name, cents(9_871 * billed_rate(statements, name, day(month))))
                for month, name in rows
            ]
            billed.update(rows)
            collected.extend(amount for *_, amount in rdm)
            office.load("billed", [(*key, "energy_charge", amount) for key, amount in rows.items()])
            office.load("rdm_billed", rdm)
            office.load("sales", [(*key, 9_871) for key in rows])

        for number, plan in enumerate(years, 2024):
            year, span = office.open_year(number), months(f"{number}-01", f"{number}-12")
            first = plan["interim_after"] or 12
            bill(span[:first], plan["billed"][: 2 * first])
            if first < 12:
                if office.run(year).result.trigger_month:
                    effective = date(number, first + 2, 1).isoformat()
                    office.record_as_filed(office.run(year, kind="interim", effective=effective))
                bill(span[first:], plan["billed"][2 * first :])
            office.record_as_filed(office.run(year))
            if plan["restated"]:
                index, amount = plan["restated"]
                key = list(billed)[index % len(billed)]
                billed[key] = amount
                office.load("billed", [(*key, "energy_charge", amount)])

        latest = [office.run(year).result.groups for year in office.mechanism.rate_years.all()]
        variance = sum(1000 - amount for amount in billed.values())
        interest = sum(group.interest for groups in latest for group in groups)
        assert variance + interest == sum(collected) + sum(group.balance for group in latest[-1])
        transaction.set_rollback(True)
