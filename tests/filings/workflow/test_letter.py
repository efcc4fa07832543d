from datetime import date
from io import BytesIO

import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from filings.audit.models import Event
from filings.audit.verification import verify
from filings.refusal import Refusal
from filings.tariff.models import Company
from filings.tariff.services import save_company
from filings.workflow import checks, drafting, transitions
from filings.workflow._letter import Letter
from filings.workflow.models import Status
from tests.filings.workflow.drafts import amend, found
from tests.helpers import approved, cleared, fresh, pdf_text
from tests.rdm_site.api.clients import Program, causes

DETAILS = {
    "address": "1 Example Plaza\nExample, New York 10000",
    "signer_name": "Rates <b>Officer</b>",
    "signer_title": "Director",
    "contact_title": "Manager of Rates",
    "contact_phone": "555-0100",
    "contact_email": "rates@example.com",
    "copy_list": "Staff\nAn intervenor",
}


def text_of(filing):
    return pdf_text(Letter(fresh(filing)).pdf())


def picture(kind, size=(300, 100), mode="RGB"):
    file = BytesIO()
    Image.effect_noise(size, 50).convert(mode).save(file, kind)
    return file.getvalue()


def complete(filing, by, logo=None, **details):
    company = Company.objects.get(pk=filing.schedule.company_id)
    vars(company).update(DETAILS | details)
    save_company(by=by, company=company, logo=logo)


def post_letter(client, filing, query="", **typed):
    url = reverse("edit_letter", args=[filing.pk]) + query
    shown = {each.name: each.value() for each in client.get(url).context["form"]}
    as_sent = {name: str(x).replace("\n", "\r\n") for name, x in (shown | typed).items() if x is not None}
    return client.post(url, as_sent)


def test_the_letter_has_a_letterhead_a_contact_a_signature_and_copies(filing, analyst):
    complete(filing, analyst, picture("JPEG", mode="CMYK"))
    content = Letter(fresh(filing)).pdf()
    text = pdf_text(content)
    assert "1 Example Plaza Example, New York 10000" in text
    assert "filing to the Manager of Rates at 555-0100 or rates@example.com." in text
    assert "/s/ Rates <b>Officer</b> Rates <b>Officer</b> Director Example Gas" in text
    assert "Staff An intervenor" in text
    with pypdfium2.PdfDocument(content) as document:
        assert [x.get_px_size() for x in document[0].get_objects() if isinstance(x, pypdfium2.PdfImage)] == [
            (300, 100)
        ]
    assert verify().problems == []


def test_with_no_name_nothing_is_signed_and_the_filings_page_says_so(filing, client, analyst):
    text = text_of(filing)
    assert ("/s/" in text, "undersigned" in text, "cc:" in text) == (False, False, False)
    assert "Respectfully submitted, Vice President, Rates Example Gas" in text
    client.force_login(analyst)
    assert "no address, no contact, no signature" in client.get(filing.get_absolute_url()).text


def test_a_typed_statement_gives_its_rate_and_claims_no_dollars_or_bill_effect(filing):
    text = text_of(filing)
    assert ("SC1 — $0.001234 kWh" in text, text.count("$"), "Monthly use" in text) == (True, 1, False)


def test_the_settings_still_give_the_addressee_and_the_closing(filing, analyst, settings):
    settings.RDM_LETTER_ADDRESSEE, settings.RDM_LETTER_CLOSING = "The Clerk", "Thank you {very} much."
    complete(filing, analyst)
    text = text_of(filing)
    assert "The Clerk" in text
    assert "Thank you {very} much. The contact for this filing is the Manager of Rates" in text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a PNG or JPEG"),
        (lambda: picture("GIF"), "not a PNG or JPEG"),
        (lambda: picture("PNG")[:2000], "damaged or cut short"),
        (lambda: picture("JPEG")[:2000], "damaged or cut short"),
        (lambda: picture("PNG", (6000, 20)), "This one is 6,000 by 20"),
        (lambda: picture("PNG", (8, 8)), "This one is 8 by 8"),
        (lambda: picture("PNG") + bytes(2 << 20), "over 2 MB"),
    ],
)
def test_a_bad_logo_is_refused_and_nothing_is_saved(content, cause, schedule, analyst, client):
    client.force_login(analyst)
    given = {"name": "Renamed", "edition": 0, "logo_file": SimpleUploadedFile("logo.png", content())}
    assert cause in client.post(reverse("edit_company", args=[schedule.company_id]), given).text
    assert Company.objects.values_list("name", "logo").get() == (schedule.company.name, None)


def test_a_logo_stays_until_it_is_removed(schedule, analyst, client):
    client.force_login(analyst)
    url, logos = reverse("edit_company", args=[schedule.company_id]), []
    file = SimpleUploadedFile("logo.png", picture("PNG", mode="LA"))
    for edition, given in enumerate([{"logo_file": file}, {"place": "Here"}, {"remove_logo": "on"}]):
        assert client.post(url, {"name": "Example", "edition": edition} | given).status_code == 302
        logos.append("data:image/png" in client.get(url).text)
    assert logos == [True, True, False]


def test_editing_the_letter_is_an_edit_like_any_other(filing, analyst, manager, person, client):
    complete(filing, analyst)
    approved(filing, analyst, manager)
    client.force_login(editor := person("editor", "analyst"))
    post_letter(client, filing)
    complete(filing, analyst, signer_name="Another Officer")
    assert (fresh(filing).status, found(filing)) == (Status.APPROVED, {})

    post_letter(client, filing, letter_opening="Enclosed, for {effective}:", letter_copies="")
    assert (fresh(filing).status, editor in filing.contributors.all()) == (Status.DRAFT, True)
    changed = Event.objects.filter(action="filing.changed").last()
    assert (changed.actor, set(changed.details["after"])) == (editor, {"letter_opening", "letter_copies"})
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2014, 12, 1))
    text = text_of(filing)
    assert ("Enclosed, for December 1, 2014:" in text, "cc:" in text) == (True, False)

    post_letter(client, filing, "?standard=1")
    assert (fresh(filing).letter_opening, Letter(fresh(filing)).copies) == ("", ["Staff", "An intervenor"])


def test_the_api_edits_the_wording_and_refuses_an_unknown_placeholder(filing, analyst):
    api, at = Program(analyst), f"filings/{filing.pk}/"
    edition = api.get(at)["edition"]
    assert "cannot fill in {date}" in causes(
        api.patch(at, status=400, edition=edition, letter_opening="{date}")
    )
    saved = api.patch(at, edition=edition, letter_closing="Ask {contact}.")
    assert (saved["letter_closing"], saved["letter_copies"]) == ("Ask {contact}.", None)


def test_a_typed_date_or_rate_is_questioned_once_the_filing_no_longer_gives_it(filing, analyst):
    amend(filing, analyst, explanation="From November 1, 2014 the rate is $0.001234.")
    assert found(filing) == {}
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2014, 12, 1))
    with pytest.raises(Refusal, match="wording gives November 1, 2014, which the filing itself does not"):
        transitions.send_for_review(by=analyst, filing=filing)
    assert all(each.reason for each in checks.checked(cleared(filing, analyst)))
    drafting.move_effective_date(by=analyst, filing=filing, effective=date(2015, 1, 1))
    assert [each.reason for each in checks.checked(fresh(filing))] == [None]


def test_a_version_frozen_before_letters_had_figures_is_still_let_out(filing, analyst, manager, monkeypatch):
    amend(filing, analyst, explanation="It raises $1.2 million.")
    with monkeypatch.context() as earlier:
        earlier.setattr(Letter, "particulars", lambda self: ())
        earlier.setattr(checks, "letter", lambda filing: ())
        approved(filing, analyst, manager)
    transitions.release(by=analyst, filing=filing)
    assert fresh(filing).status == Status.RELEASED


@pytest.mark.parametrize(
    "typed",
    ["1,374,285.67 dollars", "0.001575 per kWh", "0.1575¢", "$.95", "Statement No. 7", "{amount}"],
)
def test_a_figure_is_noticed_however_it_is_typed(filing, analyst, typed):
    amend(filing, analyst, explanation=f"It comes to {typed} in all.")
    [warning] = [each for each in checks.findings(fresh(filing)) if each.code == "letter.wording"]
    assert f"gives {typed}, which" in warning.message


def test_the_filings_own_figure_passes_however_it_is_typed(filing, analyst):
    number = filing.documents.get().number
    wording = f"Statement No. {number} of {{company}} charges 0.001234 per kWh, or $.001234."
    amend(filing, analyst, explanation=wording, letter_copies="Counsel to {company}")
    assert "letter.wording" not in found(filing)
    assert "Counsel to Example Gas" in text_of(filing)


@pytest.mark.parametrize(
    ("day", "passes"),
    [(date(2014, 10, 2), True), (date(2014, 10, 3), False), (date(2013, 9, 15), False)],
    ids=["thirty days before", "twenty-nine", "last year"],
)
def test_the_letters_date_must_bear_out_its_notice(filing, analyst, day, passes):
    amend(filing, analyst, letter_date=day)
    assert found(filing).get("letter.date") == (None if passes else "error")
