from datetime import date

from filings.tariff.models import Doubt
from filings.tariff.register import history_of
from rdm_site.demo import register
from tests.filings.commission import stored


def test_the_demonstration_has_history_and_a_draft(analyst, manager, schedule, clock):
    clock("2026-12-20")
    register.load(analyst=analyst, manager=manager, schedule=schedule, today=date(2026, 12, 20))
    decoupling = history_of(schedule, "revision", "81.1")
    assert decoupling.in_force_on(date(2021, 12, 1)) == decoupling.in_force_on(date(2026, 12, 20)) == (10,)
    assert stored("160", 2).never_in_force
    assert not Doubt.objects.filter(kind="conflict").exists()
    assert "| Customer charge | per month | $22.25 |" in schedule.documents.drafts().get().body
