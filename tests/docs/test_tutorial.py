"""The tutorial's figures and dates. `scripts/screenshots` follows its steps."""

import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest

from scripts.tutorial.samples import FIGURES, dates_on
from tests.calculations.by_hand import annual_rate
from tests.docs.source import DOCS


@pytest.mark.parametrize(("unit", "places"), [("kWh", 6), ("kW", 2)])
def test_its_amounts_and_rates_follow_from_the_sample_figures(unit, places):
    rows = [row for row in csv.DictReader(FIGURES.read_text().splitlines()) if row["unit"] == unit]
    quantity = sum(int(row["forecast"]) for row in rows)

    def over(quantity, places):
        value = annual_rate(
            opening=0,
            variances=[Decimal(row["target"]) - Decimal(row["billed"]) for row in rows],
            collected=[0] * 12,
            percents=[3] * 12,
            expected=[0] * 3,
            gap_percents=[3] * 3,
            quantity=quantity,
            places=places,
        )
        return f"${value:,}" if value > 0 else f"(${-value:,})"

    tutorial = (DOCS / "tutorial.md").read_text()
    for cell in (over(1, 2), f"{quantity:,} {unit}", f"{over(quantity, places)} per {unit}"):
        assert f"| {cell} |" in tutorial


def test_samples_of_any_day_have_the_same_months_of_interest_and_weeks_to_file_in():
    for day in (date(2027, 1, 1) + timedelta(days) for days in range(731)):
        year, effective = dates_on(day)
        months = [each.year * 12 + each.month - (day.year * 12 + day.month) for each in (*year, effective)]
        assert months == [*range(-12, 0), 3]
        assert (effective - day).days >= 30 + 21
