"""What is filed, what happened last and to which filing: each can be seen at a glance."""

import re

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calculations.recording._filed_runs import latest_runs
from calculations.runs.services import draft_statement
from tests.calculations.books import Office
from tests.helpers import draft_filing, filed


def test_audit_rows_name_their_filing_in_a_fixed_number_of_queries(client, schedule, analyst, auditor):
    def log(**query):
        with CaptureQueriesContext(connection) as queries:
            return client.get(reverse("audit_log"), query).text, len(queries)

    client.force_login(auditor)
    filing = draft_filing(schedule, analyst)
    page, before = log()
    assert f'<a href="{filing.get_absolute_url()}">SBC Statement No. 1</a>' in page
    assert "<td>Filing drafted</td>" in page
    assert "Audit log" in re.search(r'<nav aria-label="Main">.*?</nav>', page, re.S)[0]
    for _ in range(3):
        draft_filing(schedule, analyst)
    assert log()[1] == before


def test_the_filed_run_is_marked_and_its_filing_shows_the_newest_first(
    client, schedule, analyst, manager, clock
):
    clock("2025-01-20")
    office = Office(schedule, analyst, manager)
    year = office.open_year()
    office.bill("2024-01", "2024-12", 990)
    run = office.run(year)
    filing = draft_statement(by=analyst, run=run)
    assert [each.filed_as for each in latest_runs(office.mechanism.runs.all())] == [None]
    filed(filing, analyst, manager)
    office.bill("2024-12", "2024-12", 991)
    later = office.run(year)
    shown = latest_runs(office.mechanism.runs.all(), shown=1)
    assert [(each, each.filed_as) for each in shown] == [(later, None), (run, 1)]

    client.force_login(analyst)
    assert client.get(year.get_absolute_url()).text.count("Filed as No. 1") == 1
    history = client.get(filing.get_absolute_url()).text.partition('class="history"')[2]
    assert re.findall("Recorded as filed|ready to file|Drafted", history) == [
        "Recorded as filed",
        "ready to file",
        "Drafted",
    ]
    # Nothing in this event's own words names the filing.
    by_title = client.get(reverse("audit_log"), {"q": f"{filing} ready"}).context["page"]
    assert [each.action for each in by_title] == ["filing.released"]
