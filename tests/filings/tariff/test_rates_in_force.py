from datetime import datetime
from io import BytesIO

import openpyxl
import pytest
from django.urls import reverse

from tests.filings.commission import imported, leaf, statement, stored
from tests.filings.reading.samples import lines, pdf
from tests.filings.reading.test_rates import BOXED, RULES
from tests.helpers import draft_filing, filed
from tests.rdm_site.api.clients import Program

NEVER = ["Cancelled by supplement No. 4 effective 01/01/2017"]


@pytest.fixture
def book(analyst, schedule, clock):
    clock("2024-06-03")
    imported(
        analyst,
        leaf(body="Service charge     $16.00\n=Energy, per kWh     4.5¢"),
        leaf("12", 1, 0, "01/01/2016", "Meter charge     $3.00\nService charge     $17.00"),
        leaf("12", 2, 1, "01/01/2017", "Service charge     $99.00", notes=NEVER),
        leaf("12", 3, 1, "01/01/2018", "Customer charge     $18.00"),
        pdf(lines(leaf("13", effective="11/01/2023", body="RATES")) + BOXED, rules=RULES),
        statement(),
    )


def history(api, document, number):
    steps = api.all(f"documents/{document.pk}/rate-history/", rate_number=number)
    return [(x["number"], x["first_day"], x["last_day"], x["rate"] and x["rate"]["rate"]) for x in steps]


def test_a_rate_is_followed_by_its_label_through_the_revisions_that_took_effect(book, auditor, client):
    assert history(Program(auditor), stored("12", 1), 2) == [
        (0, "2015-01-01", "2015-12-31", "16.00"),
        (1, "2016-01-01", "2017-12-31", "17.00"),
        (3, "2018-01-01", None, None),
    ]
    client.force_login(auditor)
    address = reverse("rate_history", args=[stored("12", 1).pk, 2])
    assert address in client.get(reverse("document_rates", args=[stored("12", 1).pk])).text
    page = client.get(address).text
    assert "<title>January 1, 2016: $17.00</title>" in page
    assert "+6.3%" in page
    assert "Not found under this label" in page


def test_date_columns_are_steps_of_one_rate(book, auditor):
    assert history(Program(auditor), stored("13", 0), 1) == [
        (0, "2023-11-01", "2024-04-30", "0.06126"),
        (0, "2024-05-01", "2025-04-30", "0.07101"),
        (0, "2025-05-01", None, "0.08316"),
    ]


def test_the_rates_in_force_are_those_of_the_day_s_revisions_and_columns(book, analyst, manager, schedule):
    ours = filed(draft_filing(schedule, analyst), analyst, manager)

    def rates(day):
        pages = Program(analyst).all(f"schedules/{schedule.pk}/rates-in-force/", on=str(day))
        return {page["series"]: [each["rate"] for each in page["rates"]] for page in pages}

    assert rates("2015-06-01") == {"12": ["16.00", "0.045"], "RDM": ["0.00123"]}
    assert rates("2024-04-30")["13"] == ["0.06126", "0.99"]
    assert rates("2024-05-01")["13"] == ["0.07101", "-0.00221", "0.99"]
    assert rates("2025-05-01")["13"] == ["0.08316", "0.99"]
    assert rates(ours.effective)["SBC"] == ["0.001234"]


def test_the_workbook_has_figures_as_numbers_and_labels_as_text(book, auditor, client, schedule):
    client.force_login(auditor)
    address = reverse("rates_in_force", args=[schedule.pk])
    sheet = openpyxl.load_workbook(BytesIO(client.get(address, {"on": "2015-06-01"}).getvalue())).active
    label, since = "=Energy, per kWh", datetime.fromisoformat("2015-01-01")
    assert [cell.value for cell in sheet[3]][:8] == ["Leaf 12", 0, None, label, "kWh", 0.045, "4.5¢", since]
    assert sheet["D3"].data_type == "s"
    assert "Enter a valid date" in client.get(address, {"on": "June"}).content.decode()
