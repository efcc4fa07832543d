"""The steps of setting up."""

from dataclasses import asdict
from typing import Any

import msgspec
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from calculations.engine.money import total
from calculations.inputs._recipes import Recipe
from calculations.inputs._workbook_views import recipes_in
from calculations.inputs._workbooks import Workbook
from calculations.intake.names import Names
from calculations.mechanisms._shown import sections_of
from filings.audit.models import StoredFile
from filings.pages import Destination, Request, bound, form_page
from filings.refusal import Refusal
from filings.staff.models import Role
from filings.staff.services import add_user
from rdm_site._setting_up import finishing
from rdm_site._setting_up.models import SetUp
from rdm_site._setting_up.needs import spans
from rdm_site._setting_up.plan import FORMS, Plan
from rdm_site._setting_up.survey import Found, survey, unsaved_mechanism
from rdm_site.people.forms import UserAddForm

_MOST_MEGABYTES = 50  # since it is read again at the check


def start(request: Request) -> HttpResponse:
    """Coming back to it shows the workbook that is kept, so that its sheets can be pointed at again."""
    request.user.require(Role.ANALYST)
    kept, swapping = SetUp.objects.filter(by=request.user).first(), "HX-Request" in request.headers
    subject = unsaved_mechanism(Names())
    context: dict[str, Any] = {"kept": kept, "tables": subject.intake.tables().values(), "submit": "Continue"}
    try:
        if request.method == "POST" or kept:
            name, content = _chosen(request, kept)
            is_kept = kept is not None and bytes(kept.content) == content
            said = {key: Recipe(**each) for key, each in kept.recipes.items()} if kept and is_kept else {}
            if request.POST.get("sha256") == StoredFile.pack(content).sha256:
                said = recipes_in(request.POST)
            workbook, found = survey(content, name, said)
            context |= {"workbook": workbook, "reads_last_statement": True}
            if not found.classes:
                raise Refusal(
                    "The classes are taken from the targets or the revenue. Say which sheet has those."
                )
            if workbook.ready and request.POST.get("confirm") == workbook.seen:
                _keep(request, kept, content, workbook, found)
                url = reverse("set_up_step", args=["company"])
                return HttpResponseClientRedirect(url) if swapping else redirect(url)
            context["stale"] = "confirm" in request.POST
    except Refusal as refusal:
        context["problems"] = refusal.problems
    return render(request, "inputs/_sheets.html" if swapping else "setting_up/start.html", context)


def _chosen(request: Request, kept: SetUp | None) -> tuple[str, bytes]:
    if not (file := request.FILES.get("file")):
        if kept is None:
            raise Refusal("Choose a workbook.")
        return kept.name, bytes(kept.content)
    if (file.size or 0) > _MOST_MEGABYTES * 2**20:
        raise Refusal(
            f"Set up from a file of at most {_MOST_MEGABYTES} MB. Upload a large extract afterwards."
        )
    return str(file.name)[-255:], file.read()


def _keep(request: Request, kept: SetUp | None, content: bytes, workbook: Workbook, found: Found) -> None:
    """Answers that started from the workbook go once it is another, or is read another way."""
    recipes, answers = {x.key: asdict(x.recipe) for x in workbook.sheets}, kept.answers if kept else {}
    if kept and (bytes(kept.content), kept.recipes) != (content, recipes):
        answers = {step: answers[step] for step in ("company", "manager", "leaf") if step in answers}
    facts = {"name": workbook.name, "content": content, "recipes": recipes, "answers": answers}
    in_order = msgspec.json.encode(found).decode()
    SetUp.objects.update_or_create(by=request.user, defaults=facts | {"found": in_order})


def step(request: Request, step: str) -> HttpResponse:
    request.user.require(Role.ANALYST)
    if not (set_up := SetUp.objects.filter(by=request.user).first()):
        messages.info(request, "No set-up is under way. If you have just finished one, it is listed here.")
        return redirect("mechanisms")
    plan = Plan(set_up)
    steps = list(plan.steps())
    if step not in steps:
        return redirect("set_up_step", steps[-1])
    at = steps.index(step)
    page: dict[str, Any] = {
        "back": reverse("set_up_step", args=[steps[at - 1]]) if at else reverse("set_up"),
        "template": "setting_up/step.html",
        "submit": "Continue",
    }
    if step == "check":
        return _check(request, plan, page)
    if step == "manager":
        return _manager(request, set_up, page)

    def answer(form: forms.Form) -> Destination:
        typed = {name: request.POST[name] for name in form.fields if name in request.POST}
        if step == "company" and typed != set_up.answers.get(step):
            set_up.answers.pop("leaf", None)  # which may hold another company's leaf and amounts
        return _answered(set_up, step, typed)

    form = FORMS[step](request.POST if request.method == "POST" else None, plan=plan)
    if step in set_up.answers:
        form.initial = {name: set_up.answers[step].get(name) for name in form.fields}
    if not form.is_bound and plan.form(step).errors:
        form = plan.form(step)  # which an earlier answer has made wrong
    return form_page(request, form, answer, title=form.title, intro=form.intro, step=step, **page)


def _answered(set_up: SetUp, step: str, typed: dict[str, Any]) -> str:
    """Leads to the first step that still needs an answer."""
    set_up.answers[step] = typed
    SetUp.objects.filter(pk=set_up.pk).update(answers=set_up.answers)
    return reverse("set_up_step", args=[list(Plan(set_up).steps())[-1]])


class ManagerForm(UserAddForm):
    roles = None  # type: ignore[assignment]

    class Meta(UserAddForm.Meta):
        fields = ["username", "first_name", "last_name", "email"]


def _manager(request: Request, set_up: SetUp, page: dict[str, Any]) -> HttpResponse:
    def add(form: Any) -> str:
        if request.user.is_administrator:
            form.instance.roles = [Role.MANAGER.value]
            add_user(by=request.user, user=form.instance, password=form.cleaned_data["new_password"])
            messages.success(request, f"{form.instance} can now sign in as a manager.")
        return _answered(set_up, "manager", {})

    intro = "A manager other than you approves the opening balances, the last statement and each filing. "
    if request.user.is_administrator:
        form: forms.BaseForm = bound(request, ManagerForm)
        intro += "Add that person now."
    else:
        form = bound(request, forms.Form)
        intro += (
            "There is none yet, so ask an administrator to add one under People. You can go on meanwhile."
        )
    return form_page(request, form, add, title="Who approves?", intro=intro, **page)


def _check(request: Request, plan: Plan, page: dict[str, Any]) -> HttpResponse:
    def create(form: forms.Form) -> str:
        # A plan of its own, since a refusal leaves records that look saved.
        year = finishing.finish(by=request.user, plan=Plan(plan.set_up), seen=request.POST.get("seen", ""))
        return reverse("first_run", args=[year.pk])

    context: dict[str, Any] = {
        "plan": plan,
        "seen": finishing.digest(plan.set_up),
        "steps": list(plan.steps()),
    }
    try:
        context |= {
            "problems": finishing.problems(plan),
            "warnings": list(finishing.warnings(plan)),
            "needs": plan.needs(plan.typed),
            "tables": [
                (source, table, spans(sorted({x.month for x in entries})), total(x.value for x in entries))
                for source, table in finishing.tables_of(plan)
                if (entries := table.entries())
            ],
        }
    except Refusal as refusal:
        context["problems"] = refusal.problems
    rates, balances = (plan.by_group(what) if plan.filed else {} for what in ("rate", "balance"))
    context["groups"] = [(each, rates.get(each.name), balances.get(each.name)) for each in plan.groups]
    context |= page | {"template": "setting_up/check.html", "sections": sections_of(plan.terms)}
    return form_page(request, bound(request, forms.Form), create, title="Check your answers", **context)
