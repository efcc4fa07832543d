"""Pages and their messages use the analyst's words, and never the names that the code has for things."""

import re
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.inputs.models import Upload
from calculations.mechanisms.presets import PRESETS

_JARGON = re.compile(
    r"\b[a-z]+_[a-z_]+\b(?!\.csv)|\bcomponents?\b|\bthe effective\b(?! date)|\(effective\)"
    r"|This field|Ensure th|valid choice|Enter a valid",
    re.I,
)


def jargon_in(response):
    assert response.status_code == 200
    return _JARGON.findall(unescape(re.sub(r"<[^>]*>", " ", response.text)))


@pytest.fixture(autouse=True)
def _signed_in(client, analyst):
    client.force_login(analyst)


def test_every_table_is_asked_for_and_refused_in_plain_words(client, office):
    own = office.mechanism.pk
    for name, columns in office.mechanism.intake.tables().items():
        url, header = reverse("choose_file", args=[own, name]), ",".join(columns.header)
        row = {"month": "2024-01", "effective": "2024-01-01", "class": "SC1", "kind": "odd", "account": "odd"}
        unknown = ",".join(row.get(each, "fee" if each == "component" else "-1") for each in columns.header)
        assert jargon_in(client.get(url)) == [], name
        assert jargon_in(client.get(reverse("input_grid", args=[own, name]))) == [], name
        for content in ("a,b\n1,2", f"{header}\n{'x,' * (len(columns.header) - 1)}x", f"{header}\n{unknown}"):
            page = client.post(url, {"file": SimpleUploadedFile("mine.csv", content.encode())}, follow=True)
            assert jargon_in(page) == [], (name, content)


def test_what_was_loaded_is_shown_in_plain_words(client, office, year):
    office.bill("2024-01")
    office.load("adjustments", [("2024-01", "SC1", "outage_credit", 5, "Storm")])
    pages = [
        *Upload.objects.filter(table__in=["billed", "adjustments"]),
        office.terms,
        office.mechanism,
        year,
    ]
    for url in (*(each.get_absolute_url() for each in pages), reverse("uploads", args=[office.mechanism.pk])):
        assert jargon_in(client.get(url)) == [], url


def test_forms_say_what_is_wrong_in_plain_words(client, office, year):
    own = office.mechanism.pk
    urls = [reverse("add_terms", args=[own], query={"preset": key}) for key in PRESETS]
    urls += [reverse(name, args=[own]) for name in ("add_rate_year", "add_adjustment", "add_migration")]
    urls += [reverse(name, args=[year.pk]) for name in ("enter_opening", "record_statement")]
    for url in (*urls, reverse("add_mechanism"), reverse("add_schedule")):
        page = client.get(url)
        assert jargon_in(page) == [], url
        formset = page.context["formset"]
        counts = {x.html_name: x.value() for x in formset.management_form} if formset is not None else {}
        for text in ("", "x" * 600, "-1") if "preset" not in url or "gas" in url else ():
            data = dict.fromkeys(page.context["form"].fields, text) | counts
            assert jargon_in(client.post(url, data)) == [], (url, text)
