from dataclasses import replace
from datetime import date, timedelta
from itertools import permutations

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from filings.audit.models import Event
from filings.importing import services, storing, tasks
from filings.importing.models import Copy
from filings.jobs.models import Job
from filings.jobs.queue import finish
from filings.reading import files
from filings.refusal import Refusal
from filings.revising import drafts
from filings.tariff.models import Company, Document, Schedule
from filings.workflow import checks
from filings.workflow.models import Filing
from tests.filings.commission import as_pdf, imported, leaf, previewed, statement, stored
from tests.filings.reading import samples
from tests.helpers import draft_filing, filed, fresh, pdf_text

SUSPENDED = "Suspended to 05/01/2015 by order in Case 14-E-0001. See Supplement No. 3."
CANCELLED = "Cancelled by supplement No. 4 effective 04/01/2015"


def outcomes(batch):
    return [copy.outcome for copy in batch.copies.all()]


def register():
    fields = ("series", "number", "effective", "starts", "ends", "stamp_status", "body", "original")
    return [
        ([getattr(each, name) for name in fields], list(map(str, each.notes.all())))
        for each in Document.objects.in_book_order()
    ]


def test_nothing_enters_the_register_until_it_is_confirmed(analyst):
    batch = previewed(
        analyst, as_pdf(leaf("1"), leaf("2", case="14-E-0001", status="EFFECTIVE")), statement()
    )
    assert outcomes(batch) == ["new"] * 3
    assert not Document.objects.exists()
    assert not Company.objects.exists()
    finish(services.confirm_import(by=analyst, batch=batch))
    second = stored("2", 0)
    assert (str(second.schedule), second.received, second.state) == (
        "PSC No. 19 Electricity",
        date(2014, 11, 20),
        "filed",
    )
    assert second.issued_by == "Vice President, Rates, Example, NY"
    assert "14-E-0001" in second.order_citation
    assert "LEAF: 2" in pdf_text(second.original.read())
    assert "LEAF: 1" not in pdf_text(second.original.read())
    assert not stored("RDM", 1).rates.exists()


def test_importing_again_changes_nothing(analyst):
    book = as_pdf(leaf("1", notes=[SUSPENDED]), leaf("2"))
    imported(analyst, book)
    before, events = register(), Event.objects.filter(action__startswith="document").count()
    assert outcomes(imported(analyst, samples.zipped({"book.pdf": book}))) == ["known", "known"]
    assert register() == before
    assert Event.objects.filter(action__startswith="document").count() == events


def test_the_latest_download_gives_the_stamp_and_notes_in_any_order(analyst):
    downloads = [
        as_pdf(leaf(status="PENDING")),
        as_pdf(leaf(status="PENDING", notes=[SUSPENDED])),
        leaf(status="CANCELLED", notes=[CANCELLED, SUSPENDED], body="1. The char ge is $5.00."),
    ]
    results = []
    for order in permutations(downloads):
        with transaction.atomic():
            for each in order:
                imported(analyst, each)
            results.append(register())
            assert "Suspended" in pdf_text(stored("12", 0).original.read())
            transaction.set_rollback(True)
    assert all(each == results[0] for each in results)
    [(values, notes)] = results[0]
    assert values[3:7] == [date(2015, 5, 1), date(2015, 4, 1), "CANCELLED", "1. The charge is $5.00."]
    assert notes == [SUSPENDED, CANCELLED]


def test_a_page_that_cannot_be_read_is_kept_and_can_be_keyed_in(analyst, client):
    book = samples.pdf(samples.lines(leaf("1")), [])
    batch = imported(analyst, book, b"%PDF-1.4 torn")
    assert outcomes(batch) == ["new", "held", "held"]
    scan, torn = batch.copies.filter(outcome="held")
    assert "no text layer" in scan.remark
    assert "damaged" in torn.remark
    client.force_login(analyst)
    assert b"".join(client.get(reverse("copy_original", args=[torn.pk]))) == b"%PDF-1.4 torn"
    typed = {
        "edition": 0,
        "schedule": "19",
        "initial_effective": "2016-02-01",
        "leaf": "7.1",
        "body": "Keyed.",
    }
    typed |= {
        "form-TOTAL_FORMS": 1,
        "form-INITIAL_FORMS": 0,
        "form-0-kind": "cancelled",
        "form-0-day": "2017-01-01",
    }
    assert "Give the revision." in client.post(scan.get_absolute_url(), typed).text
    assert client.post(scan.get_absolute_url(), typed | {"revision": 0}).status_code == 302
    assert "Someone else" in client.post(scan.get_absolute_url(), typed | {"revision": 1}).text
    finish(services.confirm_import(by=analyst, batch=batch))
    keyed = stored("7.1", 0)
    assert (keyed.starts, keyed.ends, keyed.original) == (date(2016, 2, 1), date(2017, 1, 1), scan.original)
    assert outcomes(imported(analyst, book)) == ["known", "known"]


def test_a_correction_outlasts_another_import_of_the_misread_page(analyst):
    batch = previewed(analyst, leaf("21"), "Cover sheet")
    copy, cover = batch.copies.all()
    services.correct_copy(
        by=analyst, copy=copy, page=replace(copy.page, header=replace(copy.page.header, leaf="12"))
    )
    services.leave_out(by=analyst, copy=cover)
    finish(services.confirm_import(by=analyst, batch=batch))
    assert outcomes(imported(analyst, leaf("21"), "Cover sheet")) == ["known", "left_out"]
    assert [each.series for each in Document.objects.all()] == ["12"]


def test_spellings_of_a_company_and_service_share_a_schedule(analyst, schedule):
    imported(
        analyst,
        leaf("1", company="EXAMPLE GAS & ELECTRIC CORP.", psc="19 ELECTRIC"),
        leaf("2", company="Exmaple Gas and Electric Corporation d/b/a Example Energy", psc="19"),
        leaf("3", company=""),
    )
    assert schedule.documents.count() == 3
    imported(analyst, leaf("1", psc="19 GAS"), leaf("1", company="Lakeshore Power Corporation"))
    imported(analyst, leaf("1", company="Lakeshore Tower Corporation"))
    assert Schedule.objects.count() == 4
    unclear = imported(analyst, leaf("4", psc="19"))
    assert "more than one PSC No. 19" in unclear.copies.get().remark


def test_a_missing_company_is_never_guessed(analyst):
    assert outcomes(imported(analyst, leaf(company=""))) == ["held"]
    assert outcomes(imported(analyst, leaf(company=""), company="Lakeshore Power")) == ["new"]
    assert stored("12", 0).company_name == "Lakeshore Power"


def test_the_commissions_copy_of_our_own_filing_leaves_its_pdf_and_rates(analyst, manager, schedule):
    ours = filed(draft_filing(schedule, analyst), analyst, manager).documents.get()
    imported(
        analyst,
        as_pdf(statement("SBC", 1, f"{ours.effective:%m/%d/%Y}", status="PENDING", notes=[CANCELLED])),
    )
    now = stored("SBC", 1)
    assert (now.pdf_id, now.body, now.source, now.rates.count()) == (ours.pdf_id, ours.body, ours.source, 1)
    assert (now.stamp_status, now.ends) == ("PENDING", date(2015, 4, 1))
    assert now.original_id not in (None, ours.pdf_id)


def test_a_loose_draft_gives_up_its_number_to_an_import(analyst, schedule):
    imported(analyst, leaf())
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    imported(analyst, leaf(revision=1, supersedes=0, effective="01/01/2016"), leaf(revision=2, supersedes=1))
    draft.refresh_from_db()
    assert (draft.number, draft.state) == (3, "draft")
    assert stored("12", 1).is_imported


def test_a_page_waits_while_a_draft_in_a_filing_has_its_number(analyst, schedule):
    imported(analyst, leaf())
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    filing = Filing(schedule=schedule, title="Charges", effective=draft.effective)
    drafts.put_in_filing(by=analyst, filing=filing, documents=[draft])
    batch = imported(analyst, leaf(revision=1, supersedes=0))
    assert outcomes(batch) == ["held"]
    assert "number.on_record" in [each.code for each in checks.findings(fresh(filing))]
    draft.refresh_from_db()
    draft.number = 2
    drafts.save_draft(by=analyst, document=draft)
    finish(services.confirm_import(by=analyst, batch=batch))
    assert stored("12", 1).is_imported


@pytest.mark.parametrize("stage", ["reading", "storing"])
def test_a_job_that_is_killed_midway_and_delivered_again_stores_each_page_once(analyst, monkeypatch, stage):
    monkeypatch.setattr(tasks, "_AT_ONCE", 2)
    book = [("book.txt", "\f".join(leaf(str(number)) for number in range(1, 6)).encode())]
    batch = services.start_import(by=analyst, files=book)
    job = batch.job
    if stage == "storing":
        finish(job)
        job = services.confirm_import(by=analyst, batch=batch)
    module, name = (tasks, "_recall_correction") if stage == "reading" else (storing, "_write")
    real = getattr(module, name)

    def dying(copy, *rest):
        if copy.sequence == 3:
            raise SystemExit
        return real(copy, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(module, name, dying)
        with pytest.raises(SystemExit):
            finish(job)
    assert (Copy if stage == "reading" else Document).objects.count() == 2
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(hours=1))
    finish(job)
    last = services.confirm_import(by=analyst, batch=batch)
    finish(last)
    tasks.store_batch(last.pk)
    tasks.read_batch(batch.job.pk)
    assert outcomes(batch) == ["new"] * 5
    assert Event.objects.filter(action="document.imported").count() == Document.objects.count() == 5


def test_pages_are_parsed_outside_any_transaction(transactional_db, analyst, monkeypatch):
    inside, real = [], files.read_page
    monkeypatch.setattr(
        files, "read_page", lambda *page: inside.append(connection.in_atomic_block) or real(*page)
    )
    imported(analyst, leaf("1"), as_pdf(leaf("2")))
    assert inside == [False, False]


def test_a_zip_over_the_page_limit_is_listed_and_the_rest_imported(analyst, monkeypatch):
    monkeypatch.setattr(files, "MOST_PAGES", 2)
    batch = imported(analyst, samples.zipped({f"{n}.txt": leaf(str(n)) for n in (1, 2, 3)}), leaf("4"))
    assert outcomes(batch) == ["held", "new"]
    assert "over 2 pages" in batch.copies.first().remark


def test_only_an_analyst_imports(analyst, auditor):
    with pytest.raises(PermissionDenied):
        previewed(auditor, leaf())
    with pytest.raises(PermissionDenied):
        services.confirm_import(by=auditor, batch=previewed(analyst, leaf()))
    with pytest.raises(Refusal, match="at least one file"):
        previewed(analyst)


def test_a_page_can_be_corrected_after_it_is_in_the_register(analyst):
    def correct(**header):
        copy = Copy.objects.order_by("pk").first()
        page = replace(copy.page, header=replace(copy.page.header, **header), notes=())
        services.correct_copy(by=analyst, copy=copy, page=page)

    for _ in range(2):
        imported(analyst, leaf("21", notes=[CANCELLED]))
    correct(initial_effective=date(2015, 2, 1))
    assert (stored("21", 0).starts, stored("21", 0).ends) == (date(2015, 2, 1), None)
    correct(leaf="12")
    assert outcomes(imported(analyst, leaf("21", notes=[CANCELLED]))) == ["known"]
    assert [each.series for each in Document.objects.in_book_order()] == ["12"]


@pytest.mark.parametrize(
    ("spelling", "companies"),
    [
        ("EXAMPLEGASANDELECTRICCORPORATION", 1),
        ("Example Gas and Electric Corpora tion", 1),
        ("Example Gas and Electric Coporation", 1),
        ("Exam ple Gas & Electric Corp.", 1),
        ("Example Gas and Eletric Corporation", 1),
        ("Example Oil and Electric Corporation", 2),
    ],
)
def test_split_joined_and_mistyped_words_make_no_second_company(analyst, spelling, companies):
    imported(analyst, leaf("1"))
    imported(analyst, leaf("2", company=spelling))
    assert Company.objects.count() == companies


def test_two_filings_with_one_number_are_pointed_out_in_the_preview(analyst):
    batch = previewed(analyst, leaf(), leaf(effective="06/01/2016"))
    assert (
        "Another page with this number is initially effective January 1, 2015" in batch.copies.last().remark
    )


def test_the_list_of_imports_counts_each_ones_own_pages(analyst, client):
    imported(analyst, leaf("1"))
    previewed(analyst, leaf("2"), leaf("3"), "A cover sheet")
    client.force_login(analyst)
    listed = client.get("/imports/").context["page"]
    assert [(each.pages, each.ready, each.held) for each in listed] == [(3, 2, 1), (1, 0, 0)]


def test_a_page_keyed_in_without_its_company_says_that_it_is_still_held(analyst, client):
    copy = previewed(analyst, "A scan's garbled text").copies.get()
    client.force_login(analyst)
    typed = {"edition": copy.edition, "schedule": "19", "initial_effective": "2015-01-01", "revision": 0}
    typed |= {"leaf": "Leaf 12a", "form-TOTAL_FORMS": 0, "form-INITIAL_FORMS": 0}
    page = client.post(copy.get_absolute_url(), typed, follow=True)
    assert "still held" in page.text
    assert page.context["copy"].page.header.leaf == "12A"
