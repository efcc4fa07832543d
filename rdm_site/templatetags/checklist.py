"""The way from an empty installation to its first draft statement."""

from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse

from calculations.decoupling.models import Proposal
from calculations.mechanisms.models import Mechanism
from calculations.runs.models import Run
from filings.staff.models import Role, User
from filings.tariff.models import Schedule
from filings.workflow.models import Filing
from rdm_site._setting_up.models import SetUp

register = template.Library()


@dataclass(frozen=True)
class Step:
    text: str
    done: bool
    url: str | None  # None until the steps before it are done
    role: Role = Role.ANALYST


@register.inclusion_tag("site/_set_up.html")
def set_up_checklist(user: User) -> dict[str, Any]:
    people = list(User.objects.filter(is_active=True))
    staffed = any(a.is_analyst and m.is_manager and a != m for a in people for m in people)
    steps = [] if Filing.objects.exists() else _steps(user)
    if steps or not staffed:
        text = "Add your colleagues: an analyst prepares, and a different person approves as manager"
        colleagues = Step(text, staffed, reverse("add_person"), Role.ADMINISTRATOR)
        # Setting up asks for the manager itself.
        steps.insert(1 if user.is_analyst else 0, colleagues)
    following = next((step for step in steps if not step.done and user.has_role(step.role)), None)
    return {
        "steps": steps,
        "following": following if following and following.url else None,
        "by_hand": user.is_analyst and not Mechanism.objects.exists(),
        "has_schedule": Schedule.objects.exists(),
    }


def _steps(user: User) -> list[Step]:
    mechanism = Mechanism.objects.order_by("pk").first()
    year = mechanism.rate_years.first() if mechanism else None
    run = Run.objects.filter(subject=mechanism, notice_days__isnull=False).first()
    first_run = reverse("first_run", args=[year.pk]) if year else None
    if mechanism is None and SetUp.objects.filter(by=user).exists():
        steps = [Step("Go on setting up the RDM", False, reverse("set_up_step", args=["check"]))]
    elif mechanism is None:
        steps = [Step("Set up the RDM from your workbook", False, reverse("set_up"))]
    else:
        steps = [Step("Set up the RDM", mechanism.terms.exists(), mechanism.get_absolute_url())]
        steps += (
            [] if year else [Step("Open a rate year", False, reverse("add_rate_year", args=[mechanism.pk]))]
        )
    if mechanism and mechanism.proposals.exists():
        waits = mechanism.proposals.filter(status=Proposal.Status.WAITING).exists()
        steps.append(Step("Approve the last statement and the balances", not waits, first_run, Role.MANAGER))
    return [
        *steps,
        Step("Load what is still needed, and reconcile", run is not None, first_run),
        Step("Draft the statement", False, run.get_absolute_url() if run else None),
    ]
