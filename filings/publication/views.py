from django import forms
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from filings.inputs import DayField, ReasonForm, field_for
from filings.notice import newspapers
from filings.notice.calendar import today
from filings.pages import Request, bound, download, form_page
from filings.publication import services
from filings.publication.models import CountyNotice, Proof, leaves_take_effect
from filings.staff.models import Role
from filings.tariff.models import case_number
from filings.workflow.forms import kept_rows
from filings.workflow.models import commission_calendar
from filings.workflow.views.reading import filing_or_404

NoticeRow = forms.modelform_factory(CountyNotice, fields=services.COLUMNS, formfield_callback=field_for)


class NoticesForm(forms.Form):
    replacing = forms.IntegerField(widget=forms.HiddenInput)


class WaiverForm(forms.Form):
    case = forms.CharField(label="Case number", validators=[case_number])
    order_date = DayField(label="Date of the order")


class ProofForm(forms.Form):
    filed_on = DayField(label="Date filed")
    file = forms.FileField(label="The proof, as filed")
    reason = forms.CharField(
        label="Reason, if the notices fell short or the proof was late", required=False, max_length=2000
    )


def publication(request: Request, pk: int) -> HttpResponse:
    filing = filing_or_404(pk)
    counties, effective = filing.county_notices.all(), leaves_take_effect(filing)
    context = {
        "filing": filing,
        "notices": counties,
        "is_met": counties and not any(each.shortfall for each in counties),
        "effective": effective,
        "start_by": newspapers.start_by(effective),
        "proof_due": newspapers.proof_due(effective, commission_calendar()),
        "text": services.draft_notice(filing),
        "may_arrange": not services.ARRANGE.objection(filing, request.user),
        "may_prove": not services.PROVE.objection(filing, request.user),
    }
    return render(request, "publication/publication.html", context)


def notices(request: Request, pk: int) -> HttpResponse:
    filing = services.ARRANGE.require(filing_or_404(pk), request.user)
    back = reverse("publication", args=[pk])
    initial = list(filing.county_notices.values(*services.COLUMNS)) or services.usual_papers(filing)
    rows = forms.formset_factory(NoticeRow, extra=0 if initial else 1, can_delete=True)
    table = rows(request.POST or None, initial=initial)

    def save(form: NoticesForm) -> str:
        services.set_notices(by=request.user, filing=filing, notices=kept_rows(table), **form.cleaned_data)
        return back

    return form_page(
        request,
        bound(request, NoticesForm, initial={"replacing": services.edition(filing)}),
        save,
        formset=table,
        row_noun="a county",
        title="Newspaper notices",
        intro="A row for each affected county, with the dates as booked or as they appeared.",
        back=back,
    )


def waiver(request: Request, pk: int) -> HttpResponse:
    filing = services.ARRANGE.require(filing_or_404(pk), request.user)
    back = reverse("publication", args=[pk])

    def save(form: WaiverForm) -> str:
        services.record_waiver(by=request.user, filing=filing, **form.cleaned_data)
        return back

    return form_page(
        request,
        bound(request, WaiverForm, initial={"case": filing.order_case, "order_date": filing.order_date}),
        save,
        title="Record a waiver of newspaper notice",
        intro="Its deadlines then leave the calendar.",
        submit="Record the waiver",
        back=back,
    )


def proof(request: Request, pk: int) -> HttpResponse:
    filing, back = services.PROVE.require(filing_or_404(pk), request.user), reverse("publication", args=[pk])

    def save(form: ProofForm) -> str:
        facts = dict(form.cleaned_data)
        file = facts.pop("file")
        content = file.read(services.MOST_BYTES + 1)
        services.record_proof(by=request.user, filing=filing, name=file.name, content=content, **facts)
        return back

    return form_page(
        request,
        bound(request, ProofForm, initial={"filed_on": today()}),
        save,
        title="Record the proof of publication",
        intro="After this the notices cannot be changed.",
        submit="Record the proof",
        back=back,
    )


def remove_settlement(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    mistake, back = services.settlement_of(filing_or_404(pk)), reverse("publication", args=[pk])
    if mistake is None:
        raise Http404

    def save(form: ReasonForm) -> str:
        services.remove_settlement(by=request.user, settlement=mistake, **form.cleaned_data)
        return back

    return form_page(
        request,
        bound(request, ReasonForm),
        save,
        title=f"Remove a {mistake._meta.verbose_name} entered by mistake",
        intro=f"“{mistake}” is removed, and the deadlines return. The history keeps it, with your reason.",
        submit=f"Remove the {mistake._meta.verbose_name}",
        back=back,
        done="Removed.",
    )


def download_proof(request: Request, pk: int) -> HttpResponseBase:
    found = get_object_or_404(Proof, filing=pk)
    return download(found.file.read(), found.name)


def download_notice(request: Request, pk: int) -> HttpResponseBase:
    filing = filing_or_404(pk)
    return download(services.draft_notice(filing).encode(), f"Notice of {filing}.txt")
