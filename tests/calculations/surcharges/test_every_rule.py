"""The 21 rules of Niagara Mohawk's PSC 220 that the product serves, each from its starting point to a filing.

The figures are invented. Each class has a million units a month, and each part costs $12,000 a month.
"""

from decimal import Decimal

import msgspec

from calculations._together.services import charges_due, start_together
from calculations.engine.months import add_months, iso_month
from calculations.mechanisms import presets as mechanisms
from calculations.recoveries._surcharges.presets import PRESETS
from filings.audit.verification import verify
from filings.jobs.queue import work_through_queue
from filings.notice.calendar import Calendar
from filings.workflow.models import Filing, Review
from tests.calculations.books import Office
from tests.calculations.surcharges.desk import day, group, part
from tests.helpers import filed, pdf_text

JULY = "2026-07"
STANDBY = {"name": "SC7", "classes": ["SC7"], "unit": "contract kW", "decimals": 2, "factor": "0.5"}
TWO = [group("SC1"), group("SC3", unit="kW", decimals=3)]
ONE = [group("All classes", "SC1", "SC3")]
DEPOSIT = {"interest_series": "Deposit rate"}
# Every allocator is 75 to 25. So one part gives $9,000 and $3,000 a month, or $6,000 each at one rate.
ONE_PART, ONE_RATE = ("0.009", "0.003"), ("0.006", "0.006")
# By rule: its type, starting point, what the analyst changes, the rates of SC1 and SC3, and the file-by date.
RULES = {
    "40.3": ("VDER", "monthly-arrears", {}, ("0.018", "0.006"), "06-26"),
    "41": ("SBC", "itemized", {}, ("0.012", "0.012"), "06-16"),
    "42": (
        "MFC",
        "by-group",
        {"parts": [part("A", group="SC1"), part("B", group="SC3")]},
        ("0.012",) * 2,
        "06-26",
    ),
    "43": ("TRA", "monthly-capped", {"cap": Decimal(8000)}, ("0.006", "0.002"), "06-26"),
    "45": ("NWA", "spread", {"notice_days": 3, "tax_percent": Decimal(26)}, ONE_PART, "06-26"),
    "46.2": ("LTC", "monthly-forecast", {}, ONE_RATE, "06-26"),
    "46.5": ("CES", "one-rate", {}, ONE_RATE, "06-16"),
    "46.6": ("CESD", "one-rate", {}, ONE_RATE, "06-16"),
    "49": ("EAM", "awards", {}, ("0.027", "0.009"), "06-16"),
    "50": ("RSS", "allocated", DEPOSIT | {"notice_basis": "business"}, ONE_PART, "06-09"),
    "52": ("EVMR", "spread", {"tax_percent": Decimal(26)}, ONE_PART, "06-16"),
    "56": ("ESS", "allocated", {"notice_days": 3}, ONE_PART, "06-26"),
    "59": ("AMP", "standby", {"groups": [TWO[0], TWO[1] | {"derived": [STANDBY]}]}, ONE_PART, "06-26"),
    "64": ("DLM", "allocated", DEPOSIT | {"notice_days": 3}, ONE_PART, "06-26"),
    "67": ("RAM", "limited", {"threshold": Decimal(1000), "cap": Decimal(120_000)}, ONE_PART, "06-01"),
    "69": ("EE", "allocated", {}, ONE_PART, "06-16"),
    "71.9": ("SFA", "per-customer", {}, ("-0.01", "-0.01"), "06-16"),
    "72": ("REACH", "per-customer", {}, ("-0.01", "-0.01"), "06-16"),
    "73": ("PLAN", "allocated", {}, ONE_PART, "06-16"),
}


def set_up(desk, series, shape, changes):
    preset = PRESETS[shape]
    groups = [ONE[0] | preset.one_rate] if preset.one_rate else TWO
    terms = {"notice_days": 15, "parts": msgspec.to_builtins(preset.parts), "groups": groups}
    terms |= preset.terms | changes
    kinds = {each["kind"] for each in terms["parts"]}
    months = 10 if shape == "limited" else terms.get("repeats_months", 12)
    begins = "2026-05" if "lagged" in kinds else JULY
    charge = desk.set_up(series, JULY, begins=begins, charge={"first_months": months}, **terms)
    last, sign = iso_month(add_months(day(JULY), months - 1)), -1 if shape == "per-customer" else 1
    desk.monthly(charge, "forecast", JULY, last, {"SC1": 1_000_000, "SC3": 1_000_000})
    costs = {each["name"]: 12_000 for each in terms["parts"]}
    if "lagged" in kinds:
        desk.monthly(charge, "costs", begins, begins, costs)
    elif "forecast" in kinds:
        desk.monthly(charge, "cost_forecast", JULY, last, costs)
    for name in costs if "fixed" in kinds else ():
        spread = 180 if shape == "spread" else months
        desk.approve_sum(charge, sign * 12_000 * spread, JULY, spread, name)
    return charge


def test_twenty_rules_are_set_up_with_no_code_and_filed(desk):
    desk.clock("2026-05-28")
    for name in {each.allocator for preset in PRESETS.values() for each in preset.parts} - {""}:
        desk.allocator(name, SC1=75, SC3=25)
    for name in ("Cost of capital", "Customer capital rate", "Deposit rate"):
        desk.interest(name, "0.0001", "2026-01")
    for series, shape, changes, *_ in RULES.values():
        set_up(desk, series, shape, changes)
    gathered = ["NWA", "EAM", "RAM"]
    desk.set_up("ODS", JULY, charge={"is_total": True}, gathers=gathered, **PRESETS["total"].terms)
    due = [each.subject.pk for each in charges_due(day(JULY))]
    start_together(by=desk.analyst, schedule=desk.schedule, effective=day(JULY), subjects=due)
    work_through_queue()
    filing = filed(Filing.objects.get(), desk.analyst, desk.manager)
    statements = {each.series: each for each in filing.documents.all()}
    assert len(statements) == 20
    for rule, (series, *_, rates, file_by) in (RULES | {"68": ("ODS", ("0.045", "0.015"), "06-26")}).items():
        billed = {name: rate for (_, name, _), rate in desk.billed(JULY, series).items()}
        assert (billed["SC1"], billed["SC3"]) == tuple(map(Decimal, rates)), rule
        assert statements[series].basis.run.file_by(Calendar()) == day(f"2026-{file_by}"), rule
    assert not {series for series, _, _ in desk.billed(JULY)} & set(gathered)
    printed = {x.document.series: x.file for x in Review.objects.get().files.all() if x.document}
    assert "SC7" in pdf_text(printed["AMP"].read())
    assert verify().problems == []


def test_rule_57_is_an_rdm_from_its_preset(desk):
    desk.clock("2027-01-20")
    office = Office(desk.schedule, desk.analyst, percent=0, **mechanisms.PRESETS["by_group"].values)
    year = office.open_year(2026)
    year.effective = day("2027-02")
    office.save(year)
    office.bill("2026-01", "2026-12", 990)
    desk.file(office.run(year))
    assert desk.billed("2027-02") == {("RDM", "SC1", "kWh"): Decimal("0.001")}  # $120 over 120,000 kWh
