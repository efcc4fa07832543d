"""Starting points for terms, most of them from real leaves. Staff can change every value."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from calculations.engine.rdm.case import Topic
from calculations.mechanisms.models import Duty, Terms, TermsGroup
from filings.printing.statement import RATE_NOTES

_RGE, _NIAGARA = "Rochester Gas and Electric", "Niagara Mohawk"
_SPELLINGS = {_RGE: ("rochestergas", "rgande"), _NIAGARA: ("niagaramohawk",)}


@dataclass(frozen=True)
class Preset:
    title: str
    first_month: int  # of a rate year
    values: Mapping[str, Any]
    group_values: Sequence[Mapping[str, Any]]
    _company: str = ""  # whose tariff it is

    def _is_of(self, company: str) -> bool:
        words = re.sub(r"[^a-z]", "", company.lower().replace("&", "and"))
        return any(words.startswith(each) for each in _SPELLINGS.get(self._company, ()))

    def _terms_for(self, company: str) -> Terms:
        """Another company gets the method, and none of the leaf, its clauses or its trigger's figures."""
        if self._is_of(company):
            return self.terms()
        own = {"effective": None, "leaf": "", "revision": None, "interim_percent": None}
        return self.terms(**own, interim_amounts=[], clauses={})

    def _lends(self, company: str, given: Collection[str]) -> list[str]:
        """In words, what it would fill in that only another company's own tariff can say."""
        own = {"leaf": "leaf", "interim_percent": "trigger's percent", "interim_amounts": "trigger's amounts"}
        lent = [words for name, words in own.items() if self.values.get(name) and name not in given]
        return [] if self._is_of(company) else lent

    def _asks_of(self, company: str) -> str:
        whose = f"{self._company}'s tariff" if self._company else "no company's tariff"
        return f"The preset is from {whose}, so give the leaf and the trigger from the tariff of {company}."

    def terms(self, **changes: Any) -> Terms:
        return Terms(**{"statement_notes": RATE_NOTES, **self.values, **changes})

    def groups(self) -> list[TermsGroup]:
        return [TermsGroup(**values) for values in self.group_values]


def _group(name: str, classes: str, unit: str, typical_usage: int) -> dict[str, Any]:
    return {
        "name": name,
        "classes": classes.split(),
        "unit": unit,
        "decimals": 2 if unit == "kW" else 6,
        "typical_usage": Decimal(typical_usage),
    }


def _clauses(**clauses: str) -> dict[str, str]:
    return {Topic(topic).value: clause for topic, clause in clauses.items()}


# The leaves say neither which classes have a kWh delivery charge nor what is typical, so those are ours.
_ELECTRIC_GROUPS = [
    _group("SC 1", "SC1", "kWh", 600),
    _group("SC 2", "SC2", "kWh", 750),
    _group("SC 3", "SC3", "kW", 120),
    _group("SC 4", "SC4", "kWh", 1200),
    _group("SC 7", "SC7", "kW", 25),
    _group("SC 8 Secondary", "SC8-Secondary", "kW", 450),
    _group("SC 8 Substation", "SC8-Substation", "kW", 500),
    _group("SC 8 Sub Trans Industrial", "SC8-SubTrans-Industrial", "kW", 1500),
    _group("SC 8 Sub Trans Commercial", "SC8-SubTrans-Commercial", "kW", 1000),
    _group("SC 8 Primary", "SC8-Primary", "kW", 700),
    _group("SC 9", "SC9", "kW", 30),
]
_ELECTRIC_REVENUE = {
    "counted": ["customer_charge", "demand_charge", "energy_charge"],
    "excluded": [
        *("sbc", "rps", "mfc", "nbc", "drm", "tsas", "nypa"),
        *("economic_development_discount", "low_income_credit", "gross_receipts_tax"),
    ],
}

PRESETS = {
    "electric": Preset(
        "Electric, by class (Rochester Gas and Electric, PSC 19, Leaf 81.1, Revision 10)",
        9,
        {
            **_ELECTRIC_REVENUE,
            "effective": date(2014, 1, 15),
            "leaf": "81.1",
            "revision": 10,
            "annual_month": 11,
            "interim_rule": "either",
            "interim_percent": Decimal("1.25"),
            "interim_amounts": ["3620000", "4140000", "4380000"],
            "clauses": _clauses(
                target="3.a",
                actual="3.a",
                variance="3.b",
                interest="3.c",
                rate="3.c",
                true_up="3.d",
                outage_credit="3.d",
                proration="3.e",
                migration="3.f",
                interim="3.g",
            ),
        },
        _ELECTRIC_GROUPS,
        _RGE,
    ),
    "calendar": Preset(
        "Electric, calendar year with a deferral trigger "
        "(Rochester Gas and Electric, PSC 19, Leaf 81.1, Revision 7)",
        1,
        {
            **_ELECTRIC_REVENUE,
            "effective": date(2009, 10, 17),
            "leaf": "81.1",
            "revision": 7,
            "annual_month": 3,
            "annual_date_is_fixed": False,
            "interim_rule": "balance",
            "interim_amounts": ["5000000"],
            "last_amount_repeats": True,
            "once_a_year": False,
            "clauses": _clauses(
                target="1.a", actual="1.b", variance="2", interest="2", rate="2", interim="2"
            ),
        },
        _ELECTRIC_GROUPS,
        _RGE,
    ),
    "lighting": Preset(
        "Street lighting, classes combined (Rochester Gas and Electric, PSC 18, Leaf 24.4, Revision 5)",
        5,
        {
            "effective": date(2021, 3, 20),
            "leaf": "24.4",
            "revision": 5,
            "counted": ["customer_charge", "energy_charge"],
            "excluded": ["sbc", "ram", "mfc", "nbc", "nypa"],
            "targets_repeat": True,
            "annual_month": 7,
            "interim_rule": "either",
            "interim_percent": Decimal("1.50"),
            "interim_amounts": ["6090000", "6290000", "6520000"],
            "percent_duty": Duty.ALLOWS,
            "listed_percent_duty": Duty.ALLOWS,
            "clauses": _clauses(
                target="2.a",
                actual="2.b",
                variance="3.b",
                interest="3.c",
                rate="3.c",
                true_up="3.d",
                outage_credit="3.d",
                interim="3.e",
            ),
        },
        [_group("SC 1, 2 and 3", "SC1 SC2 SC3", "kWh", 5000)],
        _RGE,
    ),
    "gas": Preset(
        "Gas, revenue per customer (Rochester Gas and Electric, PSC 16, Leaf 127.46.3, Revision 2)",
        9,
        {
            "effective": date(2012, 9, 1),
            "leaf": "127.46.3",
            "revision": 2,
            "basis": "revenue_per_customer",
            "customer_count": "annual_average",
            "counted": ["customer_charge", "therm_charge", "weather_normalization"],
            "excluded": ["gsc", "sbc", "mfc", "gross_receipts_tax"],
            "annual_month": 11,
            "annual_date_is_fixed": False,
            "interim_rule": "either",
            "interim_percent": Decimal("1.25"),
            "interim_amounts": ["1440000", "1670000", "1810000"],
            "clauses": _clauses(
                target="3.a",
                actual="3.a",
                variance="3.b",
                interest="3.b",
                rate="3.b",
                true_up="3.b",
                proration="3.c",
                interim="3.d",
            ),
        },
        # The leaf names no classes, so these are only a start.
        [
            _group("SC 1", "SC1", "therm", 80),
            _group("SC 3", "SC3", "therm", 1400),
            _group("SC 5", "SC5", "therm", 100),
        ],
        _RGE,
    ),
    "by_group": Preset(
        "Electric, with a trigger for each group (Niagara Mohawk, PSC 220, Rule 57)",
        1,
        {
            "effective": date(2025, 9, 1),
            "leaf": "Rule 57",
            # NYPA load's revenue counts. It is not surcharged, so it is left out of the forecast.
            "counted": [
                "customer_charge",
                "demand_charge",
                "reactive_charge",
                "energy_charge",
                "facility_charge",
                "nypa",
            ],
            "excluded": ["sbc", "mfc", "gross_receipts_tax"],
            "annual_month": 2,
            "annual_date_is_fixed": False,
            "annual_notice_days": 3,
            "mid_month": "next",
            "interim_rule": "percent",
            "interim_percent": Decimal("1.5"),
            "percent_duty": Duty.ALLOWS,
            "listed_percent_duty": Duty.ALLOWS,
            "once_a_year": False,
            "interim_base": "whole_year",
            "interim_scope": "group",
            "interim_minimum_months": 1,
            "interest_starts": "year_end",
            "projected": True,
            "clauses": _clauses(
                target="57.1",
                actual="57.1.1",
                variance="57.1",
                interest="57.1.3.4",
                rate="57.1.3.2",
                true_up="57.1.3.5",
                interim="57.2",
            ),
        },
        # The rule gives no standby factor, so derived rates are for staff to add.
        [
            _group("SC 1 and 1C", "SC1 SC1C", "kWh", 600) | {"decimals": 5},
            _group("SC 2 Non-Demand", "SC2ND", "kWh", 1500) | {"decimals": 5},
            _group("SC 2 Demand", "SC2D", "kW", 25),
            _group("SC 3", "SC3", "kW", 500),
            _group("SC 3A", "SC3A", "kW", 4000),
            _group("Street Lighting", "Lighting", "kWh", 5000) | {"decimals": 5},
        ],
        _NIAGARA,
    ),
    "half_yearly": Preset(
        "Half-yearly settlement: six months reconciled, and recovered over six (no company's tariff)",
        1,
        {
            **_ELECTRIC_REVENUE,
            "effective": date(2020, 1, 1),
            "leaf": "the RDM provision",
            "year_months": 6,
            "recovery_months": 6,
            "annual_month": 8,
            "annual_notice_days": 3,
        },
        _ELECTRIC_GROUPS,
    ),
}
