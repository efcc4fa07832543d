import re

import pytest

from calculations.decoupling.models import RecordedStatement
from calculations.mechanisms.models import Mechanism
from calculations.runs.freshness import why_stale
from calculations.runs.models import Run
from filings.refusal import Refusal
from filings.workflow.models import Filing
from rdm_site.demo import utility
from tests.commands import rdm
from tests.helpers import pdf_text
from tests.passes import shared_between_databases


@pytest.mark.parametrize("moment", shared_between_databases(["2027-01-31 23:30", "2028-02-29", "2029-10-15"]))
def test_on_any_day_it_has_three_chained_years_of_each_mechanism_and_work_at_each_stage(db, clock, moment):
    clock(moment)
    utility.load()
    annual = Run.objects.filter(method_key="rdm", kind="annual")
    assert [annual.filter(subject=mechanism).count() for mechanism in Mechanism.objects.all()] == [3, 3, 3]
    assert all(group.opening_balance for run in annual for group in run.case.case.terms.groups)
    assert RecordedStatement.objects.filter(kind="interim", status="approved").count() == 1
    assert not any(why_stale(run) for run in Run.objects.all())
    assert {"released", "approved", "in_review"} <= {filing.status for filing in Filing.objects.with_status()}


def test_it_stays_out_of_an_installation_that_is_in_use(analyst):
    with pytest.raises(Refusal, match="in use"):
        utility.load()


@pytest.mark.slow
def test_the_command_writes_a_finished_statement_and_can_be_run_again(tmp_path):
    first, second = (rdm("demo", "--load-only", RDM_DATA_DIR=tmp_path).stdout for _ in range(2))
    text = pdf_text((tmp_path / re.search(r"A finished statement: (.+)", second)[1]).read_bytes())
    assert "invented" in text
    assert "DRAFT" not in text
    assert len({re.search(r"  manager +(\S{12,})", output)[1] for output in (first, second)}) == 2
    assert rdm("verify", RDM_DATA_DIR=tmp_path).returncode == 0
