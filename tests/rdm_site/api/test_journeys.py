"""The work of the rates department, done through the API alone."""

import hashlib
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest
from django.core.management import call_command

from tests.helpers import pdf_text
from tests.rdm_site.api import journeys
from tests.rdm_site.api.clients import Program, causes, file
from tests.rdm_site.api.journeys import billed, statement


@pytest.fixture(autouse=True)
def _mid_january(clock):
    clock("2025-01-15")


def test_a_year_goes_from_billing_to_the_rates_in_effect(as_analyst, as_manager):
    api, schedule = as_analyst, journeys.add_schedule(as_analyst)
    mechanism, year = journeys.open_books(api, schedule)

    # Six months at $100 under target pass the $500 trigger in May.
    extract = "Month;Class;Component;Amount\n" + "".join(
        f"{n}/2024;sc 1;Energy Charge;900,00\n" for n in range(1, 7)
    )
    upload = api.attach(
        "uploads/from-file/", charge=mechanism, table="billed", file=file("june.csv", extract)
    )
    assert upload["preview"]["total"] == {"uploaded": "5400.00", "replaced": None, "difference": None}
    api.post(f"uploads/{upload['id']}/confirm/")
    assert api.get(f"uploads/{upload['id']}/file/") == extract.encode()
    to_date = api.finish(api.post(f"rate-years/{year}/reconcile/"))["run"]
    [trigger] = api.all("triggers/", mechanism=mechanism)
    assert (trigger["month"], trigger["awaits_decision"]) == ("2024-05", True)
    decision = {"will_file": False, "reason": "The year is nearly over."}
    api.post(f"triggers/{trigger['id']}/decide/", status=403, **decision)
    assert as_manager.post(f"triggers/{trigger['id']}/decide/", **decision)["decided_by"] == "manager"

    # $1,200 of variance, less $60 of outage credits, plus $300 brought forward, over 120,000 kWh.
    api.load(mechanism, "billed", billed("2024-07", "2024-12", "900"))
    assert api.get(f"runs/{to_date}/result/")["rates"] == []
    credit = {"month": "2024-02", "service_class": "SC1", "kind": "outage_credit", "reason": "A storm"}
    api.post("adjustments/", mechanism=mechanism, amount="60", **credit)
    opening = api.post("opening-balances/", rate_year=year, amounts={"SC 1": "300"}, evidence="The ledger")
    assert as_manager.post(f"opening-balances/{opening['id']}/approve/")["status"] == "approved"
    run = api.finish(api.post(f"rate-years/{year}/reconcile/", status=202))["run"]
    [group] = api.get(f"runs/{run}/result/")["rdm"]["groups"]
    assert (group["variance"], group["amount"], group["rate"]) == ("1140.00", "1440.00", "0.012000")
    [ledger] = api.all(f"runs/{run}/ledger/")
    assert [month["balance"] for month in ledger["months"][:3]] == ["400.00", "440.00", "540.00"]
    assert api.get(f"runs/{run}/explanation/", figure="0/rate")["value"] == "0.012000"
    api.get(f"runs/{run}/explanation/", figure="9/rate", status=404)
    assert openpyxl.load_workbook(BytesIO(api.get(f"runs/{run}/workpaper/"))).sheetnames
    assert f"run-{run}/billed.csv" in ZipFile(BytesIO(api.get(f"runs/{run}/case-folder/"))).namelist()
    assert [each["id"] for each in api.all("runs/", rate_year=year, kind="annual")] == [run]

    filing = api.post(f"runs/{run}/draft-statement/", status=201)
    at = f"filings/{filing['id']}/"
    assert (filing["title"], filing["file_by"]) == ("RDM Statement No. 1", "2025-01-30")
    assert "File RDM Statement No. 1" in [duty["title"] for duty in api.all("duties/", mine="true")]
    api.patch(at, edition=filing["edition"], explanation="The annual adjustment.")
    assert "Someone else" in causes(api.patch(at, edition=filing["edition"], title="Stale", status=422))
    api.clear(filing["id"])
    first = api.post(f"{at}send-for-review/")["review"]["digest"]
    assert as_manager.post(f"{at}return/", digest=first, comment="Cite the leaf.")["status"] == "returned"
    [comment] = api.all("filing-comments/", filing=filing["id"])
    assert api.post(f"filing-comments/{comment['id']}/resolve/")["resolved_by"] == "analyst"
    api.patch(at, edition=api.get(at)["edition"], explanation="Under Leaf 12.")
    review = api.post(f"{at}send-for-review/")["review"]
    api.post(f"{at}approve/", digest=review["digest"], status=403)
    assert "has changed" in causes(as_manager.post(f"{at}approve/", digest=first, status=422))
    assert as_manager.post(f"{at}approve/", digest=review["digest"])["status"] == "approved"

    # Approved is not released: nothing clean can be had by any route.
    [document] = filing["documents"]
    assert "DRAFT" in pdf_text(api.get(f"{at}files/0/"))
    assert "DRAFT" in pdf_text(api.get(f"documents/{document}/pdf/"))
    api.get(f"{at}package/", status=422)
    api.get(f"{at}evidence/", status=422)
    api.post(f"{at}release/")
    package = ZipFile(BytesIO(api.get(f"{at}package/")))
    assert len(review["files"]) == len(api.all(f"{at}files/")) == 3
    for frozen in review["files"]:
        assert hashlib.sha256(package.read(frozen["name"])).hexdigest() == frozen["sha256"]
    assert "DRAFT" not in pdf_text(api.get(f"{at}files/0/"))
    assert any(
        name.endswith("workpaper.xlsx") for name in ZipFile(BytesIO(api.get(f"{at}evidence/"))).namelist()
    )

    in_effect = f"schedules/{schedule}/rates-in-effect/"
    assert api.get(in_effect, on="2025-03-01")["rates"] == []
    api.post(f"{at}record-filed/", filed_on="2025-01-15", submission_id="7654321")
    assert api.post(f"{at}record-outcome/", kind="accepted", date="2025-01-15")["status"] == "accepted"
    [rate] = api.get(in_effect, first_day="2025-01-01", last_day="2025-12-31", service_class="SC1")["rates"]
    assert (rate["rate"], rate["first_day"], rate["last_day"]) == ("0.012000", "2025-03-01", "2026-02-28")
    assert api.get(in_effect, on="2025-02-28")["rates"] == []
    assert b"RDM,1,SC1,SC 1,kWh,0.012000,2025-03-01" in api.get(f"{in_effect}csv/", on="2025-03-01")

    assert [each["version"] for each in api.all(f"{at}reviews/")] == [1, 2]
    assert [each["id"] for each in api.all("filings/", status="accepted", search="7654321")] == [filing["id"]]
    steps = [(event["action"], event["by"]) for event in api.all(f"{at}history/")]
    assert steps[-4:] == [
        ("filing.approved", "manager"),
        ("filing.released", "analyst"),
        ("filing.filed", "analyst"),
        ("filing.accepted", "analyst"),
    ]
    [filed] = api.all("audit-events/", search="7654321", by="analyst", first_day="2025-01-15")
    assert api.all("audit-events/", after=filed["number"])[0]["previous_hash"] == filed["hash"]
    call_command("verify")


def test_an_imported_leaf_is_revised_filed_and_compared(as_analyst, as_manager):
    api = as_analyst
    batch, old = journeys.import_leaf(api)
    assert {page["file"]: page["outcome"] for page in api.all(f"imports/{batch}/pages/")} == {
        "leaf.txt": "new",
        "cover.txt": "held",
    }
    assert [api.get(f"imports/{batch}/")[key] for key in ("page_count", "held_count", "stored_count")] == [
        2,
        1,
        1,
    ]

    new = api.post("draft-leaves/revise/", base=old["id"], initial_effective="2025-04-01")
    text = new["text"].replace("set out", "printed")
    api.patch(f"draft-leaves/{new['id']}/", edition=new["edition"], text=text)
    spans = [
        s for line in api.get(f"documents/{new['id']}/redline/")["lines"] for c in line["cells"] for s in c
    ]
    changes = {span["change"]: span["text"].strip() for span in spans if span["change"] != "unchanged"}
    assert changes == {"deleted": "set out", "inserted": "printed"}
    assert "DRAFT" in pdf_text(api.get(f"documents/{new['id']}/redline/pdf/"))

    schedule, at = old["schedule"], f"schedules/{old['schedule']}/"
    filing = api.post(
        "filings/", schedule=schedule, title="Wording", effective="2025-04-01", documents=[new["id"]]
    )
    extra = api.post("draft-leaves/insert/", schedule=schedule, leaf="41.11")["id"]
    assert len(api.post(f"filings/{filing['id']}/add-drafts/", documents=[extra])["documents"]) == 2
    assert api.post(f"draft-leaves/{extra}/take-out-of-filing/")["filing"] is None
    assert api.post(f"draft-leaves/{extra}/discard/")["state"] == "abandoned"
    effects = {"rates_unchanged": True, "changes": [{"change": "Wording.", "reason": "Clarity."}]}
    edition = api.get(f"filings/{filing['id']}/")["edition"]
    api.send("PUT", f"filings/{filing['id']}/effects/", effects | {"edition": edition})
    api.file(filing["id"], as_manager, "2025-01-15")

    assert [each["number"] for each in api.all(f"{at}in-force/", on="2025-03-31")] == [3]
    assert [each["number"] for each in api.all(f"{at}in-force/", on="2025-04-01")] == [4]
    history = [each["document"] for each in api.get(f"{at}history/", leaf="41.10")["entries"]]
    assert [(each["in_force_from"], each["ended_on"]) for each in history] == [
        ("2025-04-01", None),
        ("2019-03-01", "2025-04-01"),
    ]
    [change] = api.all(f"{at}changes/", since="2025-01-01", on="2025-12-31")
    assert (change["before"][0]["id"], change["after"][0]["id"]) == (old["id"], new["id"])
    [hit] = api.all("documents/search/", words="printed")
    assert (hit["document"]["id"], "is printed on" in hit["excerpt"]) == (new["id"], True)
    assert "is printed on" in pdf_text(api.get(f"{at}book/", on="2025-04-01"))
    assert "is set out on" in pdf_text(api.get(f"{at}book/"))


def test_a_gas_month_is_filed_and_a_bill_is_prorated(as_analyst, as_manager):
    api = as_analyst
    schedule, charge = journeys.add_gas_supply(api)
    january = statement("GSC", "2025-01-01", "0.500000", "therm")
    past = api.post(
        "past-statements/", schedule=schedule, statement_number=1, evidence="A copy", content=january
    )
    as_manager.post(f"past-statements/{past['id']}/approve/")

    # $4,000, less the customers' 85% of $100, over 10,000 therms.
    inputs = journeys.gas_inputs("2025-02", savings=[{"line": "off_system_sales", "amount": "100"}])
    for _ in range(2):
        assert api.post("gas-worksheets/", charge=charge, month="2025-02", inputs=inputs)["version"] == 1
    run = api.finish(api.post(f"gas-supply-charges/{charge}/calculate/", month="2025-02"))["run"]
    result = api.get(f"runs/{run}/result/")
    assert (result["gsc"]["total_cost"], result["rates"][0]["rate"]) == ("3915.00", "0.391500")
    assert api.get(f"runs/{run}/explanation/", figure="charge")["value"] == "0.391500"
    api.file(api.post(f"runs/{run}/draft-statement/")["id"], as_manager, "2025-01-15")

    columns = [each["name"] for each in api.all(f"charges/{charge}/tables/")[0]["columns"]]
    days = [("2025-01-31", "30"), ("2025-02-01", "10")]
    api.load(charge, "degree_days", [dict(zip(columns, day, strict=True)) for day in days])
    at, bill = (
        f"gas-supply-charges/{charge}/proration/",
        {"previous_reading": "2025-01-30", "reading": "2025-02-01"},
    )
    heating = api.get(at, load="heating", **bill)
    assert (heating["rate"], heating["weighted_by"]) == ("0.472875", "degree_days")
    assert [each["percent"] for each in heating["weights"]] == ["75.00", "25.00"]
    assert api.get(at, load="non_heating", **bill)["rate"] == "0.445750"
    assert "missing" in causes(api.get(at, load="heating", status=422, **bill | {"reading": "2025-02-02"}))


def test_a_typed_statement_is_moved_rejected_refiled_and_abandoned(as_analyst, as_manager, schedule):
    api, content = as_analyst, statement("SBC", "2025-03-01", "0.0100")
    draft = api.post("draft-statements/", schedule=schedule.pk, notice_days=3, content=content)
    rates = [content["rates"][0] | {"rate": "0.0200"}]
    draft = api.send(
        "PUT", f"draft-statements/{draft['id']}/rates/", {"edition": draft["edition"], "rates": rates}
    )
    assert (
        api.patch(f"draft-statements/{draft['id']}/", edition=draft["edition"], text="A note.")["text"]
        == "A note."
    )
    api.post(f"filings/{draft['filing']}/move/", effective="2025-04-01")
    [rate] = api.get(f"documents/{draft['id']}/")["rates"]
    assert (rate["rate"], rate["first_day"]) == ("0.0200", "2025-04-01")
    api.file(draft["filing"], as_manager, "2025-01-15")
    api.patch(
        f"draft-statements/{draft['id']}/",
        edition=api.get(f"documents/{draft['id']}/")["edition"],
        text="Late.",
        status=422,
    )
    api.post(
        f"filings/{draft['filing']}/record-outcome/", kind="rejected", date="2025-01-15", reason="Format."
    )
    again = api.post(f"filings/{draft['filing']}/refile/")
    assert (again["title"], again["refiles"]) == ("SBC Statement No. 2", draft["filing"])
    assert api.post(f"filings/{again['id']}/abandon/", reason="Not needed.")["status"] == "abandoned"


def test_nobody_approves_what_they_prepared(person, schedule):
    api, content = Program(person("both", "analyst", "manager")), statement("SBC", "2025-03-01", "0.01")
    person("other", "manager")
    filing = api.post("draft-statements/", schedule=schedule.pk, notice_days=3, content=content)["filing"]
    api.clear(filing)
    digest = api.post(f"filings/{filing}/send-for-review/")["review"]["digest"]
    api.post(f"filings/{filing}/approve/", digest=digest, status=422)
    assert api.get(f"filings/{filing}/")["status"] == "in_review"


def test_terms_start_from_any_preset_and_are_corrected_from_what_was_read(as_analyst, schedule):
    for preset in as_analyst.all("mechanism-presets/"):
        mechanism = as_analyst.post("mechanisms/", schedule=schedule.pk, name=preset["key"])["id"]
        terms = as_analyst.post(
            "mechanism-terms/", mechanism=mechanism, preset=preset["key"], annual_notice_days=45
        )
        assert terms == terms | preset["terms"] | {"groups": preset["groups"], "annual_notice_days": 45}
        corrected = as_analyst.post("mechanism-terms/", **terms | {"replaces": terms["id"], "revision": 99})
        assert as_analyst.get(f"mechanism-terms/{terms['id']}/")["replaced_by"] == corrected["id"]


def test_runs_warn_of_another_companys_trigger_until_it_is_confirmed(as_analyst, schedule, clock):
    clock("2024-07-10")
    api = as_analyst
    mechanism, year = journeys.open_books(api, schedule.pk)
    api.load(mechanism, "billed", journeys.billed("2024-01", "2024-06", "900"))
    (own,) = api.all("mechanism-terms/")

    def warnings_under(**terms):
        terms = api.post("mechanism-terms/", **terms)
        run = api.finish(api.post(f"rate-years/{year}/interim/", effective="2024-08-01"))["run"]
        return terms, [
            x["message"] for x in api.get(f"runs/{run}/")["findings"] if x["code"] == "terms.borrowed"
        ]

    kept = {key: own[key] for key in ("mechanism", "effective", "leaf", "groups", "counted_components")}
    terms, (warning,) = warnings_under(**kept, preset="electric", replaces=own["id"])
    assert warning.startswith("The trigger's percent and trigger's amounts came from a preset")
    assert warnings_under(**terms | {"replaces": terms["id"]})[1] == []


def test_an_interim_is_run_and_recorded_rates_wait_for_a_manager(as_analyst, as_manager, schedule, clock):
    clock("2024-07-10")
    api = as_analyst
    mechanism, year = journeys.open_books(api, schedule.pk)
    refused = api.finish(api.post(f"rate-years/{year}/interim/", effective="2024-08-01"))
    assert (refused["status"], refused["run"], bool(causes(refused))) == ("failed", None, True)
    api.load(mechanism, "billed", journeys.billed("2024-01", "2024-06", "900"))
    run = api.finish(api.post(f"rate-years/{year}/interim/", effective="2024-08-01"))["run"]
    assert api.get(f"runs/{run}/")["kind"] == "interim"

    facts = {"statement_number": 7, "effective": "2023-03-01", "last_month": "2023-12", "evidence": "A copy"}
    wrong, right = (
        api.post("recorded-rates/", mechanism=mechanism, rates={"SC 1": rate}, **facts)["id"]
        for rate in ("0.0015", "-0.001500")
    )
    at = f"schedules/{schedule.pk}/rates-in-effect/"
    assert as_manager.post(f"recorded-rates/{wrong}/decline/", comment="A credit.")["status"] == "declined"
    assert api.get(at, on="2023-06-01")["rates"] == []
    as_manager.post(f"recorded-rates/{right}/approve/")
    assert [each["rate"] for each in api.get(at, on="2023-06-01")["rates"]] == ["-0.001500"]
    api.post(f"recorded-rates/{right}/withdraw/", reason="A slip.", status=422)
    as_manager.post(f"recorded-rates/{right}/withdraw/", reason="A slip.")
    assert api.get(at, on="2023-06-01")["rates"] == []
