from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.mechanisms.models import Migration, MigrationSales, TypedAdjustment
from filings.refusal import Refusal
from tests.calculations.invented import day


def migration(office, direction, first, **facts):
    customer = {"mechanism": office.mechanism, "customer": "Contract A", "service_class": "SC1"}
    return office.save(Migration(direction=direction, first=day(first), **customer, **facts))


def targets(run):
    return [month.target for month in run.result.groups[0].ledger]


def test_a_migration_in_is_carried_into_later_rate_years_until_its_end(office, year):
    migration(office, "migration_in", "2024-11", last=day("2025-02"), yearly_forecast=Decimal(1000))
    following = office.open_year(2025)
    office.bill("2024-01", "2025-03")
    raised = Decimal("1083.33")
    assert targets(office.run(year))[-3:] == [1000, raised, raised]
    assert targets(office.run(following)) == [raised, raised, 1000]


def test_a_migration_out_is_priced_from_sales_and_needs_them_every_month(office, year):
    departed = migration(office, "migration_out", "2024-02")
    office.bill("2024-01", "2024-02")
    with pytest.raises(
        Refusal, match="No sales are entered for the departed customer Contract A in February 2024"
    ):
        office.run(year)
    sales = {
        "energy": Decimal(1001),
        "energy_rate": Decimal("0.035"),
        "demand": 10,
        "demand_rate": Decimal("9.5"),
    }
    office.save(MigrationSales(migration=departed, month=date(2024, 2, 1), customer_charge=20, **sales))
    assert targets(office.run(year)) == [1000, Decimal("849.96")]  # less 20 + 35.04 + 95


def test_the_proration_helper_derives_the_amount_and_keeps_its_working(office, year, client, analyst):
    client.force_login(analyst)
    given = {
        "service_class": "SC1",
        "quantity": "20,000",
        "percent_at_old_rate": "45",
        "old": "0.031",
        "new": "0.034",
    }
    url = reverse("add_proration", args=[office.mechanism.pk])
    assert "first two months" in client.post(url, given | {"month": "2024-03"}).text
    assert "cannot be negative" in client.post(url, given | {"month": "2024-01", "new": "0.03"}).text
    client.post(url, given | {"month": "2024-01"})
    adjustment = TypedAdjustment.objects.get()
    assert (adjustment.amount, adjustment.reason) == (27, "45% of 20,000 billed at $0.031 instead of $0.034")


def test_an_outage_credit_is_added_back_until_it_is_withdrawn(office, year):
    facts = {
        "month": date(2024, 1, 1),
        "service_class": "SC1",
        "kind": "outage_credit",
        "reason": "Ice storm",
    }
    credit = office.save(TypedAdjustment(mechanism=office.mechanism, amount=Decimal(75), **facts))
    office.bill("2024-01", amount=925)
    assert office.run(year).result.groups[0].variance == 0
    credit.withdrawn = True
    office.save(credit)
    assert office.run(year).result.groups[0].variance == 75
