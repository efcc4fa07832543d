"""Closed days, approval steps and stand-ins."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from filings.notice.calendar import today
from filings.pages import RecordForm, Request, act, bound, form_page
from filings.staff.models import Role, User
from filings.workflow import office
from filings.workflow.forms import kept_rows
from filings.workflow.models import ApprovalStep, ClosedDay, StandIn


def _offer(field: Any, *roles: Role, empty: str = "") -> None:
    field.choices = [
        ("", empty),
        *((user.pk, str(user)) for user in User.objects.order_by("username") if user.has_role(*roles)),
    ]


class ClosedDayForm(RecordForm[ClosedDay]):
    class Meta(RecordForm.Meta):
        model = ClosedDay
        fields = ["day", "reason"]


class StepForm(forms.ModelForm[ApprovalStep]):
    class Meta:
        model = ApprovalStep
        fields = ["name", "approver"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _offer(self.fields["approver"], Role.MANAGER, empty="Any manager")


class StandInForm(RecordForm[StandIn]):
    class Meta(RecordForm.Meta):
        model = StandIn
        fields = ["absent", "deputy", "starts", "ends"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _offer(self.fields["absent"], Role.MANAGER)
        _offer(self.fields["deputy"], Role.MANAGER, Role.ANALYST)


def closed_days(request: Request) -> HttpResponse:
    return render(request, "workflow/closed_days.html", {"days": ClosedDay.objects.all()})


def add_closed_day(request: Request) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR)

    def save(form: ClosedDayForm) -> str:
        office.add_closed_day(by=request.user, closed=form.record())
        return "closed_days"

    return form_page(
        request,
        bound(request, ClosedDayForm),
        save,
        title="Add a closed day",
        intro="A file-by date that falls on it moves to the business day before.",
        back="closed_days",
    )


@require_POST
def remove_closed_day(request: Request, pk: int) -> HttpResponse:
    closed = get_object_or_404(ClosedDay, pk=pk)
    return act(request, lambda: office.remove_closed_day(by=request.user, closed=closed), back="closed_days")


def approvals(request: Request) -> HttpResponse:
    steps = ApprovalStep.objects.select_related("approver")
    stand_ins = StandIn.objects.filter(revoked=False, ends__gte=today()).select_related("absent", "deputy")
    context = {
        "kinds": [(kind, [step for step in steps if step.kind == kind]) for kind in office.kinds_of_filing()],
        "stand_ins": [(each, office.may_arrange_for(request.user, each.absent)) for each in stand_ins],
    }
    return render(request, "workflow/approvals.html", context)


def edit_steps(request: Request, slug: str) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR)
    kind = next((each for each in office.kinds_of_filing() if slugify(each) == slug), None)
    if kind is None:
        raise Http404
    initial = list(ApprovalStep.objects.filter(kind=kind).values("name", "approver"))
    table = forms.formset_factory(StepForm, can_delete=True)(request.POST or None, initial=initial)

    def save(_: forms.Form) -> str:
        office.set_approval_steps(by=request.user, kind=kind, steps=kept_rows(table))
        return "approvals"

    return form_page(
        request,
        bound(request, forms.Form),
        save,
        formset=table,
        row_noun="a step",
        title=f"Approval steps: {kind}",
        intro="In order, each by a different person. A version already in review keeps its steps.",
        back="approvals",
    )


def add_stand_in(request: Request) -> HttpResponse:
    request.user.require(Role.MANAGER, Role.ADMINISTRATOR)

    def save(form: StandInForm) -> str:
        office.name_stand_in(by=request.user, stand_in=form.record())
        return "approvals"

    return form_page(
        request,
        bound(request, StandInForm, initial={"absent": request.user.pk, "starts": today()}),
        save,
        title="Name a stand-in",
        intro="On these days they may approve or return in the manager's place, but never their own work.",
        back="approvals",
    )


@require_POST
def revoke_stand_in(request: Request, pk: int) -> HttpResponse:
    stand_in = get_object_or_404(StandIn, pk=pk)
    return act(request, lambda: office.revoke_stand_in(by=request.user, stand_in=stand_in), back="approvals")
