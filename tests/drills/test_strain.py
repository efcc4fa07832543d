"""A large upload, a mail server that is down, and a reset password, each against a real server."""

import os
import re
import socket
from pathlib import Path
from random import Random

import pytest

from tests.servers import wait_for

MEGABYTES = int(os.environ.get("RDM_TEST_UPLOAD_MB", 101))


def write_extract(path):
    """Bills of a dollar each, with account numbers that do not compress away. Gives how many."""
    random, count = Random(1), 0
    with path.open("w") as file:
        file.write("month,class,component,amount,account\n")
        while file.tell() < MEGABYTES << 20:
            file.writelines(
                f"2024-01,SC1,energy_charge,1.00,A{random.randbytes(90).hex()}\n" for _ in range(10_000)
            )
            count += 10_000
    return count


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="Peak memory is read from /proc.")
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_large_upload_is_read_in_a_job_and_in_little_memory(install, database, tmp_path):
    installation, bills = install(database, seeded=True), write_extract(tmp_path / "bills.csv")
    server = installation.serve("--port=0")
    with (tmp_path / "bills.csv").open("rb") as file:
        assert installation.sign_in().submit("/inputs/1/billed/", files={"file": file}).startswith("/jobs/")
    installation.settles_clean()
    [(amount,)] = installation.rows("SELECT value FROM inputs_inputrow ORDER BY id DESC LIMIT 1")
    assert (amount, installation.count("audit_filepart") > 1) == (f"{bills}.00", True)
    peak = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1]) >> 10
    assert peak < 250


def test_a_reset_ends_the_session_and_its_news_waits_for_the_mail_server(install):
    with socket.socket() as down:
        down.bind(("127.0.0.1", 0))  # ours, and never listening
        installation = install("sqlite", seeded=True, EMAIL_URL=f"smtp://127.0.0.1:{down.getsockname()[1]}")
        server = installation.serve("--port=0")
        session = installation.sign_in("manager")
        installation.kill(server)
        reset = (
            "from filings.staff.services import update_user; "
            "by = User.objects.create(username='admin', roles=['administrator']); "
            "user = User.objects.get(username='manager'); user.email = 'manager@example.com'; "
            "update_user(by=by, user=user, password='chosen-by-someone-else')"
        )
        installation.run("shell", "--command", reset)
        installation.serve("--port=0")
        session.address = installation.address
        assert "Sign out" not in session.get("/").text
        assert "Choose your own" in session.try_password("manager", "chosen-by-someone-else").text
        wait_for(
            lambda: installation.visitor().get("/health/ready/").json()["mail"] == "refused",
            "the mail to fail",
        )
    assert installation.count("desk_notification WHERE topic LIKE 'account.%' AND awaits_mail") == 2
