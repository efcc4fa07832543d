"""Invented targets, forecasts and bills. The same month always gives the same figures."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import product
from zlib import crc32

from calculations.engine.money import cents, rounded
from calculations.engine.months import iso_month

# Percent of an average month, January to December.
ELECTRIC = (108, 101, 97, 87, 89, 101, 119, 116, 98, 89, 92, 103)
LIGHTING = (118, 104, 102, 91, 85, 79, 82, 91, 98, 110, 117, 123)
HEATING = (205, 190, 160, 105, 55, 32, 26, 28, 33, 66, 120, 180)

Row = tuple[object, ...]


@dataclass(frozen=True)
class InventedClass:
    name: str
    quantity: int  # in an average month
    fixed: int  # dollars of customer charges a month
    price: str  # of delivery, per unit
    component: str
    season: tuple[int, ...] = ELECTRIC
    customers: int = 0  # on the per-customer basis

    def forecast(self, month: date) -> Decimal:
        return Decimal(self.quantity * self.season[month.month - 1] // 100)

    def target(self, month: date) -> Decimal:
        revenue = self.fixed + self.forecast(month) * Decimal(self.price)
        return cents(revenue / (self.customers or 1))

    def sales(self, month: date, off_percent: int) -> Decimal:
        """Up to 2% either side of the forecast, after `off_percent`."""
        millionths = 1_000_000 + 10_000 * off_percent + self._wobble(month, 20_000)
        return rounded(self.forecast(month) * millionths / 1_000_000, 0)

    def customer_charges(self, month: date) -> Decimal:
        return cents(Decimal(self.fixed * (1_000_000 + self._wobble(month, 900))) / 1_000_000)

    def count(self, month: date) -> int:
        return self.customers * (10_000 + self._wobble(month, 15)) // 10_000

    def _wobble(self, month: date, most: int) -> int:
        return crc32(f"{month:%m%Y} {self.name} {month:%Y%m}".encode()) % (2 * most + 1) - most


ELECTRIC_CLASSES = (
    InventedClass("SC1", 230_000_000, 6_900_000, "0.0362", "energy_charge"),
    InventedClass("SC2", 19_500_000, 560_000, "0.0338", "energy_charge"),
    InventedClass("SC3", 140_000, 240_000, "12.85", "demand_charge"),
    InventedClass("SC4", 6_100_000, 150_000, "0.0391", "energy_charge"),
    InventedClass("SC7", 225_000, 610_000, "12.10", "demand_charge"),
    InventedClass("SC8-Secondary", 160_000, 330_000, "12.40", "demand_charge"),
    InventedClass("SC8-Substation", 14_000, 48_000, "9.70", "demand_charge"),
    InventedClass("SC8-SubTrans-Industrial", 76_000, 120_000, "11.20", "demand_charge"),
    InventedClass("SC8-SubTrans-Commercial", 47_000, 95_000, "11.60", "demand_charge"),
    InventedClass("SC8-Primary", 108_000, 170_000, "12.05", "demand_charge"),
    InventedClass("SC9", 13_500, 41_000, "10.90", "demand_charge"),
)
LIGHTING_CLASSES = (
    InventedClass("SC1", 2_900_000, 310_000, "0.0215", "energy_charge", LIGHTING),
    InventedClass("SC2", 1_400_000, 62_000, "0.0240", "energy_charge", LIGHTING),
    InventedClass("SC3", 450_000, 21_000, "0.0305", "energy_charge", LIGHTING),
)
GAS_CLASSES = (
    InventedClass("SC1", 19_000_000, 3_700_000, "0.1950", "therm_charge", HEATING, 226_000),
    InventedClass("SC3", 2_600_000, 410_000, "0.1420", "therm_charge", HEATING, 1_900),
    InventedClass("SC5", 7_200_000, 1_150_000, "0.1880", "therm_charge", HEATING, 68_000),
)


def billed_rows(classes: Iterable[InventedClass], months: Iterable[date], off_percent: int) -> Iterator[Row]:
    for each, month in product(classes, months):
        key, sales = (iso_month(month), each.name), each.sales(month, off_percent)
        delivery = cents(sales * Decimal(each.price))
        yield *key, "customer_charge", each.customer_charges(month)
        yield *key, each.component, delivery
        yield *key, "sbc", cents(delivery * Decimal("0.087"))
