from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.servers import PATIENCE, wait_for

PEOPLE, COMPANIES_EACH = 10, 5
OFFICER = {"officer_title": "Vice President, Rates", "place": "Example, New York"}


@pytest.mark.parametrize("size", ["small", "large"], ids=["sqlite", "postgresql"])
def test_ten_people_write_at_once_while_a_backup_is_made(request, size, install, tmp_path):
    installation = request.getfixturevalue(size)
    if size == "large":
        installation.start_worker()
    installation.serve("--port=0")
    [(edition,)] = installation.rows("SELECT edition FROM tariff_company")
    together = Barrier(PEOPLE, timeout=PATIENCE)
    analysts = [installation.sign_in(f"analyst{number}") for number in range(PEOPLE)]

    def work(number):
        analyst = analysts[number]
        together.wait()
        change = {**OFFICER, "name": f"Renamed by {number}", "edition": edition}
        renamed = analyst.post("/companies/1/edit/", change, allow_redirects=False).status_code
        job = analyst.submit("/runs/1/again/")
        run = wait_for(lambda: analyst.get(job, allow_redirects=False).headers.get("Location"), "a run")
        together.wait()
        analyst.submit(f"{run}draft/")
        added = 0
        while added < COMPANIES_EACH or not backup.done():
            analyst.submit("/companies/new/", {**OFFICER, "name": f"Company {number}.{added}"})
            added += 1
        return renamed, added

    def back_up():
        wait_for(lambda: installation.count("tariff_company") > 1, "the writing to start")
        installation.run("backup", tmp_path / "busy.zip")

    with ThreadPoolExecutor(PEOPLE + 1) as pool:
        backup = pool.submit(back_up)
        renamed, added = zip(*pool.map(work, range(PEOPLE)), strict=True)
        backup.result()

    installation.settles_clean()
    assert sorted(renamed) == [200] * (PEOPLE - 1) + [302], "One form wins, and the rest are stale."
    assert installation.count("tariff_company") == 1 + sum(added)
    assert installation.count("runs_run") == 1 + PEOPLE
    assert installation.count("tariff_document WHERE series = 'RDM'") == 1, "One statement for one period."

    copy = install("sqlite" if size == "large" else "postgresql")
    copy.run("restore", tmp_path / "busy.zip")
    copy.run("verify")
    assert 1 < copy.count("tariff_company") == copy.count("audit_event WHERE action = 'company.added'")
