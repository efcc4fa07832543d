"""Whatever anyone does, in whatever order and whenever: no package without approval and lawful notice.

The machine keeps its own account of what was done, and never asks the workflow whether it is in order.
"""

from collections import Counter
from datetime import date, datetime, timedelta
from io import BytesIO
from zipfile import ZipFile

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.template.loader import render_to_string
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from filings.audit.verification import verify
from filings.formats import long_date
from filings.refusal import Refusal
from filings.workflow import drafting, office, package, transitions
from filings.workflow.models import ApprovalStep, StandIn
from tests.filings.workflow.drafts import NOVEMBER_1, amend
from tests.helpers import cleared, draft_filing, fresh

ROLES = {
    "analyst": ["analyst"],
    "senior": ["analyst"],
    "manager": ["manager"],
    "director": ["manager"],
    "both": ["analyst", "manager"],
    "auditor": ["auditor"],
    "administrator": ["administrator"],
}
STANDS_IN_UNTIL = date(2014, 9, 30)
anyone = st.sampled_from(list(ROLES))


class Desk(RuleBasedStateMachine):
    def __init__(self, schedule, staff, clock, reached):
        super().__init__()
        self.schedule, self.staff, self.clock, self.reached = schedule, staff, clock, reached
        self.scratch = transaction.atomic()
        self.scratch.__enter__()
        self.now = datetime.fromisoformat("2014-09-25 10:00")
        self.facts = {"title": "SBC Statement No. 1", "effective": NOVEMBER_1, "order": None}
        self.workers, self.shown, self.approvals, self.released_on = {"analyst"}, [], [], None

    def teardown(self):
        try:
            assert not verify().problems
        finally:
            transaction.set_rollback(True)
            self.scratch.__exit__(None, None, None)

    def tries(self, name, service, **arguments):
        try:
            return service(by=self.staff[name], filing=self.filing, **arguments)
        except (Refusal, PermissionDenied) as refusal:
            self.reached[f"late {service.__name__}"] += "Short notice" in str(refusal)
            return None

    def changed(self, name, **facts):
        self.reached["voided"] += bool(self.approvals)
        self.facts |= facts
        self.workers.add(name)
        self.approvals, self.released_on = [], None

    @initialize(steps=st.sampled_from([1, 2]))
    def draft(self, steps):
        self.wait(0)
        self.steps = steps
        chain = [ApprovalStep(name=f"Step {number}") for number in range(steps)]
        office.set_approval_steps(by=self.staff["administrator"], kind="Other statement", steps=chain)
        away = {"absent": self.staff["manager"], "starts": self.now.date(), "ends": STANDS_IN_UNTIL}
        office.name_stand_in(by=away["absent"], stand_in=StandIn(deputy=self.staff["senior"], **away))
        self.filing = draft_filing(self.schedule, self.staff["analyst"], effective=NOVEMBER_1)

    @rule(hours=st.sampled_from([7, 24, 96, 168, 192]))
    def wait(self, hours):
        self.now += timedelta(hours=hours)
        self.clock(str(self.now))

    @rule(name=anyone, title=st.sampled_from(["One", "Two"]))
    def retitle(self, name, title):
        if self.tries(name, amend, title=title) and title != self.facts["title"]:
            self.changed(name, title=title)

    @rule(name=anyone, days=st.sampled_from([1, 20]))
    def cite_an_order(self, name, days):
        order = {"order_case": "13-M-0061", "order_date": date(2014, 9, 1), "order_notice_days": days}
        if self.tries(name, amend, **order) and days != self.facts["order"]:
            self.changed(name, order=days)

    @rule(name=anyone, days=st.sampled_from([0, 29, 30, 31, 45]))
    def move(self, name, days):
        effective = self.now.date() + timedelta(days=days)
        if self.tries(name, drafting.move_effective_date, effective=effective):
            self.changed(name, effective=effective)

    @rule()
    def give_reasons(self):
        if fresh(self.filing).status != "filed":
            cleared(self.filing, self.staff["analyst"])

    @rule(name=anyone)
    def send(self, name):
        if review := self.tries(name, transitions.send_for_review):
            self.workers.add(name)
            self.shown.append((review.digest, {each.name: each.content for each in package.frozen(review)}))

    @rule(name=anyone, stale=st.booleans())
    def approve(self, name, stale):
        digest, files = self.shown[0 if stale else -1] if self.shown else ("", {})
        if self.tries(name, transitions.approve, digest=digest):
            standing_in = name == "senior" and self.now.date() <= STANDS_IN_UNTIL
            assert "manager" in ROLES[name] or standing_in
            self.approvals.append((name, files))

    @rule(name=anyone)
    def send_back(self, name):
        digest = self.shown[-1][0] if self.shown else ""
        if self.tries(name, transitions.return_to_analyst, digest=digest, comment="No."):
            self.approvals = []

    @rule(name=anyone)
    def release(self, name):
        if self.tries(name, transitions.release):
            self.released_on = self.now.date()
            self.reached["released"] += 1

    @rule(name=anyone)
    def record(self, name):
        facts = {"filed_on": self.now.date(), "submission_id": "1"}
        if self.tries(name, transitions.record_filed, **facts):
            assert self.notice_is_lawful(self.now.date())

    @rule(
        sender=st.sampled_from(["both", "analyst", "senior"]),
        approvers=st.permutations(["manager", "director", "senior", "both"]),
        meanwhile=st.sampled_from(["nothing", "a wait", "an edit"]),
    )
    def hurry(self, sender, approvers, meanwhile):
        """Chance alone would seldom get as far as a release."""
        self.send(sender)
        # The sender tries first, and the first approver tries twice.
        for name in [sender, approvers[0], *approvers]:
            self.approve(name, stale=False)
        if meanwhile == "a wait":
            self.wait(hours=192)
        if meanwhile == "an edit":
            self.retitle("analyst", f"{self.facts['title']}.")
        self.release("analyst")

    def notice_is_lawful(self, day):
        return (self.facts["effective"] - day).days >= (self.facts["order"] or 30)

    @invariant()
    def a_package_has_approval_and_notice(self):
        try:
            archive = ZipFile(BytesIO(package.released(fresh(self.filing)).content))
        except Refusal:
            return
        files = {name: archive.read(name) for name in archive.namelist() if name.endswith(".pdf")}
        approvers = {name for name, approved in self.approvals if approved == files} - self.workers
        assert len({"manager" if name == "senior" else name for name in approvers}) >= self.steps
        assert self.notice_is_lawful(self.released_on)
        assert all(long_date(self.facts["effective"]).encode() in content for content in files.values())


def test_no_sequence_releases_a_package_without_approval_or_notice(schedule, person, clock, monkeypatch):
    # A page's HTML stands for its PDF: the bytes follow the content just the same, a hundred times sooner.
    for module in ("filings.workflow._letter", "filings.printing.statement"):
        monkeypatch.setattr(f"{module}.render_pdf", lambda *page, **_: render_to_string(*page).encode())
    staff, reached = {name: person(name, *roles) for name, roles in ROLES.items()}, Counter()
    effort = {"max_examples": 20, "stateful_step_count": 20, "derandomize": True, "database": None}
    run_state_machine_as_test(
        lambda: Desk(schedule, staff, clock, reached),
        settings=settings(deadline=None, suppress_health_check=list(HealthCheck), **effort),
    )
    assert all(reached[what] for what in ("released", "voided", "late release")), reached
