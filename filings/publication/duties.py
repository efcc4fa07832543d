from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from filings.notice import newspapers
from filings.publication.models import leaves_take_effect
from filings.staff.models import Role
from filings.tariff.models import Document
from filings.workflow import rules
from filings.workflow.models import Filing, commission_calendar
from filings.workflow.registry import Duty


def duties(today: date) -> Iterator[Duty]:
    calendar = commission_calendar()
    filings = Filing.objects.filter(
        abandoned_at=None, documents__kind=Document.Kind.REVISION, waiver=None, proof=None
    )
    for filing in filings.distinct().with_status().prefetch_related("county_notices"):
        url, effective = reverse("publication", args=[filing.pk]), leaves_take_effect(filing)
        is_filed = filing.status in rules.STANDING
        # On short notice, the first must appear before the leaves are even filed.
        cannot_wait = filing.status in rules.UNFILED and newspapers.start_by(effective) <= filing.file_by(
            calendar
        )
        if is_filed or cannot_wait:
            yield from _notices(filing, effective, url)
        if is_filed:
            title, due = f"{filing}: file the proof of publication", newspapers.proof_due(effective, calendar)
            yield Duty(f"publication.proof.{filing.pk}", title, url, Role.ANALYST, due)


def _notices(filing: Filing, effective: date, url: str) -> Iterator[Duty]:
    """A shortfall stays a duty until the proof gives its reason, so that it is told as missed."""
    notices = filing.county_notices.all()
    short = [each for each in notices if each.shortfall]
    if notices and not short:
        return
    urgent = min(short, key=lambda each: newspapers.next_by(each.days, effective), default=None)
    days = urgent.days if urgent else []
    yield Duty(
        f"publication.notices.{filing.pk}",
        f"{filing}: {'finish' if days else 'start'} the newspaper notices",
        url,
        Role.ANALYST,
        newspapers.next_by(days, effective),
        f"{urgent.county}: {urgent.shortfall}"
        if urgent
        else "Four weeks running in each affected county, unless waived.",
    )
