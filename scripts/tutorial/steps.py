"""The tutorial's steps in the browser, one function for each section."""

from pathlib import Path
from zipfile import ZipFile

from playwright.sync_api import Page, expect

from scripts.tutorial.reader import Mismatch, Reader


class Steps:
    def __init__(self, reader: Reader, folder: Path, analyst: Page, manager: Page, link: str) -> None:
        self.reader, self.folder, self.link = reader, folder, link
        self.analyst, self.manager = analyst, manager

    def follow(self) -> None:
        for step in (
            self.add_people,
            self.set_up,
            self.find_the_slip,
            self.correct_it,
            self.sign_off,
            self.draft,
            self.approve,
            self.file,
        ):
            with self.reader.section():
                step(self.reader)

    def add_people(self, reader: Reader) -> None:
        reader.page = self.analyst
        reader.page.goto(self.link)
        reader.fill()
        reader.press("Create and sign in", then="Set up an RDM")
        self._open_the_menu()
        reader.press("People")
        reader.press("Add a person")
        reader.fill()
        reader.tick("Analyst")
        reader.tick("Manager")
        reader.press("Add", then="Analyst and manager")

    def set_up(self, reader: Reader) -> None:
        reader.press("RDM")
        reader.press("Set up an RDM")
        reader.attach("Workbook", self.folder, "rdm-tutorial/workbook.xlsx")
        reader.look("Deposit rates")
        reader.picture("tutorial/workbook.png", reader.page.locator("#sheets"), height=412)
        reader.press("Continue", then="Whose tariff is it?")
        reader.fill()
        reader.tick("Electric, by class")
        reader.press("Continue", then="Check the rate year")
        reader.press("Continue", then="Which leaf")
        reader.fill()
        reader.press("Continue", then="Have you filed before?")
        reader.tick("No: this is the first")
        reader.press("Continue", then="Check your answers")
        reader.press("Create the mechanism", then="Every figure that the run needs is loaded")

    def find_the_slip(self, reader: Reader) -> None:
        reader.press("Reconcile", then="Annual reconciliation")
        expect(reader.page.locator("main > .warning")).to_have_count(1)
        reader.picture("tutorial/warning.png", height=reader.down_to("main > .warning"))

    def correct_it(self, reader: Reader) -> None:
        for name in ("Electric RDM", "Uploads", "Billed revenue grid"):
            reader.press(name)
        seventh = reader.page.get_by_role("row", name="SC1").get_by_role("textbox").nth(6)
        seventh.fill(reader.told("`4028135`"))
        reader.picture("tutorial/grid.png", height=400)
        reader.press("Preview the changes", then=reader.told("1,000,000.00"))
        reader.press("Confirm")
        reader.press("Reconcile", then="Annual reconciliation")
        expect(reader.page.locator("main > .warning")).to_have_count(0)
        reader.picture("reconciliation.png", height=reader.down_to("#ledger .halves"))
        reader.press("490,840.46", then="Leaf 50")
        reader.picture("tutorial/explanation.png", reader.page.get_by_role("dialog"))
        reader.press("Close")

    def sign_off(self, reader: Reader) -> None:
        reader.page = self.manager
        reader.page.goto(self.link.partition("/accounts")[0])
        reader.fill()
        for name in ("Sign in", "RDM", "Electric RDM", "Uploads", "General ledger totals"):
            reader.press(name)
        reader.attach("File", self.folder, "rdm-tutorial/ledger-totals.csv")
        reader.press("Preview", then="Previewed")
        reader.press("Confirm")
        reader.page = self.analyst
        reader.press("Inputs and sign-offs", then="For you to sign off")
        reader.picture("tutorial/sign-off.png", height=480)
        reader.press("Sign off")

    def draft(self, reader: Reader) -> None:
        reader.press("Run 2")
        reader.press("Draft the statement", then=reader.told("30 days"))
        reader.press("Complete the company\N{RIGHT SINGLE QUOTATION MARK}s details")
        reader.fill()
        for name in ("Save", "Filings", "RDM Statement No. 1", "Edit the letter"):
            reader.press(name)
        reader.fill()
        reader.press("Save")
        letter = reader.page.locator(".sheets", has_text="Letter").get_by_role("img").first
        reader.picture("tutorial/letter.png", letter, height=860)
        reader.press("Send for review", then="In review")

    def approve(self, reader: Reader) -> None:
        reader.page = self.manager
        reader.press("Today")
        reader.press("Review RDM Statement No. 1", then="0 failed")
        reader.picture("tutorial/review.png", height=760)
        reader.press("Approve version 1", then="Approved version 1")

    def file(self, reader: Reader) -> None:
        reader.page = self.analyst
        reader.page.reload()
        with reader.page.expect_download() as download:
            reader.press("Make ready to file")
        names = ZipFile(download.value.path()).namelist()
        documents = ("RDM-Statement-1", "Transmittal-Letter", "RDM-Statement-1-Exhibit")
        if not {f"PSC-1-{each}.pdf" for each in documents} <= set(names):
            raise Mismatch(f"The package holds only {', '.join(names)}.")
        reader.press("Record as filed")
        reader.fill()
        reader.press("Record as filed", then="submission 1234567")
        reader.picture("tutorial/filed.png", height=440)

    def read_the_log(self, reader: Reader) -> None:
        self._open_the_menu()
        reader.press("Audit log", then="submission 1234567")
        reader.picture("tutorial/audit-log.png", height=620)

    def _open_the_menu(self) -> None:
        self.reader.page.locator(".masthead summary").click()
