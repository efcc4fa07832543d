from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.inputs.models import InputRow
from tests.calculations.inputs.test_workbooks import book
from tests.calculations.surcharges.desk import group, part

PAST, COMING = [date(2025, 9, 1), date(2025, 10, 1)], [date(2026, 1, 1), date(2026, 2, 1)]


def test_a_surcharge_takes_its_costs_collections_and_forecasts_from_one_workbook(client, desk, analyst):
    parts = [part("Storms", "lagged"), part("Rebates", "forecast")]
    charge = desk.set_up(begins="2025-09", parts=parts, groups=[group("All", "SC1", "SC2")])
    content = book(
        **{
            "Program costs": [["Program", *PAST], ["Storms", 700, 800], ["Rebates", 20, 30]],
            "Cost forecast": [["Program", *COMING], ["Rebates", 40, 50]],
            "Collected": [["Class", *PAST], ["SC 1 - Homes", 5, 6], ["SC 2 - Shops", 7, 8]],
            "Sales forecast": [["Month", "SC 1", "SC 2"], *([month, 1000, 2000] for month in COMING)],
        }
    )
    client.force_login(analyst)

    def post(**data):
        file = SimpleUploadedFile("book.xlsx", content)
        return client.post(reverse("upload_workbook", args=[charge.pk]), {"file": file, **data})

    assert post(confirm=post().context["workbook"].seen).status_code == 302
    totals = {table: sum(x.value for x in rows) for table, rows in InputRow.objects.current().items()}
    assert totals == {"costs": 1550, "cost_forecast": 90, "collections": 26, "forecast": 6000}
    for table in charge.intake.tables():
        assert client.get(reverse("input_grid", args=[charge.pk, table])).status_code == 200
