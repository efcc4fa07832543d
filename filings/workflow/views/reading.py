"""A filing's page and its files."""

from base64 import b64encode
from functools import partial
from itertools import zip_longest
from typing import Any

from django.db.models import prefetch_related_objects
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.functional import SimpleLazyObject

from filings.audit._remembering import Moment
from filings.audit.models import Event
from filings.notice.calendar import today
from filings.pages import Request, download
from filings.printing.overlay import page_pictures
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff._series import fetched_together
from filings.tariff._unconfirmed import unconfirmed
from filings.tariff.models import Document
from filings.workflow import approvers, checks, forms, package, particulars, remarks, rules
from filings.workflow._borrowed import doubts_on
from filings.workflow._letter import Letter
from filings.workflow._submissions import already_used
from filings.workflow.checks.notice import SHORT, safe_effective
from filings.workflow.models import Disposition, Filing, Review, Status, commission_calendar
from filings.workflow.registry import source_of

PAGES_SHOWN = 12


def filing_or_404(pk: int) -> Filing:
    return get_object_or_404(Filing.objects.with_status(), pk=pk)


def filing(request: Request, pk: int) -> HttpResponse:
    moment, user = Moment(), request.user
    context = moment.recall((_for_anyone, pk), lambda: _for_anyone(pk))
    filing, review = context["filing"], context["review"]
    reader = user.pk, *filter(user.has_role, Role)
    context = context | moment.recall((_open_to, pk, reader), lambda: _open_to(filing, user))
    if context["unfiled"] and filing.open_review:
        context |= _since_last_seen(filing, filing.open_review, user)
    context |= {
        "moment": moment,
        "panels": [
            (x, source_of(x).panel, SimpleLazyObject(partial(source_of(x).figures, x)))
            for x in filing.documents.all()
        ],
        "decision_form": forms.DecisionForm(initial={"digest": review and review.digest}),
        "comment_form": forms.CommentForm(),
    }
    with fetched_together(filing.schedule, filing.documents.all()):
        return render(request, "workflow/filing.html", context)


def _for_anyone(pk: int) -> dict[str, Any]:
    filing = filing_or_404(pk)
    prefetch_related_objects([filing], "contributors", "effects")
    review, file_by = filing.latest_review, filing.file_by(commission_calendar())
    unfiled = filing.status in rules.UNFILED
    results = checks.checked(filing) if unfiled else []
    comments = list(filing.comments.select_related("by", "resolution__by"))
    context = {
        "filing": filing,
        "review": review,
        "doubts": [doubt for _, doubts in doubts_on(review) for doubt in doubts] if review else [],
        "unfiled": unfiled,
        "file_by": file_by,
        "days_left": (file_by - today()).days,
        "results": results,
        "unconfirmed": [
            each
            for each in unconfirmed(filing.schedule_id)
            if unfiled or any(document.pk in each.documents for document in filing.documents.all())
        ],
        "blocking": sum(each.reason is None for each in results),
        "letter": Letter(filing),
        "statements": [each for each in filing.documents.all() if each.kind == Document.Kind.STATEMENT],
        "comments": sorted(comments, key=lambda comment: hasattr(comment, "resolution")),
        "open_comments": sum(not hasattr(comment, "resolution") for comment in comments),
        "events": list(Event.objects.about(filing).defer("details")),
    }
    if any(each.finding.code == SHORT for each in results):
        context["slip_to"] = safe_effective(filing)
        context["date_is_fixed"] = any(
            source_of(each).fixed_effective(each) for each in filing.documents.all()
        )
    if unfiled:
        context |= _under_review(filing)
    elif filing.status != Status.ABANDONED:
        context |= _after_filing(filing)
    return context


def _open_to(filing: Filing, user: User) -> dict[str, Any]:
    may = rules.allowed(filing, user)
    return {
        "may": may,
        "may_remark": user.has_role(*remarks.ROLES),
        "why_not_decide": None if may["decide"] else rules.DECIDE.objection(filing, user),
    }


def _under_review(filing: Filing) -> dict[str, Any]:
    review = filing.open_review
    if review is None:
        return {}
    decisions = list(review.decisions.select_related("by", "in_place_of"))
    roster = approvers.Roster.load()
    return {
        "steps": list(zip_longest((name for name, _ in review.steps), decisions)),
        "deciders": roster.deciders(filing),
        "sign_off_url": approvers._sign_off_url(filing, roster),
    }


def _since_last_seen(filing: Filing, review: Review, user: User) -> dict[str, Any]:
    earlier = [each for each in filing.reviews.all() if each.number < review.number]
    seen = particulars.last_looked_at(review, user) if earlier else None
    baseline = seen or max(earlier, key=lambda each: each.number, default=None)
    if user.has_role(*remarks.ROLES):
        particulars.note_look(by=user, review=review)
    return {
        "baseline": baseline,
        "baseline_was_seen": bool(seen),
        "differences": particulars.differences(baseline, review) if baseline else [],
    }


def _after_filing(filing: Filing) -> dict[str, Any]:
    return {
        "copies": list(filing.stamped_copies.select_related("document", "by").order_by("-pk")),
        "refiling": filing.refiling,
        "id_warnings": list(already_used(filing.submission.current.submission_id, filing)),
        "outcomes": [kind for kind in Disposition.Kind if kind != Disposition.Kind.ACCEPTED],
    }


def pages(request: Request, pk: int) -> HttpResponse:
    """Pictures of the PDFs, fetched after the page so that it does not wait for them."""
    filing, shown, room = filing_or_404(pk), [], PAGES_SHOWN
    try:
        files = package.to_show(filing)
    except Refusal as refusal:
        return render(request, "_problems.html", {"problems": refusal.problems})
    for file in files:
        pictures, count = page_pictures(file.content, most=room)
        room -= len(pictures)
        shown.append(
            {"name": file.name, "count": count, "pictures": [b64encode(p).decode() for p in pictures]}
        )
    return render(request, "workflow/_pages.html", {"filing": filing, "files": shown})


def file(request: Request, pk: int, index: int) -> HttpResponseBase:
    files = package.to_show(filing_or_404(pk))
    if index >= len(files):
        raise Http404
    return download(files[index].content, files[index].name, inline=True)


def download_package(request: Request, pk: int) -> HttpResponseBase:
    archive = package.released(filing_or_404(pk))
    return download(archive.content, archive.name)


def download_evidence(request: Request, pk: int) -> HttpResponseBase:
    archive = package.evidence(filing_or_404(pk))
    return download(archive.content, archive.name)
