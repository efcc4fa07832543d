from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from filings.audit.models import Event
from filings.pages import Request, bound, form_page
from filings.tariff import _unconfirmed
from filings.tariff.models import Document, Schedule


class AuthorityForm(forms.Form):
    authority = forms.CharField(
        max_length=500, help_text="The order, supplement or letter that you checked it against."
    )


def rate_change(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        request.user.require(*_unconfirmed.ROLES)
    event = get_object_or_404(Event, pk=pk, action=_unconfirmed.CHANGED)
    found = _unconfirmed.rate_change(event)
    return form_page(
        request,
        bound(request, AuthorityForm),
        lambda form: _unconfirmed.confirm(by=request.user, event=event, **form.cleaned_data),
        title="A change without a filing",
        back="rates",
        template="tariff/rate_change.html",
        change=found,
        schedule=Schedule.objects.get(pk=found.schedule_id),
        documents=Document.objects.filter(pk__in=found.documents),
        objection=found.objection_to_confirming(request.user),
        others=[each for each in _unconfirmed.unconfirmed(found.schedule_id) if each.event != event],
    )
