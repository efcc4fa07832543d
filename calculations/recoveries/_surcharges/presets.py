"""A starting point for each shape of charge in Niagara Mohawk's electric tariff, PSC 220."""

from dataclasses import dataclass, field
from typing import Any

from calculations.recoveries._surcharges.declared import PartKind, PartRow
from filings.notice._counting import BUSINESS

_FIXED, _FORECAST, _LAGGED = PartKind.FIXED, PartKind.FORECAST, PartKind.LAGGED
_CAPITAL = {"interest_series": "Cost of capital"}
_MONTHLY = {"repeats_months": 1, "lag_months": 2, "notice_days": 3}


@dataclass(frozen=True)
class Preset:
    name: str
    rules: str  # of PSC 220, that have this shape
    about: str
    parts: tuple[PartRow, ...] = ()
    terms: dict[str, Any] = field(default_factory=dict)
    needs: tuple[str, ...] = ()  # terms whose figure each company has from its own tariff
    one_rate: dict[str, Any] | None = None  # for one group of all classes, how it is billed
    is_total: bool = False


_PER_KWH = {"unit": "kWh", "decimals": 6}

PRESETS = {
    "allocated": Preset(
        "Yearly, shared by an allocator",
        "Rules 50, 56, 64, 69 and 73",
        "A year's costs are shared among the classes, and billed per kWh or per kW.",
        (PartRow("Program costs", _FORECAST, "Demand"),),
        _CAPITAL,
    ),
    "one-rate": Preset(
        "Yearly, one rate from a forecast",
        "Rules 46.5 and 46.6",
        "Every class pays the same rate on forecast costs, which may be updated in mid-year.",
        (PartRow("Program costs", _FORECAST),),
        _CAPITAL,
        one_rate=_PER_KWH,
    ),
    "itemized": Preset(
        "Yearly, with a line for each program",
        "Rule 41",
        "One rate for all. The statement prints each program, the true-up and their total.",
        (PartRow("First program", _FIXED), PartRow("Second program", _FIXED)),
        {"itemized": True, "interest_series": "Customer capital rate"},
        one_rate=_PER_KWH,
    ),
    "by-group": Preset(
        "Yearly, with costs that belong to groups",
        "Rule 42",
        "Each part falls on one group. Add a percent rate as a further charge on the same statement.",
        (PartRow("Costs of the first group", _FIXED),),
        _CAPITAL | {"itemized": True, "notice_days": 3},
    ),
    "spread": Preset(
        "Yearly, with sums spread over years",
        "Rules 45 and 52",
        "Each approved sum is recovered over its own term, with interest net of income tax.",
        (PartRow("Projects", _FIXED, "Demand"),),
        _CAPITAL,
        needs=("tax_percent",),
    ),
    "awards": Preset(
        "Yearly, with several allocators",
        "Rule 49",
        "Several sums, such as incentive awards, each shared in its own way.",
        (
            PartRow("Peak reduction", _FIXED, "Demand"),
            PartRow("Energy efficiency", _FIXED, "Energy"),
            PartRow("Other awards", _FIXED, "Revenue"),
        ),
        _CAPITAL,
    ),
    "standby": Preset(
        "Yearly, with rates for contract demand",
        "Rule 59",
        "Standby classes pay a multiple of their parent class's rate. Give it under a group's More.",
        (PartRow("Program costs", _FIXED, "Uncollectibles"),),
        _CAPITAL | {"notice_days": 5},
    ),
    "limited": Preset(
        "Yearly, with a threshold and a cap",
        "Rule 67",
        "Deferrals are billed only above a threshold and up to a cap. The rest waits in the ledger.",
        (PartRow("Property tax", _FIXED, "Property tax"), PartRow("Major storms", _FIXED, "Overhead lines")),
        _CAPITAL | {"notice_days": 30},
        needs=("threshold", "cap"),
    ),
    "per-customer": Preset(
        "Yearly, a credit for each customer",
        "Rules 71.9 and 72",
        "A sum, entered as a negative amount, is credited for each month of each participant.",
        (PartRow("Credits to be paid", _FIXED),),
        _CAPITAL,
        one_rate={"unit": "customer", "decimals": 2},
    ),
    "monthly-arrears": Preset(
        "Monthly, in arrears",
        "Rule 40.3",
        "Each month's actual costs are billed two months later, with an allocator for each part.",
        (PartRow("Capacity value", _LAGGED, "Demand"), PartRow("Other value", _LAGGED, "Energy")),
        _MONTHLY,
    ),
    "monthly-capped": Preset(
        "Monthly, in arrears, with a cap",
        "Rule 43",
        "The same, held within a cap. You are asked for new terms when the cap should step up or back.",
        (PartRow("Base amount less actual revenue", _LAGGED, "Demand"),),
        _CAPITAL | _MONTHLY | {"notice_basis": BUSINESS, "cap_steps_after": 3},
        needs=("cap",),
    ),
    "monthly-forecast": Preset(
        "Monthly, one rate from a forecast",
        "Rule 46.2",
        "Each month's rate is set from its forecast cost, and trued up two months later.",
        (PartRow("Contract costs", _FORECAST),),
        _CAPITAL | _MONTHLY | {"notice_basis": BUSINESS},
        one_rate=_PER_KWH,
    ),
    "total": Preset(
        "A total of other statements",
        "Rule 68",
        "It is filed again whenever one of them changes. Billing is given the total once.",
        terms={"notice_days": 3},
        is_total=True,
    ),
}
