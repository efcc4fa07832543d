"""An invented utility, set up through the API alone."""

from tests.calculations.books import months
from tests.filings.reading import samples
from tests.rdm_site.api.clients import file

TERMS = {
    "effective": "2020-01-01",
    "leaf": "12",
    "revision": 3,
    "counted_components": ["energy_charge"],
    "excluded_components": ["sbc"],
    "annual_month": 3,
    "interest_balance": "opening",
    "interim_rule": "amount",
    "interim_amounts": ["500"],
    "amount_duty": "decision",
    "groups": [{"name": "SC 1", "service_classes": ["SC1"], "typical_usage": "600"}],
}
PURCHASES = [{"supplier": "North", "item": "commodity", "quantity": "1000", "rate": "4.00"}]


def monthly(first, last, **cells):
    return [{"month": month, "class": "SC1", **cells} for month in months(first, last)]


def billed(first, last, amount):
    return monthly(first, last, component="energy_charge", amount=amount)


def add_schedule(api, number="19", service="Electricity"):
    officer = {"officer_title": "Vice President, Rates", "place": "Example, New York"}
    company = api.post("companies/", name=f"Example {service} Corporation", **officer)
    return api.post("schedules/", company=company["id"], psc_number=number, service=service)["id"]


def open_books(api, schedule):
    """2024, with a target of $1,000 and a forecast of 10,000 kWh a month, and no interest."""
    mechanism = api.post("mechanisms/", schedule=schedule, name="Electric RDM")["id"]
    api.post("mechanism-terms/", mechanism=mechanism, **TERMS)
    span = {"first_month": "2024-01", "last_month": "2024-12", "annual_effective": "2025-03-01"}
    year = api.post("rate-years/", mechanism=mechanism, **span)["id"]
    api.load(mechanism, "targets", monthly("2024-01", "2024-12", target="1000"))
    api.load(mechanism, "forecast", monthly("2024-01", "2026-02", quantity="10000"))
    api.load(mechanism, "interest", [{"effective": f"{year}-01-01", "percent": "0"} for year in (2024, 2025)])
    return mechanism, year


def statement(kind, effective, rate, unit="kWh"):
    rates = [{"line": "Homes", "service_classes": ["SC1"], "unit": unit, "rate": rate}]
    return {
        "statement_type": kind,
        "title": f"{kind} Statement",
        "initial_effective": effective,
        "rates": rates,
    }


def add_gas_supply(api):
    schedule = add_schedule(api, "16", "Gas")
    charge = api.post("gas-supply-charges/", schedule=schedule, name="GSC", service_classes=["SC1"])["id"]
    api.post("gas-supply-terms/", charge=charge, effective="2020-01-01", evidence="An invented order")
    return schedule, charge


def gas_inputs(month, **changes):
    dates = {"effective": f"{month}-01", "determined_on": "2025-01-10", "forecast_first_month": month}
    return dates | {"purchases": PURCHASES, "figures": {"delivered_dth": "1000"}} | changes


def import_leaf(api):
    """Leaf 41.10, Revision 3, in force from March 1, 2019."""
    text = f"{samples.HEADER}{samples.BODY}\n{samples.ISSUER}"
    batch = api.attach("imports/", files=[file("leaf.txt", text), file("cover.txt", "A cover sheet")])
    api.finish({"id": batch["job"]})
    api.finish(api.post(f"imports/{batch['id']}/confirm/"))
    return batch["id"], api.all("documents/", leaf="41.10")[0]


def add_cost_period(api, schedule):
    """July and August 2024, with a rate for January 2025."""
    facts = {"name": "Gas cost", "reconciles": "gas_cost", "components": ["Cost"]}
    charge = api.post("cost-reconciliations/", schedule=schedule, **facts)["id"]
    dates = {
        "first_month": "2024-07",
        "last_month": "2024-08",
        "effective": "2025-01-01",
        "last_day": "2025-01-31",
    }
    return api.post("cost-periods/", charge=charge, authority="Rule 4", notice_days=3, unit="therm", **dates)


def fill(api, approver):
    """Something in every list. Today must be January 15, 2025."""
    schedule = add_schedule(api)
    mechanism, year = open_books(api, schedule)
    api.load(mechanism, "billed", billed("2024-01", "2024-06", "900"))
    api.finish(api.post(f"rate-years/{year}/reconcile/"))
    api.load(mechanism, "billed", billed("2024-07", "2024-12", "900"))
    own = {"mechanism": mechanism, "service_class": "SC1"}
    api.post("adjustments/", month="2024-02", kind="outage_credit", amount="5", reason="A storm", **own)
    move = {
        "customer": "A mill",
        "direction": "migration_out",
        "first_month": "2024-12",
        "last_month": "2024-12",
    }
    api.post("migration-sales/", migration=api.post("migrations/", **move, **own)["id"], month="2024-12")
    api.post("modification-tests/", rate_year=year, applies=False)
    opening = api.post("opening-balances/", rate_year=year, amounts={"SC 1": "10"}, evidence="The ledger")
    approver.post(f"opening-balances/{opening['id']}/approve/")
    run = api.finish(api.post(f"rate-years/{year}/reconcile/"))["run"]
    filing = api.post(f"runs/{run}/draft-statement/")["id"]
    api.post("filing-comments/", filing=filing, text="Tied out.")
    api.file(filing, approver, "2025-01-15")
    old = {"effective": "2023-03-01", "last_month": "2023-12", "rates": {"SC 1": "0.001"}}
    api.post("recorded-rates/", mechanism=mechanism, evidence="A statement", **old)
    api.post(
        "draft-statements/", schedule=schedule, notice_days=3, content=statement("SBC", "2025-06-01", "0.01")
    )
    gas, charge = add_gas_supply(api)
    content = statement("GSC", "2025-01-01", "0.5", "therm")
    api.post("past-statements/", schedule=gas, statement_number=1, evidence="The file", content=content)
    api.post("gas-worksheets/", charge=charge, month="2025-02", inputs=gas_inputs("2025-02"))
    api.finish(api.post(f"gas-supply-charges/{charge}/calculate/", month="2025-02"))
    terms = {"title": "Storms", "authority": "Rule 67", "parts": [{"name": "Storms", "kind": "fixed"}]}
    terms["groups"] = [{"name": "Homes", "service_classes": ["SC1"], "unit": "kWh", "decimals": 6}]
    dates = {"first_effective": "2025-07-01", "first_month": "2025-07"}
    storms = api.post(
        "surcharges/", schedule=schedule, name="Storms", statement_type="RAM", terms=terms, **dates
    )
    instalments = {"part": "Storms", "amount": "1200", "first_month": "2025-07", "months": 12}
    api.post("approved-sums/", charge=storms["id"], authority="An order", **instalments)
    company = api.get(f"schedules/{schedule}/")["company"]
    dated = {"company": company, "name": "Usual", "effective": "2025-01-01", "evidence": "A study"}
    api.post("allocators/", percents={"SC1": "100"}, **dated)
    api.post("interest-rates/", percent="7.1", **dated)
    api.post("journal-entries/export/", charge=mechanism, through_month="2024-01")
    add_cost_period(api, gas)
    api.post("draft-leaves/revise/", base=import_leaf(api)[1]["id"])
