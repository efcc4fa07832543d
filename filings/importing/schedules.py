"""Which schedule a page belongs to, however it spells its company and service."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from filings.audit.log import record, save_record
from filings.importing.models import Copy
from filings.reading.pages import Header
from filings.reading.sheet import loose, shortened
from filings.refusal import Refusal
from filings.staff.models import User
from filings.tariff.models import Company, Schedule

_ENDINGS = ("corporation", "incorporated", "company")
_NO_PART_OF_A_NAME = re.compile(
    rf"d/b/a.*|\bdba\b.*|{'|'.join(map(loose, _ENDINGS))}|\b(?:the|and|corp\w*|co|inc|l\.?l\.?c)\b|[\W_]"
)
_LONG_WORD = 6


def spellings_in(copies: Iterable[Copy]) -> list[Header]:
    """Each way that the pages name a schedule. The commonest is first, so that no slip names a company."""
    headers = (copy.page.header for copy in copies if not copy.page.cause)
    counts = Counter(Header(each.schedule, each.service, each.company) for each in headers if each.company)
    return sorted(counts, key=lambda header: (-counts[header], str(header)))


class Directory:
    """The installation's schedules, and unsaved ones for those that the pages would add."""

    def __init__(self, spellings: Iterable[Header], default_company: str = "") -> None:
        self._schedules = list(Schedule.objects.select_related("company"))
        self._companies = list(Company.objects.all())
        self._default = default_company
        self._by_name: dict[str, Company] = {}
        self._named: dict[str | None, set[str]] = defaultdict(set)
        for header in spellings:
            self._named[header.schedule].add(self._company(header.company or "").name)
            if header.service:
                self.schedule_of(header)

    def schedule_of(self, header: Header) -> Schedule:
        company, service = self._company(header.company or self._unnamed(header)), _service(header.service)
        numbered = [
            s for s in self._schedules if s.number == header.schedule and s.company.name == company.name
        ]
        found = [s for s in numbered if _service(s.service) == service]
        found = found or [s for s in numbered if not service or not s.service]
        if len(found) > 1 and not service:
            raise Refusal(
                f"The page names no service, and {company} has more than one PSC No. {header.schedule}."
            )
        if not found:
            found = [Schedule(company=company, number=header.schedule or "", service=service)]
            self._schedules += found
        found[0].service = found[0].service or service
        return found[0]

    def saved_schedule_of(self, header: Header, by: User | None) -> Schedule:
        """Call it inside `change`."""
        schedule = self.schedule_of(header)
        company = self._company(schedule.company.name)
        for each, noun in ((company, "company"), (schedule, "schedule")):
            if not each.pk:
                each.save()
                record(by, f"{noun}.added", each, f"Added {noun} {each}, from an import.")
        if schedule.service and (unnamed := Schedule.objects.filter(pk=schedule.pk, service="").first()):
            unnamed.service = schedule.service
            save_record(by, unnamed)
        return schedule

    def _unnamed(self, header: Header) -> str:
        stored = {each.company.name for each in self._schedules if each.number == header.schedule}
        names = {self._default} if self._default else self._named[header.schedule] or stored
        if len(names) != 1:
            raise Refusal("The company's name cannot be read.")
        return next(iter(names))

    def _company(self, name: str) -> Company:
        if name not in self._by_name:
            company = company_named(name, self._companies)
            if company is None:
                company = Company(name=name[:150])
                self._companies.append(company)
            self._by_name[name] = company
        return self._by_name[name]


def company_named(name: str, companies: Iterable[Company]) -> Company | None:
    """Case, punctuation, "Corp.", a trade name, spacing and one slip in a long word do not count."""
    words = _words(name)
    alike = [each for each in companies if _alike(words, _words(each.name))]
    return min(alike, key=lambda each: (each.name != name, _words(each.name) != words), default=None)


def _words(name: str) -> list[str]:
    words = _NO_PART_OF_A_NAME.sub(" ", name.casefold()).split()
    return [word for word in words if not any(_is_slip(word, each) for each in _ENDINGS)] or [name.casefold()]


def _alike(ours: list[str], theirs: list[str]) -> bool:
    if "".join(ours).replace("and", "") == "".join(theirs).replace("and", ""):
        return True
    unlike = [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]]
    return len(ours) == len(theirs) and len(unlike) == 1 and _is_slip(*unlike[0])


def _is_slip(one: str, other: str) -> bool:
    return max(len(one), len(other)) >= _LONG_WORD and not set(shortened(one)).isdisjoint(shortened(other))


def _service(text: str | None) -> str:
    """Street lighting is numbered among a company's electric schedules."""
    words = (text or "").title()
    return "Electricity" if re.search("Electric|Light", words) else "Gas" if "Gas" in words else words
