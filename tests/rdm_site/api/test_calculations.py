"""Cost reconciliations, journal entries and retries."""

from rdm_site.api.v1.urls import openapi
from tests.calculations.books import months
from tests.rdm_site.api import journeys


def monthly(first, last, **cells):
    return [{"month": month, **cells} for month in months(first, last)]


def test_a_gas_cost_is_reconciled(as_analyst, schedule, clock):
    clock("2024-10-01")
    period = journeys.add_cost_period(as_analyst, schedule.pk)
    as_analyst.load(period["charge"], "owed", monthly("2024-07", "2024-08", component="Cost", amount="1000"))
    as_analyst.load(period["charge"], "recovered", monthly("2024-07", "2024-08", amount="950"))
    as_analyst.load(period["charge"], "forecast", monthly("2025-01", "2025-01", quantity="10000"))
    run = as_analyst.finish(as_analyst.post(f"cost-periods/{period['id']}/calculate/"))["run"]
    result = as_analyst.get(f"runs/{run}/result/")["recovery"]
    assert (result["balance"], result["rate"]) == ("100.00", "0.010000")


def test_a_retry_gives_the_same_job_until_something_changes(as_analyst, schedule, clock):
    clock("2025-01-15")
    charge, year = journeys.open_books(as_analyst, schedule.pk)
    as_analyst.load(charge, "billed", journeys.billed("2024-01", "2024-12", "900"))
    first = as_analyst.post(f"rate-years/{year}/reconcile/")
    assert as_analyst.post(f"rate-years/{year}/reconcile/")["id"] == first["id"]
    run = as_analyst.finish(first)["run"]
    assert as_analyst.post(f"rate-years/{year}/reconcile/")["run"] == run
    as_analyst.load(charge, "billed", journeys.billed("2024-12", "2024-12", "950"))
    assert as_analyst.finish(as_analyst.post(f"rate-years/{year}/reconcile/"))["run"] != run


def test_journal_entries_are_read_without_being_exported_and_exported_once(as_analyst, schedule, clock):
    clock("2025-01-15")
    charge, _ = journeys.open_books(as_analyst, schedule.pk)
    as_analyst.load(charge, "billed", journeys.billed("2024-01", "2024-01", "900"))
    due = as_analyst.get("journal-entries/due/", charge=charge)
    assert (due["months"], due["lines"][0]["debit"], due["lines"][1]["credit"]) == (
        ["2024-01"],
        "100.00",
        "100.00",
    )
    [entry] = as_analyst.post("journal-entries/export/", charge=charge, through_month="2024-01")["entries"]
    assert entry["lines"] == due["lines"]
    as_analyst.post("journal-entries/export/", charge=charge, through_month="2024-01", status=422)


def test_each_operation_names_its_role():
    paths = openapi()["paths"]
    assert paths["/api/v1/rate-years/{id}/reconcile/"]["post"]["x-roles"] == ["analyst"]
    assert paths["/api/v1/runs/{id}/sign-off/"]["post"]["description"].endswith(
        "Needs the analyst or manager role."
    )
    assert paths["/api/v1/runs/"]["get"]["x-roles"] == []
