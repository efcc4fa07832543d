from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from filings.notice.calendar import today
from filings.tariff.models import Document
from rdm_site.demo import register
from tests.filings.commission import as_pdf, leaf, stored
from tests.filings.reading.test_markdown import docx, paragraph
from tests.helpers import pdf_text


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [(page.url, each["id"]) for each in found if each["impact"] in ("serious", "critical")]


def test_a_leaf_is_imported_revised_and_filed(worker, sign_in, analyst, manager, schedule):
    page = sign_in(analyst)

    def click(name, role="button", on=page):
        on.get_by_role(role, name=name, exact=True).first.click()

    click("Tariffs", "link")
    click("Import Commission files", "link")
    files = [upload("leaf12.pdf", as_pdf(leaf(status="EFFECTIVE"))), upload("cover.txt", b"A cover sheet")]
    page.get_by_label("Files").set_input_files(files)
    click("Read the files")
    expect(page.get_by_text("No header was found.")).to_be_visible()
    assert not serious_violations(page)
    click("Confirm the import")
    click("Open PSC No. 19 Electricity", "link")
    click("12", "link")
    click("Start a revision")

    text = page.get_by_label("Text", exact=True)
    expect(text).to_have_value("1. The charge is $5.00.")
    text.fill("A line.\n\n" * 70)
    expect(page.get_by_text("overflows its page")).to_be_visible()
    page.get_by_label("Word file").set_input_files(
        upload("a.docx", docx(paragraph("The charge is $6.00.", 0)))
    )
    click("Load it")
    expect(text).to_have_value("14. The charge is $6.00.")
    text.press("Control+End")
    text.evaluate("""area => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "Class\\tRate\\r\\nSC 1\\t$0.05\\r\\n");
        area.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    }""")
    page.get_by_label("Redline").check()
    expect(page.locator("#preview del")).to_have_text(["1.", "$5.00."])
    expect(page.locator("#preview td").last).to_have_text("$0.05")
    assert not serious_violations(page)
    click("Save draft")
    click("Put in a filing", "link")
    click("Put in the filing")

    click("Edit", "link")
    page.get_by_label("Case number").fill("26-E-0001")
    page.get_by_label("Date of the order").fill(str(today()))
    click("Save")
    click("Send for review")
    deciding = sign_in(manager)
    deciding.goto(page.url)
    expect(deciding.locator(".wording ins", has_text="$6.00.")).to_be_visible()
    click("Approve version 1", on=deciding)
    expect(deciding.get_by_text("Approved.", exact=True)).to_be_visible()
    page.reload()
    with page.expect_download():
        click("Make ready to file")
    click("Record as filed", "link")
    page.get_by_label("Submission id").fill("1234567")
    click("Record as filed")
    click("Leaf 12, Revision 1", "link")
    expect(page.get_by_role("heading", level=1)).to_have_text("Leaf 12, Revision 1 Not yet in force")
    revision = stored("12", 1)
    assert stored("12", 0).ends == revision.effective
    assert "14. The charge is $6.00. Class Rate SC 1 $0.05" in pdf_text(revision.pdf.read())


def test_the_registers_pages_have_no_serious_accessibility_fault(sign_in, analyst, manager, schedule):
    register.load(analyst=analyst, manager=manager, schedule=schedule, today=today())
    suspended, base = stored("160", 2), schedule.get_absolute_url()
    page, violations = sign_in(analyst), []
    for url in (
        *(f"{base}{tab}" for tab in ("", "changes/", "drafts/", "doubts/", "supplements/new/?leaves=160")),
        suspended.timeline_url,
        suspended.get_absolute_url(),
        suspended.copies.get().get_absolute_url(),
        f"/documents/redline/{suspended.pk}/{Document.objects.drafts().get().pk}/",
        "/tariffs/search/?words=charge",
    ):
        assert page.goto(url).ok
        violations += serious_violations(page)
    page.keyboard.press("/")
    page.keyboard.type("leaf 160 rev 2")
    page.keyboard.press("Enter")
    expect(page.locator(".found")).to_contain_text("Leaf 160, Revision 2")
    assert not [*violations, *serious_violations(page)]
