"""The audit log, to search and to export."""

import json
from collections.abc import Sequence
from typing import Any

from django import forms
from django.apps import apps
from django.contrib.auth import get_user_model
from django.db.models import Model, Q, TextField
from django.db.models.functions import Cast
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from filings.audit._actions import action_title
from filings.audit.export import events_csv
from filings.audit.models import Event, EventQuerySet
from filings.inputs import DayField
from filings.pages import Request, download, paged
from filings.refusal import Refusal

_FILING = "workflow.filing"


class EventFilter(forms.Form):
    q = forms.CharField(
        label="Search", required=False, widget=forms.SearchInput({"placeholder": "Words, figures or a hash"})
    )
    actor = forms.ModelChoiceField(
        get_user_model().objects.order_by("username"), label="Person", required=False, empty_label="Anyone"
    )
    action = forms.ChoiceField(required=False)
    start = DayField(label="From", required=False)
    end = DayField(label="To", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        actions = Event.objects.order_by("action").values_list("action", flat=True).distinct()
        titled = [(each, action_title(each)) for each in sorted(actions, key=action_title)]
        self.fields["action"].choices = [("", "Any"), *titled]  # type: ignore[attr-defined]

    def matches(self) -> EventQuerySet:
        if not self.is_valid():
            return Event.objects.none()
        asked = self.cleaned_data
        lookups = {"actor": "actor", "action": "action", "start": "at__date__gte", "end": "at__date__lte"}
        events = Event.objects.filter(
            **{lookup: asked[name] for name, lookup in lookups.items() if asked[name]}
        )
        events = events.alias(text=Cast("details", TextField()))
        filings = apps.get_model(_FILING).objects.values_list(Cast("pk", TextField()))
        for word in asked["q"].split()[:20]:
            events = events.filter(
                Q(summary__icontains=word)
                | Q(actor_name__icontains=word)
                | Q(text__icontains=word)
                | Q(hash=word)
                | Q(subject_type=_FILING, subject_id__in=filings.filter(title__icontains=word))
            )
        return events


def log(request: Request) -> HttpResponse:
    form = EventFilter(request.GET)
    page = paged(request, form.matches().defer("details").reverse())
    context = {
        "form": form,
        "page": page,
        "rows": _with_subjects(list(page)),
        "filtered": form.has_changed(),
        "head": Event.objects.defer("details").last(),
    }
    return render(request, "audit/log.html", context)


def export(request: Request) -> HttpResponseBase:
    form = EventFilter(request.GET)
    if not form.is_valid():
        raise Refusal(*(f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items()))
    return download(events_csv(form.matches().iterator()), "audit-log.csv")


def event(request: Request, number: int) -> HttpResponse:
    event = get_object_or_404(Event, number=number)
    details = json.dumps(event.details, indent=2, sort_keys=True, ensure_ascii=False)
    [(_, subject)] = _with_subjects([event])
    return render(request, "audit/event.html", {"event": event, "details": details, "subject": subject})


def _with_subjects(events: Sequence[Event]) -> list[tuple[Event, Model | None]]:
    """Each with its subject, if that has a page. One query for each kind of subject."""
    found: dict[tuple[str, str], Model] = {}
    for kind in {each.subject_type for each in events}:
        model = apps.get_model(kind)
        if hasattr(model, "get_absolute_url"):
            wanted = {each.subject_id for each in events if each.subject_type == kind}
            # The default manager leaves out what was removed, and so has no page any more.
            found |= {(kind, str(each.pk)): each for each in model._default_manager.filter(pk__in=wanted)}
    return [(each, found.get((each.subject_type, each.subject_id))) for each in events]
