"""What someone typed into a search box, read as analysts cite things: "PSC 19 leaf 81.1 rev 7", "RDM 12"."""

import re
from dataclasses import dataclass
from typing import Self

from django.db.models import Exists, OuterRef, Q

from filings.names import _type_code
from filings.notice.calendar import today
from filings.reading.values import case_numbers
from filings.tariff.fulltext import phrases_in
from filings.tariff.models import Document, DocumentQuerySet
from filings.tariff.register import bare_leaf

_NO = r"\.? ?(?:no\b\.?|number\b|#)? ?"
_NUMBER = r"(?P<number>[0-9]{1,6})"
_SERVICE = r"(?:[ -]+(?:electricity|electric|gas)\b(?! (?:supply|cost)))?"
_SCHEDULE = re.compile(rf"\bp\.?s\.?c{_NO}0*(?P<number>[0-9]+)\b{_SERVICE},?", re.I)
_LEAF = rf"(?:leaf{_NO})?(?P<series>[0-9][0-9a-z.-]*?)"
_CITATIONS = [
    (kind, re.compile(pattern, re.I))
    for kind, pattern in (
        (Document.Kind.REVISION, rf"{_LEAF},? ?r(?:ev|evision)?{_NO}{_NUMBER}"),
        (Document.Kind.REVISION, rf"{_NUMBER}(?:st|nd|rd|th) revised {_LEAF}"),
        (Document.Kind.REVISION, rf"(?P<number>original) {_LEAF}"),
        (Document.Kind.REVISION, _LEAF),
        (Document.Kind.SUPPLEMENT, rf"supp(?:l|lement)?(?:{_NO}{_NUMBER})?"),
        (Document.Kind.STATEMENT, rf"statement{_NO}{_NUMBER}"),
        # The type is tried whole first, since it may end in a digit itself, as MFC2 does.
        (Document.Kind.STATEMENT, rf"(?P<series>.+?)(?: statements?)?(?:[ -]{_NO}{_NUMBER})?"),
    )
]


@dataclass(frozen=True)
class Query:
    schedule: str  # its PSC number, if one was typed
    text: str  # all the rest

    @classmethod
    def read(cls, typed: str) -> Self:
        text = " ".join(typed.replace("\0", " ").split())
        # Within quotation marks, a schedule's number is words to be found.
        if not re.search('["\u201c]', text) and (found := _SCHEDULE.search(text)):
            return cls(found["number"], " ".join(f"{text[: found.start()]} {text[found.end() :]}".split()))
        return cls("", text)

    @property
    def in_schedule(self) -> Q:
        return Q(schedule__number=self.schedule) if self.schedule else Q()

    @property
    def case(self) -> str:
        """A case number, or a part of one."""
        if found := case_numbers(f"Case {self.text}"):
            return found[0]
        part = re.fullmatch(r"(?:case )?([0-9]{2}-[a-z][a-z0-9-]*|[0-9]{4})", self.text, re.I)
        return part[1].upper() if part else ""

    @property
    def in_title(self) -> Q:
        """Every word is there, and a number only as a whole: 1 does not find No. 12."""
        words = (
            Q(title__regex=rf"(^|[^0-9.]){word}($|[^0-9])") if word.isdecimal() else Q(title__icontains=word)
            for word in phrases_in(self.text)
        )
        return Q(*words) or Q(pk=None)

    def cited(self) -> DocumentQuerySet:
        """Every document that it names by number, whatever became of it."""
        if not (citation := self._citation()):
            return Document.objects.none()
        return Document.objects.filter(self.in_schedule, **citation)

    def cited_now(self) -> DocumentQuerySet:
        """Where it gives no revision's or statement's number: those in force or to come, and the last."""
        documents = self.cited().numbered()
        if "number" in self._citation():
            return documents
        same = {name: OuterRef(name) for name in ("schedule", "kind", "series")}
        later = Document.objects.numbered().filter(number__gt=OuterRef("number"), **same)
        is_open = Q(starts__isnull=False) & (Q(ends=None) | Q(ends__gt=today()))
        return documents.filter(is_open | Q(state=Document.State.DRAFT) | ~Exists(later))

    def _citation(self) -> dict[str, object]:
        for kind, pattern in _CITATIONS:
            if found := pattern.fullmatch(self.text):
                parts: dict[str, object] = {"kind": kind}
                if series := found.groupdict().get("series"):
                    parts["series"] = (
                        bare_leaf(series) if kind == Document.Kind.REVISION else _type_code(series)
                    )
                if number := found.groupdict().get("number"):
                    parts["number"] = int(number) if number.isdecimal() else 0
                return parts
        return {}
