"""A surcharge from set-up to billing, through the API alone."""

from filings.notice.periods import MOST_NOTICE_DAYS

TERMS = {
    "title": "Storm Surcharge",
    "authority": "Rule 67",
    "interest_series": "Cost of capital",
    "parts": [{"name": "Storms", "kind": "fixed", "allocator": "Lines"}],
    "groups": [
        {"name": "Homes", "service_classes": ["SC1"], "unit": "kWh", "decimals": 6, "opening_balance": "600"},
        {"name": "Shops", "service_classes": ["SC2"], "unit": "kW", "decimals": 2},
    ],
}


def set_up(program, schedule, status=201, **changes):
    dates = {"first_effective": "2026-01-01", "first_month": "2026-01"}
    facts = {"schedule": schedule.pk, "name": "Storms", "statement_type": "RAM", **dates}
    return program.post("surcharges/", status=status, terms=TERMS | changes, **facts)


def test_a_surcharge_is_set_up_calculated_and_filed(as_analyst, as_manager, schedule, clock):
    clock("2025-12-01")
    charge = set_up(as_analyst, schedule)["id"]
    due = as_analyst.get(f"surcharges/{charge}/next-statement/")
    assert (due["dates"]["last_month"], due["problems"][0]) == (
        "2026-12",
        "The allocator Lines has no percents yet.",
    )
    dated = {"company": schedule.company_id, "effective": "2025-01-01", "evidence": "An invented study"}
    as_analyst.post("allocators/", name="Lines", percents={"SC1": "75", "SC2": "25"}, **dated)
    as_analyst.post("interest-rates/", name="Cost of capital", percent="7.1", **dated)
    sum_of = {"part": "Storms", "amount": "120000", "first_month": "2026-01", "months": 12}
    as_analyst.post("approved-sums/", charge=charge, authority="An invented order", **sum_of)
    sales = {"SC1": "1000000", "SC2": "5000"}.items()
    rows = [{"month": f"2026-{n:02}", "class": x, "quantity": q} for n in range(1, 13) for x, q in sales]
    as_analyst.load(charge, "forecast", rows)

    run = as_analyst.finish(as_analyst.post(f"surcharges/{charge}/calculate/"))["run"]
    [own] = as_analyst.get(f"runs/{run}/result/")["surcharge"]["charges"]
    assert [(x["amount"], x["rate"]) for x in own["groups"]] == [
        ("90600.00", "0.007550"),
        ("30000.00", "0.50"),
    ]
    as_analyst.file(as_analyst.post(f"runs/{run}/draft-statement/")["id"], as_manager, "2025-12-01")
    assert as_analyst.get(f"surcharges/{charge}/next-statement/")["dates"]["effective"] == "2027-01-01"


def test_terms_that_are_read_can_be_sent_back_changed(as_analyst, schedule):
    set_up(as_analyst, schedule)
    [terms] = as_analyst.all("surcharge-terms/")
    changed = as_analyst.patch(f"surcharge-terms/{terms['id']}/", **terms | {"cap": "5000000"})
    assert changed == terms | {"cap": "5000000", "edition": terms["edition"] + 1}


def test_the_limits_are_those_of_the_form_and_the_case_folder(as_analyst, schedule):
    [problem] = set_up(as_analyst, schedule, 400, notice_days=MOST_NOTICE_DAYS + 1)["problems"]
    assert problem["field"] == "terms.notice_days"
    assert as_analyst.all("surcharges/") == []
