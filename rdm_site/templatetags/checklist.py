"""The way from an empty installation to its first draft statement."""

from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse

from calculations.inputs.models import Upload
from calculations.mechanisms.models import Mechanism
from calculations.runs.models import Run
from filings.staff.models import Role, User
from filings.tariff.models import Company, Schedule
from filings.workflow.models import Filing

register = template.Library()

_TABLES = {
    "targets": "targets",
    "billed": "billed revenue",
    "forecast": "a forecast",
    "interest": "deposit rates",
}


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
    steps = [] if Filing.objects.exists() else _steps()
    if steps or not staffed:
        text = "Add your colleagues: an analyst prepares, and a different person approves as manager"
        colleagues = Step(text, staffed, reverse("add_person"), Role.ADMINISTRATOR)
        steps.insert(len(steps) if user.is_analyst else 0, colleagues)
    following = next((step for step in steps if not step.done and user.has_role(step.role)), None)
    return {"steps": steps, "following": following if following and following.url else None}


def _steps() -> list[Step]:
    mechanism = Mechanism.objects.order_by("pk").first()
    has_terms = mechanism is not None and mechanism.terms.exists()
    year = mechanism.rate_years.first() if mechanism else None
    loaded = set(Upload.objects.standing().filter(subject=mechanism).values_list("table", flat=True))
    run = Run.objects.filter(subject=mechanism, notice_days__isnull=False).first()
    pk = [mechanism.pk] if mechanism else []
    return [
        Step("Add your company and its issuing officer", Company.objects.exists(), reverse("add_company")),
        Step("Add the schedule that has the RDM", Schedule.objects.exists(), reverse("add_schedule")),
        Step(
            "Set up the RDM from a preset",
            has_terms,
            reverse("add_terms" if pk else "add_mechanism", args=pk),
        ),
        Step("Open a rate year", year is not None, reverse("add_rate_year", args=pk) if pk else None),
        *(
            Step(f"Upload {what}", table in loaded, reverse("choose_file", args=[*pk, table]) if pk else None)
            for table, what in _TABLES.items()
        ),
        Step("Reconcile the whole year", run is not None, year.get_absolute_url() if year else None),
        Step("Draft the statement", False, run.get_absolute_url() if run else None),
    ]
