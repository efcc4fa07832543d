"""`rdm serve` by itself, on SQLite."""

import json
import signal
import socket
from contextlib import suppress

import pytest

from tests.filings.reading import samples
from tests.servers import PATIENCE

LEAVES = 120


def test_an_import_whose_server_is_killed_is_completed_after_a_restart(small):
    server = small.serve("--port=0")
    analyst = small.sign_in()
    pages = [samples.lines(samples.LEAF.replace("41.10", str(leaf))) for leaf in range(1, LEAVES + 1)]
    batch = analyst.submit("/imports/new/", files={"files": ("book.pdf", samples.pdf(*pages))})
    small.wait_for_jobs()
    leaves = "tariff_document WHERE kind = 'revision'"
    with small.stalling("tariff_document", after=LEAVES - 10) as until_stalled:
        analyst.submit(f"{batch}confirm/")
        until_stalled()
        small.kill(server)
    assert small.count("jobs_job WHERE status = 'running'") == 1
    assert small.count(leaves) == small.count("importing_copy WHERE document_id IS NOT NULL") < LEAVES

    small.serve("--port=0")
    small.settles_clean()
    stored = [int(leaf) for (leaf,) in small.rows(f"SELECT series FROM {leaves}")]
    assert sorted(stored) == list(range(1, LEAVES + 1))
    assert small.count("audit_event WHERE action = 'import.stored'") == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "sigterm"])
def test_the_server_stops_without_waiting_for_a_job_and_resumes_it(small, stop):
    server = small.serve("--port=0")
    with small.stalling("runs_freshness") as until_stalled:
        small.sign_in().submit("/runs/1/again/")
        until_stalled()
        server.send_signal(stop)
        assert server.wait(PATIENCE) == 0
    assert small.count("runs_run") == 1

    restarted = small.serve("--port=0")
    small.settles_clean()
    assert small.count("runs_run") == 2
    restarted.send_signal(stop)
    assert restarted.wait(PATIENCE) == 0
    assert "Traceback" not in server.output() + restarted.output()


def test_a_busy_port_is_given_up_only_if_nobody_asked_for_it(install):
    installation = install("sqlite", seeded=True)
    with socket.socket() as squatter:
        squatter.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        with suppress(OSError):  # busy already
            squatter.bind(("127.0.0.1", 8000))
            squatter.listen()
        assert "Port 8000 is in use" in installation.serve().output()
        assert "Cannot listen on 127.0.0.1, port 8000" in installation.rdm("serve", "--port=8000").stderr
    installation.sign_in()


@pytest.mark.parametrize(("proxy", "status"), [("127.0.0.1", 200), ("127.0.0.9", 301)])
def test_forwarded_headers_are_believed_only_from_the_proxy(install, proxy, status):
    installation = install(
        "sqlite", seeded=True, RDM_SITE_URL="https://rdm.example.com", RDM_TRUSTED_PROXY=proxy
    )
    server, visitor = installation.serve("--port=0"), installation.visitor()
    forwarded = {"Host": "rdm.example.com", "X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.7"}
    page = visitor.get("/accounts/login/", headers=forwarded, allow_redirects=False)
    assert page.status_code == status
    assert ("Strict-Transport-Security" in page.headers) == (status == 200)
    logged = [json.loads(line)["address"] for line in server.output().splitlines() if line.startswith("{")]
    assert logged == ["127.0.0.7"] * (status == 200)
    assert visitor.get("/health/", allow_redirects=False).status_code == 200
