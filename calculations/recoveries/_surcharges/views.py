"""A surcharge's page, and the forms of its set-up."""

from copy import copy
from typing import Any

import msgspec
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from calculations.engine._surcharge.declared import GROUP
from calculations.engine._surcharge.statement import compute
from calculations.engine.months import add_months, month_of
from calculations.mechanisms._shown import rows_in_words
from calculations.mechanisms.models import Terms as MechanismTerms
from calculations.recording._filed_runs import latest_runs
from calculations.recoveries._surcharges import services
from calculations.recoveries._surcharges.declared import PART_KINDS, SECTIONS, STATEMENT, GroupRow
from calculations.recoveries._surcharges.forms import DatesForm, SumForm, SurchargeForm, TermsForm
from calculations.recoveries._surcharges.models import ApprovedSum, Surcharge, SurchargeTerms
from calculations.recoveries._surcharges.preparing import Preparer
from calculations.recoveries._surcharges.presets import PRESETS, Preset
from filings.audit.models import Event
from filings.inputs import ReasonForm
from filings.notice.calendar import today
from filings.pages import Request, act, bound, form_page
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.tariff.models import Document, Schedule
from filings.workflow.models import Filing, commission_calendar

_TERMS_PAGE = "surcharges/terms_form.html"


def _charge(pk: int) -> Surcharge:
    return get_object_or_404(Surcharge.objects.select_related("schedule__company", "printed_with"), pk=pk)


def _to_change(request: Request, pk: int) -> Surcharge:
    request.user.require(Role.ANALYST)
    return _charge(pk)


def surcharge(request: Request, pk: int) -> HttpResponse:
    charge = _charge(pk)
    prepare = Preparer(lead := charge.lead)
    dates, books = prepare.upcoming, prepare.books.get(pk)
    day = dates.effective if dates else today()
    terms, tables = charge.terms_on(day), books.inputs.tables if books else {}
    known = {each.name for each in books.inputs.allocators} if books else set()
    drafts = Document.objects.of_series(lead.schedule, Document.Kind.STATEMENT, lead.type).drafts()
    context = {
        "charge": charge,
        "lead": lead,
        "others": [each for each in prepare.charges if each != charge],
        "dates": dates,
        "terms": terms,
        "parts": [(x, PART_KINDS[x.kind], x.allocator in known) for x in terms.part_rows],
        "lacks_interest": books and terms.interest_series not in ("", *books.inputs.interest_series),
        "sums": [(each, each.outstanding_from(month_of(today()))) for each in charge.sums.reverse()],
        "takes_sums": services.fixed_parts(charge),
        "filings": Filing.objects.filter(documents__in=drafts).with_flags(),
        "filed": prepare.filed[::-1][:12],
        "tables": [
            (columns, max((entry.month for entry in tables[name]), default=None))
            for name, columns in charge.intake.tables().items()
        ],
        "runs": latest_runs(lead.runs.all()),
        "events": Event.objects.about(charge).reverse()[:10],
    }
    if dates:
        context["file_by"] = lead.terms_on(day).notice.file_by(day, commission_calendar())
        try:
            context["result"] = compute(case := prepare(dates.asked))
            context["period"] = sorted({month for each in case.charges for month in each.terms.period})
        except Refusal as refusal:
            context["problems"] = refusal.problems
    return render(request, "surcharges/surcharge.html", context)


def choose(request: Request) -> HttpResponse:
    request.user.require(Role.ANALYST)
    lead = _charge(int(given)) if (given := request.GET.get("with", "")[:9]).isdecimal() else None
    presets = {key: each for key, each in PRESETS.items() if not (lead and each.is_total)}
    return render(request, "surcharges/choose.html", {"presets": presets, "lead": lead})


def add(request: Request, preset: str, pk: int | None = None) -> HttpResponse:
    """With `pk`, a further charge on that one's statement."""
    request.user.require(Role.ANALYST)
    if (start := PRESETS.get(preset)) is None:
        raise Http404
    lead = _charge(pk) if pk else None
    charge = Surcharge(is_total=start.is_total, printed_with=lead)
    terms = SurchargeTerms(parts=msgspec.to_builtins(start.parts), **start.terms)
    if lead:
        dates, its = Preparer(lead).upcoming, lead.dated_terms[-1]
        charge.schedule, charge.first_effective = lead.schedule, dates.effective if dates else today()
        for term in STATEMENT:
            setattr(terms, term.name, getattr(its, term.name))
    elif len(schedules := Schedule.objects.all()[:2]) == 1:
        charge.schedule = schedules[0]
    if not start.is_total:
        terms.groups = msgspec.json.decode(msgspec.json.encode(_groups_for(start, charge.schedule_id)))
    return form_page(
        request,
        bound(request, TermsForm, instance=terms, charge=charge, is_first=True, needs=start.needs),
        lambda form: services.set_up(by=request.user, surcharge=form.new_charge(), terms=form.record()),
        title=f"Add a charge to the {lead.type} Statement"
        if lead
        else f"Set up a surcharge: {start.name.lower()}",
        back=lead or "charges",
        template=_TERMS_PAGE,
        preset=start,
    )


def _groups_for(preset: Preset, schedule_id: int | None) -> list[GroupRow]:
    """The classes of the schedule's latest charge, so that they are typed once."""
    latest = SurchargeTerms.objects.filter(surcharge__schedule=schedule_id or 0, surcharge__is_total=False)
    decoupled = MechanismTerms.objects.standing().filter(mechanism__schedule=schedule_id or 0).last()
    rows: Any = max((each.group_rows for each in latest.order_by("-pk")[:20]), key=len, default=None)
    rows = rows or (decoupled.groups.all() if decoupled else ())
    groups = [GroupRow(x.name, tuple(x.classes), x.unit, x.decimals, x.typical_usage) for x in rows]
    if preset.one_rate:
        return [GroupRow("All classes", tuple(name for x in groups for name in x.classes), **preset.one_rate)]
    return groups


def edit(request: Request, pk: int) -> HttpResponse:
    charge = _to_change(request, pk)
    return form_page(
        request,
        bound(request, SurchargeForm, instance=copy(charge)),
        lambda form: services.save_surcharge(by=request.user, surcharge=form.record()),
        title=f"Edit {charge}",
        back=charge,
    )


def remove(request: Request, pk: int) -> HttpResponse:
    charge = _to_change(request, pk)

    def perform(form: ReasonForm) -> str:
        services.remove_surcharge(by=request.user, surcharge=charge, **form.cleaned_data)
        return "charges"

    intro = "For a charge that was set up by mistake, and has never been calculated."
    page: dict[str, Any] = {"title": f"Remove {charge}", "submit": "Remove", "done": f"Removed {charge}."}
    return form_page(request, bound(request, ReasonForm), perform, back=charge, intro=intro, **page)


def terms(request: Request, pk: int) -> HttpResponse:
    stored = get_object_or_404(SurchargeTerms, pk=pk)
    charge = _charge(stored.surcharge_id)
    form = TermsForm(instance=stored, charge=charge, is_first=False)
    sections = {
        heading: rows
        for heading, declared in SECTIONS.items()
        if (rows := list(rows_in_words((x for x in declared if x.name in form.fields), stored)))
    }
    if not stored.interest_series:
        sections.pop("Interest", None)
    else:
        sections["Interest"].insert(0, ("Series", stored.interest_series))
    derived = [term for term in GROUP if term.name == "derived"]
    context = {
        "charge": charge,
        "terms": stored,
        "is_first": stored == charge.dated_terms[0],
        "sections": sections,
        "parts": [(each, PART_KINDS[each.kind], True) for each in stored.part_rows],
        "groups": [(each, list(rows_in_words(derived, each))) for each in stored.group_rows],
    }
    return render(request, "surcharges/terms.html", context)


def add_terms(request: Request, pk: int) -> HttpResponse:
    charge = _to_change(request, pk)
    following, dates = copy(charge.dated_terms[-1]), Preparer(charge.lead).upcoming
    following.pk, following.edition, following._state.adding = None, 0, True
    following.effective = max(dates.effective if dates else today(), add_months(following.effective, 1))
    return _terms_form(request, charge, following, f"New terms of {charge}")


def edit_terms(request: Request, pk: int) -> HttpResponse:
    stored = get_object_or_404(SurchargeTerms, pk=pk)
    charge = _to_change(request, stored.surcharge_id)
    intro = "A correction reaches back over every period under these terms. For a change, add new terms."
    return _terms_form(request, charge, stored, f"Correct the terms of {charge}", intro=intro)


def _terms_form(
    request: Request, charge: Surcharge, stored: SurchargeTerms, title: str, **context: Any
) -> HttpResponse:
    def save(form: TermsForm) -> Surcharge:
        services.save_terms(by=request.user, terms=form.record())
        return charge

    is_first = stored.pk == charge.dated_terms[0].pk
    form = bound(request, TermsForm, instance=stored, charge=charge, is_first=is_first)
    return form_page(request, form, save, title=title, back=charge, template=_TERMS_PAGE, **context)


@require_POST
def remove_terms(request: Request, pk: int) -> HttpResponse:
    stored = get_object_or_404(SurchargeTerms, pk=pk)
    charge, done = _charge(stored.surcharge_id), f"Removed the terms {stored}."
    return act(request, lambda: services.remove_terms(by=request.user, terms=stored), back=charge, done=done)


def add_sum(request: Request, pk: int) -> HttpResponse:
    charge = _to_change(request, pk)
    approved = ApprovedSum(surcharge=charge)
    if dates := Preparer(charge.lead).upcoming:
        approved.first, approved.months = month_of(dates.effective), dates.months
    return _sum_form(request, charge, approved, f"Add an approved sum to {charge}")


def edit_sum(request: Request, pk: int) -> HttpResponse:
    approved = get_object_or_404(ApprovedSum, pk=pk)
    charge = _to_change(request, approved.surcharge_id)
    return _sum_form(request, charge, approved, f"Correct an approved sum of {charge}")


def _sum_form(request: Request, charge: Surcharge, approved: ApprovedSum, title: str) -> HttpResponse:
    def save(form: SumForm) -> Surcharge:
        services.save_sum(by=request.user, approved=form.record())
        return charge

    start = approved.first or month_of(today())
    others = charge.sums.filter(withdrawn=False).exclude(pk=approved.pk).reverse()
    return form_page(
        request,
        bound(request, SumForm, instance=approved),
        save,
        title=title,
        back=charge,
        template="surcharges/sum_form.html",
        start=start,
        sums=[(each, each.outstanding_from(start)) for each in others],
    )


@require_POST
def calculate(request: Request, pk: int) -> HttpResponse:
    charge = _charge(pk)
    return act(
        request, lambda: services.calculate(by=request.user, surcharge=charge), back=charge, follow=True
    )


def other_dates(request: Request, pk: int) -> HttpResponse:
    charge = _to_change(request, pk)
    prepare = Preparer(charge.lead)
    # An update or a correction most often keeps the last month of the rate that it replaces.
    dates = next(
        (x.dates for x in prepare.filed[-1:] if x.dates and x.dates.until >= month_of(today())), None
    )
    dates = dates or prepare.upcoming
    initial = {"until": dates.until, "through": dates.through} if dates else {}
    return form_page(
        request,
        bound(request, DatesForm, initial=initial, is_total=charge.is_total),
        lambda form: services.calculate(by=request.user, surcharge=charge, dates=form.dates()),
        title=f"Calculate {charge.lead} for other dates",
        intro="For an update in mid-period, a correction or a closing true-up. The new statement replaces "
        "the one in force, and allows for what that one will have collected.",
        submit="Calculate",
        back=charge,
    )
