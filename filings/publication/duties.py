from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from filings.notice import newspapers
from filings.notice.calendar import ONE_DAY
from filings.staff.models import Role
from filings.tariff.models import Document
from filings.workflow import rules
from filings.workflow.models import Filing, commission_calendar
from filings.workflow.registry import Duty


def duties(today: date) -> Iterator[Duty]:
    calendar = commission_calendar()
    filings = Filing.objects.filter(
        submission__isnull=False, documents__kind=Document.Kind.REVISION, waiver=None, proof=None
    )
    for filing in filings.distinct().with_status().prefetch_related("county_notices"):
        if filing.status not in rules.STANDING:
            continue
        url, notices = reverse("publication", args=[filing.pk]), filing.county_notices.all()
        short = [f"{each.county}: {each.shortfall}" for each in notices if each.shortfall]
        if (short or not notices) and today < filing.effective:
            begun = notices and all(each.days for each in notices)
            yield Duty(
                f"publication.notices.{filing.pk}",
                f"{filing}: {'finish' if begun else 'start'} the newspaper notices",
                url,
                Role.ANALYST,
                filing.effective - ONE_DAY if begun else newspapers.start_by(filing.effective),
                short[0] if short else "Four weeks running in each affected county, unless waived.",
            )
        due = newspapers.proof_due(filing.effective, calendar)
        yield Duty(
            f"publication.proof.{filing.pk}",
            f"{filing}: file the proof of publication",
            url,
            Role.ANALYST,
            due,
        )
