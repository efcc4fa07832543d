"""The transmittal letter: the words that staff may change, and the facts that are filled in round them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.conf import settings

from filings.formats import long_date
from filings.notice.calendar import today
from filings.printing.pdf import render_pdf
from filings.tariff._logo import inline
from filings.tariff.models import Company, Document
from filings.workflow._impact import Impact, impacts_of
from filings.workflow._placeholders import fill
from filings.workflow.models import Filing
from filings.workflow.particulars import _IN_LETTER
from filings.workflow.registry import source_of

OPENING = (
    "{company} transmits the following for filing as part of its schedule {schedule}, to become effective "
    "on {effective}:"
)
EFFECT = f"{_IN_LETTER}effect of the "
_MOST_ROWS_IN_THE_BODY = 6  # more bill effects than this follow the signature


def standard_paragraphs(documents: Sequence[Document]) -> list[str]:
    """One for each document, which is empty where its source has nothing to say."""
    paragraphs = [source_of(each)._letter_paragraph(each) for each in documents]
    if len(documents) == 1:
        return paragraphs
    return [text and _named(text, each) for text, each in zip(paragraphs, documents, strict=True)]


def standard_explanation(documents: Iterable[Document]) -> str:
    return "\n\n".join(filter(None, standard_paragraphs(list(documents))))


def _named(paragraph: str, statement: Document) -> str:
    """By its type alone, since it may yet be renumbered."""
    name, rest = f"{statement.series} Statement", paragraph.removeprefix("The statement ")
    return f"{name}: {paragraph}" if rest == paragraph else f"The {name} {rest}"


def standard_wording(company: Company) -> dict[str, str]:
    """By the field of a filing that would replace it."""
    return {
        "letter_opening": OPENING,
        "letter_closing": settings.RDM_LETTER_CLOSING,
        "letter_copies": company.copy_list,
    }


def lines_of(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


@dataclass(frozen=True)
class Letter:
    filing: Filing

    @property
    def company(self) -> Company:
        return self.filing.schedule.company

    @cached_property
    def documents(self) -> list[Document]:
        return list(Document.objects.filter(filings=self.filing).select_related("schedule").order_by("pk"))

    @cached_property
    def impacts(self) -> list[Impact]:
        return list(impacts_of(self.documents))

    @property
    def signer(self) -> tuple[str, str]:
        """A name and a title, never one person's with another's."""
        company = self.company
        if company.signer_name:
            return company.signer_name, company.signer_title
        return company.officer_name, company.officer_title

    @property
    def contact(self) -> str:
        company = self.company
        who = [part for part in (company.contact_name, company.contact_title) if part]
        if not company.contact_name and who:
            who = [f"the {company.contact_title}"]
        ways = " or ".join(filter(None, [company.contact_phone, company.contact_email]))
        if not ways:
            return ", ".join(who)
        return f"{', '.join(who) or 'the Company'}{',' if who[1:] else ''} at {ways}"

    @property
    def copies(self) -> list[str]:
        own = self.filing.letter_copies
        return lines_of(self.filled(self.company.copy_list if own is None else own))

    @property
    def lacks(self) -> list[str]:
        """What the company's page should be given, for the letter to be whole."""
        parts = {"address": self.company.address, "contact": self.contact, "signature": self.signer[0]}
        return [name for name, text in parts.items() if not text]

    def filled(self, text: str) -> str:
        return fill(
            text,
            company=self.company.name,
            schedule=str(self.filing.schedule),
            effective=long_date(self.filing.effective),
            contact=self.contact or self.signer[0] or "the Company",
        )

    @property
    def closing(self) -> str:
        text: str = self.filing.letter_closing or settings.RDM_LETTER_CLOSING
        if self.contact and "{contact}" not in text:
            text += "\n\nThe contact for this filing is {contact}."
        return self.filled(text)

    def particulars(self) -> Iterator[tuple[str, str]]:
        """What it prints beyond the filing's own content, to be frozen with it."""
        lines = {
            "address": ", ".join(lines_of(self.company.address)),
            "contact": self.contact,
            "signature": ", ".join(filter(None, self.signer)),
            "copies": "; ".join(self.copies),
        }
        yield from ((_IN_LETTER + name, text) for name, text in lines.items() if text)
        yield from self.effects().items()

    def effects(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for each in self.impacts:
            label = f"{EFFECT}{each.document.series} Statement"
            found[label] = f"{found[label]}\n{each}" if label in found else str(each)
        return found

    def pdf(self) -> bytes:
        filing, bills = self.filing, [bill for each in self.impacts for bill in each.bills]
        context = {
            "letter": self,
            "filing": filing,
            "company": self.company,
            "logo": inline(self.company.logo),
            "address": lines_of(self.company.address),
            "dated": filing.letter_date or today(),
            "addressee": settings.RDM_LETTER_ADDRESSEE,
            "opening": self.filled(filing.letter_opening or OPENING),
            "explanation": self.filled(filing.explanation),
            "amounts": [each for each in self.impacts if each.dollars],
            "bills": bills,
            "bills_are_attached": len(bills) > _MOST_ROWS_IN_THE_BODY,
            "has_bill_changes": any(each.change is not None for each in bills),
            "has_first_rates": any(each.before is None for each in bills),
            "has_whole_rates": any(each.before is None and each.change is not None for each in bills),
        }
        return render_pdf("printing/letter.html", context, inline_images=True)


def follow_paragraphs(explanation: str, changes: Iterable[tuple[str, str]]) -> str:
    """Each standard paragraph that staff have left alone takes its new dates."""
    new = {before: after for before, after in changes if before and before != after}
    if not new:
        return explanation
    return re.sub("|".join(map(re.escape, new)), lambda found: new[found[0]], explanation)
