from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.inputs.models import InputRow, Upload
from calculations.inputs.preview import preview_of
from calculations.inputs.services import confirm_upload, preview_upload, withdraw_upload
from filings.audit.models import Event, StoredFile
from filings.refusal import Refusal


def billed(office):
    rows = InputRow.objects.filter(upload__subject=office.mechanism).current()["billed"]
    return [(entry.month.month, entry.label, entry.value) for entry in rows]


def test_a_bad_upload_lists_every_error_with_its_row_and_stores_nothing(office, year):
    before = [model.objects.count() for model in (Upload, InputRow, StoredFile, Event)]
    rows = [
        ("2024-01", "SC1", "energy_charge", "10"),
        ("2024-01", "SC9", "energy_charge", "10"),
        ("2024-13", "SC1", "energy_charge", "10"),
        ("2024-02", "SC1", "late_fee", "10"),
        ("2024-03", "SC1", "energy_charge", "ten"),
    ]
    with pytest.raises(Refusal) as refused:
        office.preview("billed", rows)
    causes = {problem.row: problem.cause for problem in refused.value.problems}
    assert list(causes) == [3, 4, 5, 6]
    assert all(word in causes[row] for row, word in {3: "SC9", 4: "2024-13", 5: "late_fee", 6: "ten"}.items())
    assert [model.objects.count() for model in (Upload, InputRow, StoredFile, Event)] == before


def test_proration_is_refused_on_upload_after_the_second_month(office, year):
    with pytest.raises(Refusal, match=r"row 3: proration belongs to the first two months"):
        office.preview(
            "adjustments", [(month, "SC1", "proration", 5, "") for month in ("2024-02", "2024-03")]
        )


def test_a_preview_does_not_count_until_it_is_confirmed(office):
    office.preview("billed", [("2024-01", "SC1", "energy_charge", 10)])
    assert billed(office) == []


def test_a_month_uploaded_again_is_replaced_whole_and_never_doubled(office):
    office.load("billed", [("2024-01", "SC1", "energy_charge", 10), ("2024-01", "SC1", "sbc", 1)])
    office.bill("2024-02", amount=20)
    for _ in range(2):
        latest = office.bill("2024-01", amount=11)
    assert latest.version == 4
    assert billed(office) == [(1, "energy_charge", 11), (2, "energy_charge", 20)]


def test_withdrawing_an_upload_restores_what_it_replaced(office, analyst):
    office.bill("2024-01", amount=10)
    withdraw_upload(by=analyst, upload=office.bill("2024-01", "2024-02", 11), reason="The wrong file.")
    assert billed(office) == [(1, "energy_charge", 10)]


def test_the_preview_shows_totals_and_the_difference(office):
    office.bill("2024-01", amount=10)
    rows = [("2024-01", "SC1", "energy_charge", "7.25")] * 2 + [("2024-02", "SC1", "energy_charge", 20)]
    preview = preview_of(office.preview("billed", rows))
    assert (preview.total.new, preview.replaced, preview.changed) == (Decimal("34.50"), 1, 1)
    assert preview.breakdowns["Month"]["January 2024"].difference == Decimal("4.50")


def test_the_preview_warns_of_a_month_loaded_twice_under_two_names(office):
    office.bill("2024-01")
    [caution] = preview_of(office.preview("billed", [("2024-02", "SC1", "energy_charge", 1000)])).cautions
    assert "identical to the month before for SC1 in February 2024" in caution


def test_a_preview_that_was_overtaken_must_be_looked_at_again(office, analyst):
    waiting = office.preview("billed", [("2024-01", "SC1", "energy_charge", 10)])
    office.bill("2024-01")
    with pytest.raises(Refusal, match="Another file was confirmed"):
        confirm_upload(by=analyst, upload=waiting, after_version=0)


def test_an_upload_is_confirmed_once(office, analyst):
    with pytest.raises(Refusal, match="already been confirmed"):
        confirm_upload(by=analyst, upload=office.bill("2024-01"))


def test_only_an_analyst_uploads(office, auditor):
    with pytest.raises(PermissionDenied):
        preview_upload(
            by=auditor, subject=office.mechanism, table="billed", file=BytesIO(), name="billed.csv"
        )


def test_staff_map_their_names_once_and_the_mapping_is_remembered(office, analyst, client):
    client.force_login(analyst)

    def post(*aliases):
        file = SimpleUploadedFile("extract.csv", b"month,Tariff,component,amount\n2024-01,HOMES,DLV,12.50\n")
        return client.post(
            reverse("choose_file", args=[office.mechanism.pk, "billed"]), {"file": file, "alias": aliases}
        )

    def choose(response, *labels):
        pairs = zip(response.context["questions"], labels, strict=True)
        return [next(value for value, text in question.answers if text == label) for question, label in pairs]

    heading = choose(post(), "Tariff")
    assert post(*choose(post(*heading), "class", "SC1", "energy charge")).status_code == 302
    assert post().status_code == 302
    assert Upload.objects.first().rows.values_list("service_class", "label").get() == ("SC1", "energy_charge")
    withdraw_upload(
        by=office.analyst, upload=Upload.objects.filter(name="extract.csv").last(), reason="Not SC1."
    )
    assert "no column is headed class" in post().text


def test_a_template_lists_the_months_and_classes_to_fill_in(office, year, analyst, client):
    client.force_login(analyst)
    lines = (
        client.get(reverse("table_template", args=[office.mechanism.pk, "targets"])).getvalue().splitlines()
    )
    assert (lines[0], lines[1], len(lines)) == (b"month,class,target", b"2024-01,SC1,", 13)


def test_the_preview_shows_what_the_reader_says_of_a_file(office, year, analyst, client):
    def page(table, text):
        file = BytesIO(text.encode())
        upload = preview_upload(by=analyst, subject=office.mechanism, table=table, file=file, name="a.csv")
        return upload, client.get(upload.get_absolute_url()).text

    client.force_login(analyst)
    upload, shown = page("forecast", "month,class,Quantity (MWh)\n2025-03,SC1,1.5\n")
    assert upload.rows.get().value == 1500
    assert '<p class="notice">Converted the quantities from MWh to kWh for SC1.' in shown

    upload, shown = page("billed", "Class,Jan-24,Feb-24 est.\nSC1,10,20\n")
    assert [row.value for row in upload.rows.all()] == [10, 20]
    assert '<p class="notice warning">Warning: The columns for February 2024 are marked' in shown
    assert "not split by kind of charge" in shown
