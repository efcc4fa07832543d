import os
import re
import shutil
import subprocess

import pytest

from tests.rdm_site.api import journeys
from tests.shared import ROOT


@pytest.mark.skipif(
    not (shutil.which("curl") and shutil.which("jq")), reason="The examples need curl and jq."
)
def test_the_manuals_examples_print_what_it_says(
    live_server, as_analyst, as_manager, schedule, clock, tmp_path
):
    clock("2025-01-15")
    charge, year = journeys.open_books(as_analyst, schedule.pk)
    as_analyst.load(charge, "billed", journeys.billed("2024-01", "2024-12", "900"))
    run = as_analyst.finish(as_analyst.post(f"rate-years/{year}/reconcile/"))["run"]
    as_analyst.file(as_analyst.post(f"runs/{run}/draft-statement/")["id"], as_manager, "2025-01-15")

    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL))
    given = {"RDM": live_server.url, "TOKEN": as_analyst.secret, "CHARGE": charge, "SCHEDULE": schedule.pk}
    environment = {"PATH": os.environ["PATH"]} | {name: str(value) for name, value in given.items()}
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.stderr, done.stdout.splitlines()) == ("", re.findall(r"(?m)^# (.*)", script))
