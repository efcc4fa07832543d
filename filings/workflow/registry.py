"""What the workflow is told by those who make documents. It knows nothing of how a rate is worked out."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any

from django.db.models import Model

from filings.printing.statement import statement_pdf
from filings.staff.models import Role, User
from filings.tariff.models import Document
from filings.tariff.services import set_rates
from filings.workflow.models import Filing


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Finding:
    """What a check found. `rule` says where the requirement comes from."""

    code: str
    severity: Severity
    message: str
    rule: str
    fix: str
    link: str = ""  # the page on which it is mended

    @property
    def key(self) -> str:
        """Names this finding in these words."""
        return hashlib.sha256(f"{self.code} {self.message}".encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Duty:
    """Something that staff must do. Its key stays the same for as long as it is the same thing."""

    key: str
    title: str
    url: str
    role: Role
    due: date | None = None
    detail: str = ""
    people: frozenset[int] | None = None  # by id, where it is not for everyone with the role
    announce: bool = False  # tell them as soon as it arises, and not only when it is nearly due

    def falls_to(self, user: User) -> bool:
        return user.has_role(self.role) if self.people is None else user.pk in self.people


class Source:
    """How documents of one origin are printed, shown and moved. This one serves typed-in statements."""

    label = "Other statement"
    panel = ""  # a template that shows the figures behind a document, given `figures`

    def pdfs(self, document: Document) -> dict[str, bytes]:
        """By a suffix for the file's name. The clean copy's is empty."""
        return {"": statement_pdf(document.as_sheet())}

    def _exhibit(self, document: Document) -> bytes | None:
        """A PDF that shows how its figures were reached, to go with it."""
        return None

    def _letter_paragraph(self, document: Document) -> str:
        """What the transmittal letter says of it, until staff change that."""
        return ""

    def figures(self, document: Document) -> Mapping[str, Any]:
        return {}

    def findings(self, document: Document) -> Iterable[Finding]:
        return ()

    def _unchecked_authors(self, document: Document, among: Collection[int]) -> set[int]:
        """Which of these people have an input behind it that nobody else has signed off."""
        return set()

    def _inputs_url(self, document: Document) -> str:
        """Where its inputs are signed off."""
        return ""

    def _follows_others(self, document: Document) -> bool:
        """Whether it reads the other drafts of its filing, and so is redrafted after them."""
        return False

    def fixed_effective(self, document: Document) -> date | None:
        """The effective date, where the tariff prescribes one."""
        return None

    def redraft(self, document: Document, *, by: User, effective: date) -> None:
        """Brings a draft up to date for an effective date. The caller saves it, in the same change."""
        rates = [row.as_rate() for row in document.rates.all()]
        set_rates(
            document, (replace(r, starts=effective) if r.starts == document.effective else r for r in rates)
        )

    def carry_over(self, document: Document, *, to: Document, by: User) -> None:
        """Gives a saved copy, made for refiling, whatever this source keeps beside the document."""

    def _rows_beside(self, document: Document) -> Iterable[Model]:
        """What this source keeps beside the document, and an edit can change."""
        return ()

    def evidence(self, document: Document) -> dict[str, bytes]:
        """Files from which the figures can be checked, by name."""
        return {}

    def discrepancies(self, document: Document) -> Iterable[str]:
        """Recomputes a filed document, and says where it differs."""
        return ()


SOURCES: dict[str, Source] = {"": Source()}
CHECKS: list[Callable[[Filing], Iterable[Finding]]] = []
DUTIES: list[Callable[[date], Iterable[Duty]]] = []


def source_of(document: Document) -> Source:
    return SOURCES[document.source]
