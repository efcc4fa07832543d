import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calculations.recoveries.duties import recovery_duties
from calculations.runs.models import Run
from calculations.supply.models import Worksheet
from filings.jobs.queue import work_through_queue
from filings.statements.in_effect import rates_in_effect
from rdm_site.demo import gas
from tests.calculations.gas import DECEMBER, NOVEMBER
from tests.passes import shared_between_databases


@pytest.fixture
def page(client, analyst):
    client.force_login(analyst)
    return client


def as_shown(response):
    form = response.context["form"]
    fields = [*form]
    for formset in (form.purchases, form.additions):
        fields += [*formset.management_form, *(field for row in formset for field in row)]
    data = {field.html_name: field.value() for field in fields if field.value() is not None}
    return data | {"forecast_from": "2025-12"}


def test_a_new_month_shows_last_months_inputs_as_unchanged_and_saves_them(desk, page):
    desk.save()
    url = desk.supply.worksheet_url(DECEMBER)
    shown = page.get(url)
    assert "3 of these inputs are carried over unchanged from November 2025" in shown.text
    saved = page.post(url, as_shown(shown) | {"purchases-0-rate": "$4.25"}, follow=True)
    assert "2 of these inputs are" in saved.text
    assert "$0.425000" in saved.text


def test_a_bad_cell_or_file_saves_nothing_and_keeps_what_was_typed(desk, page):
    desk.save()
    url = desk.supply.worksheet_url(DECEMBER)
    typed = as_shown(page.get(url)) | {"unit_cost": "3.1415"}
    bad_file = SimpleUploadedFile("p.csv", b"supplier,charge,quantity,rate\nA,b,1,x\n")
    for change, says in (({"purchases-0-rate": "x"}, "Enter a number"), ({"file": bad_file}, "p.csv, row 2")):
        text = page.post(url, typed | change).text
        assert says in text
        assert 'value="3.1415"' in text
    assert Worksheet.objects.count() == 1


def test_a_file_of_purchases_shows_its_totals_and_counts_only_once_confirmed(desk, page):
    desk.save()
    url = desk.supply.worksheet_url(DECEMBER)
    typed, content = (
        as_shown(page.get(url)),
        b"supplier,charge,quantity,rate\nNORTH,Commodity,1000,4.5\nA,b,2,3\n",
    )
    shown = page.post(url, typed | {"file": SimpleUploadedFile("p.csv", content)})
    assert "p.csv has 2 rows costing $4,506.00" in shown.text
    assert shown.context["lines"]["North, commodity"].difference == 500
    typed |= dict(re.findall(r'type="hidden" name="(confirmed|file_name)" value="([^"]+)"', shown.text))
    assert "p.csv has 2 rows" in page.post(url, typed | {"unit_cost": "x"}).text
    assert Worksheet.objects.count() == 1
    assert "$0.450600" in page.post(url, typed, follow=True).text
    assert Worksheet.objects.last().file.read() == content


def test_staffs_own_heading_for_a_column_of_purchases_is_asked_for_once(desk, page):
    desk.save()
    url = desk.supply.worksheet_url(DECEMBER)

    def post(**answers):
        file = SimpleUploadedFile("p.csv", b"Paid to,charge,quantity,rate\nNorth,commodity,1000,4.5\n")
        return page.post(url, as_shown(page.get(url)) | {"file": file} | answers)

    [question] = post().context["questions"]
    answer = next(value for value, heading in question.answers if heading == "Paid to")
    assert "costing $4,500.00" in post(alias=answer).text
    assert "costing $4,500.00" in post().text


def test_a_replacement_is_offered_only_when_both_conditions_hold(desk, page):
    desk.save()
    desk.record(desk.run())
    for price, day, offered in (("4.20", 6, False), ("4.21", 7, False), ("4.21", 6, True)):
        text = page.get(desk.save(price=price, day=day, actual=True).get_absolute_url()).text
        assert ("Calculate the replacement" in text, "Not met." in text) == (offered, not offered)


def test_a_runs_link_records_its_statement_as_already_filed(desk, page):
    desk.save()
    link = re.search(
        r'href="([^"]+)">Record it as already filed', page.get(desk.run().get_absolute_url()).text
    )
    facts = {"number": 40, "filed_on": "2025-10-27", "submission_id": "123"}
    assert "Waiting for a manager" in page.post(link[1], facts, follow=True).text


def test_an_installation_with_no_schedule_says_to_add_one_first(page):
    text = page.get(reverse("charges")).text
    assert "no schedule yet" in text
    assert reverse("add_supply") not in text


def test_the_terms_page_warns_of_counting_lost_gas_twice(desk, page):
    assert "city gate" in page.get(reverse("add_supply_terms", args=[desk.supply.pk])).text


def test_an_auditor_reads_a_worksheet_and_cannot_save_it(desk, client, auditor):
    url = desk.save().get_absolute_url()
    client.force_login(auditor)
    shown = client.get(url)
    assert "<fieldset disabled>" in shown.text
    assert client.post(url, as_shown(shown) | {"unit_cost": "1"}).status_code == 403


def test_pages_keep_a_fixed_number_of_queries(desk, page):
    def counts():
        work_through_queue()
        found = []
        for url in urls:
            page.get(url)
            with CaptureQueriesContext(connection) as queries:
                assert page.get(url).status_code == 200
            found.append(len(queries))
        return found

    period = desk.gas_year()
    desk.record(desk.reconcile(period))
    for month in (date(2025, 1, 1), NOVEMBER):
        desk.save(month)
        desk.record(desk.run(month))
    subjects = (desk.supply, period.recovery, Run.objects.latest("pk"))
    urls = [
        reverse("charges"),
        desk.supply.worksheet_url(NOVEMBER),
        *(e.get_absolute_url() for e in subjects),
    ]
    before = counts()
    for month in (DECEMBER, date(2026, 1, 1), date(2026, 2, 1)):
        desk.save(month)
        desk.record(desk.run(month))
        desk.reconcile(period)
    assert counts() == before


@pytest.mark.parametrize("day", shared_between_databases(["2026-01-31", "2026-09-20", "2026-12-20"]))
def test_the_demonstration_loads_on_any_day_and_its_figures_all_open(
    day, schedule, analyst, manager, clock, page
):
    clock(day)
    page.force_login(analyst)
    given = {"analyst": analyst, "manager": manager, "schedule": schedule, "today": date.fromisoformat(day)}
    supply = gas.load(**given)
    gas.load_electric(**given)
    assert {each.type for each in rates_in_effect(schedule=schedule, first=given["today"]).rates} == {
        "GSC",
        "SBC",
    }
    assert all(each.due >= given["today"] for each in recovery_duties(given["today"]))
    assert page.get(supply.get_absolute_url()).text.count("<circle") == 14
    for run in (supply.runs.first(), Run.objects.get(kind="mfc")):
        links = set(re.findall(r'class="figure" href="([^"]+)"', page.get(run.get_absolute_url()).text))
        assert {page.get(link).status_code for link in sorted(links)[-12:]} == {200}
