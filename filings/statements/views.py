from itertools import zip_longest
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from filings.audit.models import Event
from filings.inputs import ReasonForm
from filings.notice.calendar import today
from filings.pages import Request, act, bound, download, form_page, paged
from filings.printing.statement import rate_tables
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.statements import _entries, _proposing, forms, past, typed
from filings.statements._record import CAUTIONS
from filings.statements.in_effect import ALL_CLASSES, BILLED_WITHIN, as_csv, rates_in_effect
from filings.statements.models import PastStatement
from filings.tariff._unconfirmed import unconfirmed
from filings.tariff.models import Document, Schedule

_MOST_AWAITING = 25
_TABLE: dict[str, Any] = {"formset_title": "Rates", "row_noun": "a rate", "grid": True}


def rates(request: Request) -> HttpResponseBase:
    schedule = Schedule.objects.first()
    form = forms.InEffectForm({"schedule": schedule and schedule.pk, "first": today()} | request.GET.dict())
    found = None
    if schedule and form.is_valid():
        try:
            found = rates_in_effect(**form.cleaned_data)
        except Refusal as refusal:
            form.add_error("last", str(refusal))
    if found and "csv" in request.GET:
        days = " to ".join(map(str, dict.fromkeys([found.first, found.last])))
        chosen = form.cleaned_data["schedule"]
        return download(as_csv(found, chosen), f"{chosen} rates {days}.csv")
    shown = {each.document for each in found.rates if each.document} if found else set()
    context = {
        "form": form if schedule else None,
        "found": found,
        "cautions": [
            x for find in CAUTIONS for x in find(form.cleaned_data["schedule"], found.first, found.last)
        ]
        if found
        else [],
        "page": paged(request, found.rates if found else (), 200),  # type: ignore[type-var]
        "class_is_named": found and any(each.service_class != ALL_CLASSES for each in found.rates),
        "typed": set(Document.objects.filter(pk__in=shown, source=typed.SOURCE).values_list("pk", flat=True)),
        "unconfirmed": unconfirmed(form.cleaned_data["schedule"].pk) if found else [],
        "billed_within": BILLED_WITHIN.items(),
        "waiting": PastStatement.objects.filter(status=PastStatement.Status.WAITING).select_related(
            "schedule"
        ),
    }
    return render(request, "statements/rates.html", context, status=400 if schedule and not found else 200)


def _model(request: Request) -> tuple[Document | None, dict[str, Any]]:
    """The statement that `?from=` names, and its wording."""
    pk = request.GET.get("from", "")
    statements = Document.objects.filter(kind=Document.Kind.STATEMENT)
    if not (pk.isascii() and pk.isdecimal() and len(pk) < 10 and (model := statements.filter(pk=pk).first())):
        return None, {"schedule": request.GET.get("schedule")}
    wording = {"type": model.series, "title": model.title, "authority": model.authority}
    return model, wording | {"schedule": model.schedule_id}


def type_in(request: Request) -> HttpResponse:
    request.user.require(Role.ANALYST)
    model, initial = _model(request)
    rows = []
    if model:
        initial |= {"notice_days": model.notice_days, "notice_basis": model.notice_basis, "notes": model.body}
        new = [each for each in model.as_sheet().rates if not each.continuing]
        rows = [row | {"starts": None, "ends": None} for row in forms.as_rows(new, model.effective)]
    formset = bound(request, forms.RateFormSet, initial=rows)
    return form_page(
        request,
        bound(request, forms.TypedForm, initial=initial),
        lambda form: typed.draft_typed(
            by=request.user,
            schedule=form.cleaned_data["schedule"],
            content=form.content(formset),
            notice_days=form.cleaned_data["notice_days"],
            notice_basis=form.cleaned_data["notice_basis"],
        ),
        title="Type in a statement",
        intro=f"Started from {model}: change the rates that are new."
        if model
        else "For a statement that is not calculated here. It takes the next number of its type.",
        submit="Draft the statement",
        back="rates",
        formset=formset,
        **_TABLE,
    )


def change(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST)
    statement = get_object_or_404(Document, pk=pk, source=typed.SOURCE)
    rows = forms.as_rows(statement.as_sheet().rates, statement.effective)
    formset = bound(request, forms.RateFormSet, initial=rows)

    def save(form: forms.ChangeForm) -> Any:
        statement.edition = form.cleaned_data.pop("edition")
        rates = forms.rates_in(formset, statement.effective)
        return typed.change_typed(by=request.user, statement=statement, rates=rates, **form.cleaned_data)

    initial = {
        "edition": statement.edition,
        "notice_days": statement.notice_days,
        "notice_basis": statement.notice_basis,
    }
    form = bound(request, forms.ChangeForm, initial=initial)
    back = statement.filings.get()
    return form_page(request, form, save, title=f"Rates of {statement}", back=back, formset=formset, **_TABLE)


def enter_past(request: Request) -> HttpResponse:
    request.user.require(Role.ANALYST)
    model, initial = _model(request)
    if model:
        initial |= {"number": model.number, "effective": model.effective, "evidence": "The Commission's copy"}
    rows = _proposing.proposed_rows(model) if model and not model.rates.exists() else []
    if model and rows:
        initial["title"] = model.title or _proposing.title_of(model)
    formset = bound(request, forms.RateFormSet, initial=rows)
    return form_page(
        request,
        bound(request, forms.PastForm, initial=initial),
        lambda form: past.enter(
            by=request.user,
            content=form.content(formset),
            **{
                name: form.cleaned_data[name]
                for name in ("schedule", "evidence", *forms.AlreadyFiledForm.base_fields)
            },
        ),
        title="Record a statement already filed",
        intro="For one that went to the Commission without this system. Enter every row that it prints. "
        "It is then approved as a filing is.",
        template="statements/proposed.html" if rows else "forms/page.html",
        statement=model,
        doubts=_proposing.doubts_about(model) if model and rows else [],
        submit="Enter for approval",
        back="rates",
        formset=formset,
        **_TABLE,
    )


def past_statements(request: Request) -> HttpResponse:
    page = paged(request, PastStatement.objects.select_related("schedule", "entered_by"))
    awaiting = (
        _proposing.awaiting_rates().select_related("schedule").defer("body").order_by("-effective", "pk")
    )
    context = {"page": page, "awaiting": awaiting[:_MOST_AWAITING], "all_awaiting": awaiting.count()}
    return render(request, "statements/past_statements.html", context)


def past_statement(request: Request, pk: int) -> HttpResponse:
    entry = get_object_or_404(PastStatement, pk=pk)
    waiting, rates = entry.status == entry.Status.WAITING, _entries.rows_of(entry)
    context = {
        "past": entry,
        "imported": _proposing.imported_page(entry) if waiting else None,
        "rates": rates,
        "facts": [fact for each in _entries.FACTS for fact in each.shown(entry)],
        "steps": list(zip_longest(_entries.steps_for(entry), entry.approvals.all())) if waiting else [],
        "errors": list(_entries.objections_to_approving(entry)) if waiting else [],
        "may_withdraw": request.user.is_analyst
        if waiting
        else request.user.is_manager and entry.status == "approved",
        "objection": past.objection_to_deciding(entry, request.user),
        "cautions": list(past.cautions_on(entry)) if waiting else [],
        "events": Event.objects.about(entry),
        **rate_tables(rates),
    }
    return form_page(
        request,
        bound(request, forms.DecisionForm),
        lambda form: past.decide(
            by=request.user, past=entry, approve=request.POST.get("outcome") == "approve", **form.cleaned_data
        ),
        title=str(entry),
        back="past_statements",
        template="statements/past_statement.html",
        **context,
    )


@require_POST
def decide_past(request: Request, pk: int) -> HttpResponse:
    entry, form = get_object_or_404(PastStatement, pk=pk), forms.DecisionForm(request.POST)

    def decide() -> None:
        if not form.is_valid():
            raise Refusal(*map(str, form.errors["comment"]))
        approve = request.POST.get("outcome") == "approve"
        past.decide(by=request.user, past=entry, approve=approve, **form.cleaned_data)

    return act(request, decide, back=entry)


def withdraw_past(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ANALYST, Role.MANAGER)
    entry = get_object_or_404(PastStatement, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: past.withdraw(by=request.user, past=entry, **form.cleaned_data),
        title=f"Withdraw the record of {entry}",
        intro="Its rates stop counting, and it can be entered again.",
        submit="Withdraw",
        back=entry,
    )
