"""The evidence zip: all that is needed to check a filing without this application."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

from django.utils import timezone

from filings.archives import file_name, zipped
from filings.audit.export import events_csv
from filings.audit.models import Event
from filings.csvfiles import write_csv
from filings.tariff.models import Document
from filings.workflow import package
from filings.workflow._borrowed import doubts_on
from filings.workflow.checks import Checked
from filings.workflow.models import PARTICULARS, Filing, Review
from filings.workflow.registry import source_of

MANIFEST = "SHA256SUMS"
_CHECK_COLUMNS = ("code", "severity", "message", "rule", "fix", "reason")
_STAGES = {"filing.sent": "sending", "filing.approved": "approval"}


def assemble(filing: Filing, review: Review, at_release: Sequence[Checked]) -> bytes:
    files = {f"approved/{each.name}": each.content for each in package.frozen(review)}
    files[f"approved/{PARTICULARS}"] = review.particulars_file
    for document in Document.objects.filter(filings=filing).order_by("pk"):
        folder = file_name(str(document).replace("No. ", ""))
        files |= {f"{folder}/{name}": data for name, data in source_of(document).evidence(document).items()}
    events = list(Event.objects.about(filing))
    files["approvals.csv"] = _approvals(review)
    files["checks.csv"] = write_csv(["stage", "at", *_CHECK_COLUMNS], _checks(review, events, at_release))
    files["history.csv"] = events_csv(events)
    listing = "".join(f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in sorted(files.items()))
    return zipped(files | {MANIFEST: listing.encode()})


def _approvals(review: Review) -> bytes:
    header = ["version", "step", "name", "outcome", "by", "in_place_of", "at", "comment", "digest"]
    header += ["username", "flag"]
    rows = (
        [
            review.number,
            each.step,
            review.steps[each.step - 1][0],
            each.outcome,
            each.by,
            each.in_place_of,
            timezone.localtime(each.at).isoformat(),
            each.comment,
            each.digest,
            each.by.username,
            " ".join(doubts),
        ]
        for each, doubts in doubts_on(review)
    )
    return write_csv(header, rows)


def _checks(review: Review, events: Sequence[Event], at_release: Sequence[Checked]) -> Iterator[list[str]]:
    stages: list[tuple[str, str, Sequence[Mapping[str, str]]]] = [
        (_STAGES[each.action], timezone.localtime(each.at).isoformat(), each.details["checks"])
        for each in events
        if each.action in _STAGES and each.details["version"] == review.number
    ]
    stages.append(("release", timezone.localtime().isoformat(), [each.as_logged() for each in at_release]))
    for stage, at, results in stages:
        for result in results or [{"message": "Every check passed."}]:
            yield [stage, at, *(result.get(name, "") for name in _CHECK_COLUMNS)]
