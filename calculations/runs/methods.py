"""What a kind of calculation must supply. Storing, explaining, exporting and filing it are then shared."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import msgspec
from django.db.models import Model

from calculations.explanations.figure import Explanation
from calculations.inputs.models import Subject
from calculations.workpapers._exhibit.model import Exhibit, SignOff
from filings.notice._counting import CALENDAR
from filings.printing.statement import StatementSheet
from filings.staff.models import User
from filings.tariff.models import Document
from filings.workflow.registry import Finding

if TYPE_CHECKING:
    from calculations.runs._touched import Touched
    from calculations.runs.models import Run

C = TypeVar("C")
R = TypeVar("R")

# What was asked for, as JSON. "effective" is an ISO date, where the run has one.
Asked = Mapping[str, Any]


@dataclass(frozen=True)
class Outline:
    """What lists and later calculations need of a run, without opening it."""

    title: str
    kind: str
    through: date
    effective: date | None = None
    notice_days: int | None = None  # None where nothing can be filed
    summary: dict[str, Any] = field(default_factory=dict)
    pinned: dict[str, Any] = field(default_factory=dict)  # added to what was asked, to get this case again
    notice_basis: str = CALENDAR


@dataclass(frozen=True)
class Erratum(Generic[C]):
    """A fault in a method's results, which `version` put right."""

    version: int
    text: str  # a sentence for auditors, on what earlier versions got wrong
    applies_to: Callable[[C], bool]  # any other case must still give its stored result


class Method(ABC, Generic[C, R]):
    key: str
    label: str
    case_type: type[C]
    result_type: type[R]
    page: str  # the template of a run's page, which extends runs/run.html
    panel: str  # the template of its figures on a filing's page
    statement_template = "printing/statement.html"
    version = 1  # raised, with an erratum, whenever a stored case would give another result
    errata: tuple[Erratum[C], ...] = ()
    _reads_earlier_files = True  # False where a case names every file that reaches it
    _other_inputs: tuple[type[Model], ...] = ()  # inputs that belong to no one subject

    @abstractmethod
    def case_builder(self, subject: Subject) -> Callable[[Asked], C]:
        """Builds cases from the subject's inputs as they stand now."""

    @abstractmethod
    def compute(self, case: C) -> R: ...

    @abstractmethod
    def outline(self, case: C, result: R) -> Outline: ...

    @abstractmethod
    def sheet(self, run: "Run") -> StatementSheet:
        """The statement. Its header and number are replaced by the register's."""

    @abstractmethod
    def explain(self, case: C, result: R, key: str) -> Explanation: ...

    @abstractmethod
    def workpaper(self, case: C, result: R, *, signed: SignOff | None = None) -> bytes:
        """`signed` is given only to a method that has an exhibit."""

    @abstractmethod
    def case_files(self, case: C) -> dict[str, bytes]: ...

    def _exhibit(self, case: C, result: R) -> Exhibit | None:
        """What leads its workpaper, and goes with its statement as a PDF."""
        return None

    def context(self, run: "Run", query: Mapping[str, Any]) -> dict[str, Any]:
        """For `page` and `panel`, beside the run itself."""
        return {}

    def findings(self, run: "Run", statement: Document | None) -> Iterable[Finding]:
        """Checks on filing this run. `statement` is its draft, once there is one."""
        return ()

    def _drafting_findings(self, run: "Run") -> Iterable[Finding]:
        """Only an error stops a draft, so checks that can only warn may be left out."""
        return self.findings(run, None)

    def objection_to_drafting(self, run: "Run") -> str:
        return ""

    def preparers(self, run: "Run") -> Iterable[User]:
        """Those who may never approve it. For the authors of its inputs, see `_behind`."""
        return [run.by]

    def _reads(self, run: "Run", row: "Touched") -> bool | None:
        """Whether a changed row reaches the run. None, for a kind that it does not know, counts as yes."""
        return None

    def _carries(self, run: "Run", decided: "Run") -> bool:
        """Whether approving that other run, or withdrawing its approval, bears on this one."""
        return True

    def _other_subjects(self, run: "Run") -> Iterable[Model]:
        """Whose inputs the run reads, beside its own subject's: subjects, or rows of `_other_inputs`."""
        return ()

    def _asked_on(self, subject: Subject, effective: date) -> Asked | None:
        """What to ask for the subject's regular statement of that date. None if it has none then.

        Every method is asked about every subject. It need not be ready, or still to be drafted.
        """
        return None

    def _follows_others(self, run: "Run") -> bool:
        """Whether it reads the drafts beside it in a filing, and so is recalculated after them."""
        return False

    def fixed_effective(self, run: "Run") -> date | None:
        return None

    def follow_change(self, subject: Subject) -> None:
        """Done in the background after a change to any subject, which may be of another method."""

    def letter_paragraph(self, run: "Run") -> str:
        """What the transmittal letter says of the statement, until staff change it."""
        return ""

    def agree(self, recomputed: R, stored: R) -> bool:
        return recomputed == stored

    def substance(self, case: C) -> Mapping[str, object]:
        """The named parts of a case that decide its result. A change in one makes a run stale."""
        return {"inputs": case}

    def fingerprints(self, case: C) -> dict[str, str]:
        return {
            name: hashlib.sha256(msgspec.json.encode(_values(part), order="sorted")).hexdigest()
            for name, part in self.substance(case).items()
        }


METHODS: dict[str, Method[Any, Any]] = {}


def _values(part: object) -> object:
    """The same for the same figures, whichever file they came from and however they were written."""
    if isinstance(part, Decimal):
        return f"{part.normalize():f}"
    if isinstance(part, list | tuple):
        return [_values(each) for each in part]
    if is_dataclass(part):
        # Fields at their default are left out, so that adding a field makes no stored run stale.
        kept = (f for f in fields(part) if f.name != "origin" and getattr(part, f.name) != f.default)
        return {f.name: _values(getattr(part, f.name)) for f in kept}
    return part
