from dataclasses import replace

from django.urls import reverse

from filings.importing.models import Batch
from filings.importing.services import confirm_import, correct_copy
from filings.jobs.queue import finish
from filings.reading import files
from tests.filings.commission import imported, leaf, stored

BOOK = f"{leaf('12', body='Twelve.')}\n{leaf('13', body='Thirteen.')}"


def misread(analyst, monkeypatch):
    """As a release that did not part leaves would have stored it."""
    with monkeypatch.context() as patch:
        patch.setattr(files, "parted", lambda text: [text])
        return imported(analyst, BOOK)


def read_again(client, analyst, batch):
    client.force_login(analyst)
    client.post(reverse("read_again", args=[batch.pk]))
    again = Batch.objects.first()
    finish(again.job)
    outcomes = [copy.outcome for copy in again.copies.all()]
    finish(confirm_import(by=analyst, batch=again))
    return outcomes


def test_a_later_reading_of_a_file_replaces_the_earlier(analyst, client, monkeypatch):
    batch = misread(analyst, monkeypatch)
    assert "Thirteen." in stored("12", 0).body
    assert read_again(client, analyst, batch) == ["update", "new"]
    assert (stored("12", 0).body, stored("13", 0).body) == ("Twelve.", "Thirteen.")
    assert read_again(client, analyst, batch) == ["known", "known"]


def test_what_staff_corrected_stands_over_a_later_reading(analyst, client, monkeypatch):
    batch = misread(analyst, monkeypatch)
    copy = batch.copies.get()
    correct_copy(by=analyst, copy=copy, page=replace(copy.page, body="Corrected."))
    read_again(client, analyst, batch)
    assert (stored("12", 0).body, stored("13", 0).body) == ("Corrected.", "Thirteen.")
