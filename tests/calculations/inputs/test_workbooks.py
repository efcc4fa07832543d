from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import Workbook

from calculations.inputs.models import InputRow, Upload
from calculations.inputs.services import withdraw_upload
from filings.audit.models import Event

HEAD = ["Service Class", date(2024, 1, 1), date(2024, 2, 1)]
HOMES = "SC 1 - Residential"
ACTUALS = [HEAD, [HOMES, 990, 1010]]
FORECAST = [["Service Class", "Unit", *HEAD[1:]], [HOMES, "kWh", 11_000, 12_000]]


def book(**sheets):
    workbook, file = Workbook(), BytesIO()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(file)
    return file.getvalue()


@pytest.fixture
def send(client, office):
    client.force_login(office.analyst)

    def post(content, answers=None, *, confirm=False):
        def once(data):
            url = reverse("upload_workbook", args=[office.mechanism.pk])
            return client.post(url, {"file": SimpleUploadedFile("book.xlsx", content), **data})

        page = once({})
        data = {"sha256": page.context["workbook"].packed.sha256, **(answers or {})}
        if answers:
            page = once(data)
        if confirm:
            return once(data | {"confirm": page.context["workbook"].seen if confirm is True else confirm})
        return page

    return post


def loaded(table):
    return [each.value for each in InputRow.objects.filter(upload__name="book.xlsx").current()[table]]


def test_every_sheet_is_guessed_and_nothing_is_stored_until_all_are_confirmed(send):
    content = book(Targets=[HEAD, [HOMES, 1000, 1001]], Actuals=ACTUALS, Forecast=FORECAST, Other=ACTUALS)
    before = Upload.objects.count(), Event.objects.filter(action__startswith="upload").count()
    page = send(content).text
    assert "<mark>990</mark>" in page
    assert "The sheet “Other” is left out." in page
    assert "Nothing was loaded" in send(content, confirm="another preview").text
    assert (Upload.objects.count(), Event.objects.filter(action__startswith="upload").count()) == before
    assert send(content, confirm=True).status_code == 302
    assert [loaded(x) for x in ("targets", "billed", "forecast")] == [
        [1000, 1001],
        [990, 1010],
        [11_000, 12_000],
    ]


def test_kwh_are_not_loaded_as_revenue(send):
    assert send(book(Sheet=FORECAST), {"0-table": "billed"}, confirm=True).status_code == 200
    assert loaded("billed") == []
    assert (
        "says “Forecast”, but it is read as billed"
        in send(book(Forecast=ACTUALS), {"0-table": "billed"}).text
    )


def test_two_sheets_cannot_give_the_same_figures(send):
    assert "also has billed revenue" in send(book(Actuals=ACTUALS, Billed=ACTUALS), confirm=True).text
    assert loaded("billed") == []


def test_a_billing_line_can_be_collections_and_a_class_left_out(send):
    rows = [
        ["Month", "Class", "Charge type", "Amount"],
        ["2024-01", "SC1", "energy_charge", 990],
        ["2024-01", "SC1", "Rider A", 7],
        ["2024-01", "SC1", "Rider B", 2],
        ["2024-01", "Lighting", "energy_charge", 50],
    ]
    content = book(Actuals=rows)
    assert "Say what to do with" in send(content, confirm=True).text
    answers = {f"0-component:Rider {x}": "(RDM collections)" for x in "AB"}
    send(content, answers | {"0-table": "billed", "0-class:Lighting": "(leave out)"}, confirm=True)
    assert (loaded("billed"), loaded("rdm_billed")) == ([990], [9])


def test_a_recipe_is_remembered_until_its_upload_is_withdrawn(send, office):
    answers = {"0-table": "billed", "0-class:Homes": "SC1", "0-scale": "1000"}
    send(book(Data=[HEAD, ["Homes", 1, 2]]), answers, confirm=True)
    later = book(Data=[[*HEAD, date(2024, 3, 1)], ["Homes", 1, 2, 3]])
    send(later, confirm=True)
    assert loaded("billed") == [1000, 2000, 3000]
    for upload in Upload.objects.filter(name="book.xlsx"):
        withdraw_upload(by=office.analyst, upload=upload, reason="Wrong class.")
    assert "Say what to do with “Homes”" in send(later, {"0-table": "billed"}).text
    assert "The sheet “Data” is left out." in send(later).text


def test_it_says_where_a_workbook_has_outgrown_its_recipe(send):
    answers = {"0-table": "billed", "0-cells": "A1:C3", "0-without": "2"}
    send(book(Actuals=[HEAD, ["Lighting", 5, 6], ACTUALS[1]]), answers, confirm=True)
    assert loaded("billed") == [990, 1010]
    page = send(book(Actuals=[[*HEAD, date(2024, 3, 1)], [HOMES, 990, 1010, 980]])).text
    assert "The range A1:C3 leaves out 1 figure: D2." in page
    assert "Row 2 was left out last time" in page


def test_a_range_does_not_hide_that_the_title_says_thousands(send):
    content = book(Actuals=[["Revenue in thousands of dollars"], [], *ACTUALS])
    send(content, {"0-table": "billed", "0-cells": "A3:C4"}, confirm=True)
    assert loaded("billed") in ([], [990_000, 1_010_000])


def test_tables_under_one_another_are_each_read_and_a_variance_is_not(send):
    rows = [
        *(["Targets"], HEAD, [HOMES, 1000, 1001], []),
        *(["Actual revenue"], *ACTUALS, []),
        *(["Revenue variance"], HEAD, [HOMES, 10, -9]),
    ]
    assert "The sheet “RDM, table 3 of 3” is left out." in send(book(RDM=rows)).text
    send(book(RDM=rows), confirm=True)
    assert (loaded("targets"), loaded("billed")) == ([1000, 1001], [990, 1010])


@pytest.mark.parametrize(
    ("title", "asks"), [("Forecast in thousands", "Choose its scale"), ("Forecast, MWh", "Give its unit")]
)
def test_what_the_first_title_says_is_not_lost_on_the_table_below(send, title, asks):
    later = ["Service Class", date(2025, 1, 1), date(2025, 2, 1)]
    rows = [[title], HEAD, [HOMES, 11, 12], [], later, [HOMES, 13, 14]]
    assert asks in send(book(Forecast=rows), confirm=True).text
    assert loaded("forecast") == []


def test_tables_side_by_side_are_pointed_to_and_remembered(send):
    content = book(Data=[[*HEAD, None, *HEAD], [HOMES, 1000, 1001, None, *ACTUALS[1]]])
    answers = {"0-table": "targets", "0-cells": "A1:C", "0.1-table": "billed", "0.1-cells": "E1:G"}
    assert "leaves out" not in send(content, answers).text
    send(content, answers, confirm=True)
    assert (loaded("targets"), loaded("billed")) == ([1000, 1001], [990, 1010])
    assert [each.recipe.table for each in send(content).context["workbook"].sheets] == ["targets", "billed"]


def test_a_preview_writes_nothing_and_ties_revenue_to_the_workbooks_own_targets(send):
    content = book(Targets=[HEAD, [HOMES, 1000, 1001]], Actuals=[HEAD, [HOMES, 3000, 1010]])
    with CaptureQueriesContext(connection) as queries:
        [_, actuals] = send(content).context["workbook"].sheets
    assert [each["sql"] for each in queries if not each["sql"].startswith("SELECT")] == []
    assert any("target" in caution for caution in actuals.previews[0][1].cautions)


def test_a_reconciliation_of_costs_takes_a_workbook_too(client, desk, analyst):
    recovery = desk.open_period("gas_cost", date(2025, 9, 1), ["Commodity", "Pipeline"]).recovery
    months = [date(2025, 1, 1), date(2025, 2, 1)]
    content = book(
        Costs=[["Cost type", *months], ["Commodity", 700, 800], ["Pipeline", 200, 210]],
        Sheet2=[["GSC revenue"], ["Month", "Amount"], *([month, 1000] for month in months)],
        Forecast=[["Month", "Therms"], [date(2026, 1, 1), 10_000]],
    )
    client.force_login(analyst)

    def post(**data):
        url = reverse("upload_workbook", args=[recovery.pk])
        return client.post(url, {"file": SimpleUploadedFile("book.xlsx", content), **data})

    page = post()
    assert "Last statement" not in page.text
    assert post(confirm=page.context["workbook"].seen).status_code == 302
    assert (sum(loaded("owed")), loaded("recovered"), loaded("forecast")) == (1910, [1000, 1000], [10_000])


def test_two_classes_are_never_suggested_as_one(send):
    content = book(Actuals=[*ACTUALS, ["SC 1 Seasonal", 5, 6]])
    assert "Say what to do with “SC 1 - Residential” and “SC 1 Seasonal”" in send(content).text


def test_spans_are_left_out_and_ranges_are_written_as_in_excel(send):
    rows = [
        [*HEAD, date(2024, 3, 1), date(2024, 4, 1)],
        [HOMES, 1, 2, 3, 4],
        ["A", 5, 5, 5, 5],
        ["B", 6, 6, 6, 6],
    ]
    send(
        book(Actuals=rows),
        {"0-table": "billed", "0-without": "3-4, D:E", "0-cells": "$A$1:$E$4"},
        confirm=True,
    )
    assert loaded("billed") == [1, 2]


def test_what_was_to_be_left_out_and_is_not_there_is_named(send):
    content = book(Actuals=ACTUALS)
    assert "so none was left out" in send(content, {"0-table": "billed", "0-without": "Lihgting"}).text
    assert "has no column RS" in send(content, {"0-table": "billed", "0-without": "RS"}).text


def test_a_cover_sheets_scale_has_to_be_answered(send):
    content = book(Cover=[["Dollars are in thousands"]], Actuals=ACTUALS)
    assert "Choose its scale" in send(content, confirm=True).text
    send(content, {"1-table": "billed", "1-scale": "1000"}, confirm=True)
    assert loaded("billed") == [990_000, 1_010_000]


def test_a_scale_is_forgotten_once_the_sheet_no_longer_states_it(send):
    send(book(Actuals=[["($000)"], *ACTUALS]), {"0-table": "billed", "0-scale": "1000"}, confirm=True)
    assert "no longer says “$000”" in send(book(Actuals=ACTUALS)).text
    send(book(Actuals=ACTUALS), confirm=True)
    assert loaded("billed") == [990, 1010]
