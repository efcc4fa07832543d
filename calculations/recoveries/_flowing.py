"""The choice to leave a difference to a later reconciliation, for gas and for the RDM alike."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from django import forms
from django.http import HttpResponse

from calculations.recoveries._approvals import Outcome, store_decision
from calculations.recoveries._models import RunDecision
from calculations.runs.models import Run
from filings.audit.log import STALE_FORM
from filings.inputs import ReasonForm
from filings.pages import Destination, Request, act, bound, form_page
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User

NOTHING_LEFT = "There is no difference left to decide on."


@dataclass(frozen=True)
class Difference:
    """Between a run as it was filed or approved, and how things stand."""

    run: int
    message: str
    flows_into: str
    figures: dict[str, str] = field(default_factory=dict)
    right_rate: Decimal | None = None

    @property
    def key(self) -> str:
        """It changes when any figure does."""
        figures = repr((self.right_rate, sorted(self.figures.items())))
        return f"{self.run}.{hashlib.sha256(figures.encode()).hexdigest()[:12]}"

    @property
    def decision(self) -> RunDecision | None:
        """To let it flow. One that was made on other figures does not count."""
        left = RunDecision.objects.filter(run=self.run, outcome=Outcome.LEFT_TO_FLOW).select_related("by")
        now = self.right_rate, self.figures
        return next((each for each in left if (each.right_rate, each.figures or {}) == now), None)


class FlowForm(ReasonForm):
    shown = forms.CharField(widget=forms.HiddenInput)


def leave_to_flow(by: User, difference: Difference | None, shown: str, reason: str) -> RunDecision:
    """Inside `change`. `shown` is the key of the difference that they saw."""
    if difference is None or difference.decision:
        raise Refusal(NOTHING_LEFT)
    if difference.key != shown:
        raise Refusal(STALE_FORM)
    if not reason.strip():
        raise Refusal("Say why no correction is filed.")
    run = Run.objects.get(pk=difference.run)
    summary = f"{difference.message} Left that to flow into {difference.flows_into}"
    facts = {"right_rate": difference.right_rate, "figures": difference.figures or None}
    return store_decision(by, run, Outcome.LEFT_TO_FLOW, summary, reason, **facts)


def flow_page(
    request: Request, difference: Difference | None, let_flow: Callable[..., object], back: Destination
) -> HttpResponse:
    """`let_flow` is the service, and takes `by`, `shown` and `reason`."""
    request.user.require(Role.ANALYST, Role.MANAGER)
    if difference is None:
        return act(request, lambda: refuse_any([NOTHING_LEFT]), back=back)

    def save(form: FlowForm) -> Destination:
        let_flow(by=request.user, **form.cleaned_data)
        return back

    return form_page(
        request,
        bound(request, FlowForm, initial={"shown": difference.key}),
        save,
        title=f"Let it flow into {difference.flows_into}",
        intro=f"{difference.message} Nothing is filed now, and {difference.flows_into} takes up the "
        "difference.",
        submit="Let it flow",
        back=back,
    )
