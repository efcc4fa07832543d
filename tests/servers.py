"""Throwaway PostgreSQL and Redis servers on spare loopback ports.

`python -m tests.servers COMMAND...` runs a command with DATABASE_URL and REDIS_URL set to a fresh pair.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

PATIENCE = 120


def spare_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def wait_for(condition, what):
    """Returns the first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Redis:
    """Keeps nothing on disk, so stopping it loses every message."""

    def __init__(self):
        self.port = spare_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen([*command, "--dbfilename", "none"], stdout=subprocess.DEVNULL)
        wait_for(lambda: is_listening(self.port), "Redis")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()


@contextmanager
def postgresql():
    """Yields the server's address, without a database's name."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    assert initdb, "PostgreSQL is not installed. Run scripts/install --dev."
    programs, port, password = Path(initdb).resolve().parent, spare_port(), secrets.token_hex()
    url = f"postgres://rdm:{password}@127.0.0.1:{port}"
    # PostgreSQL refuses to run as root, and another user may not be able to reach root's TMPDIR.
    user = "nobody" if os.geteuid() == 0 else None
    with TemporaryDirectory(prefix="rdm-postgresql-", dir="/tmp") as folder:
        Path(folder, "password").write_text(password)
        if user:
            shutil.chown(folder, user)
            shutil.chown(Path(folder, "password"), user)
        where = {"cwd": folder, "user": user, "stdout": subprocess.DEVNULL}
        options = (
            "--username=rdm --pwfile=password --auth=password --encoding=UTF8 --locale=C.UTF-8 --no-sync"
        )
        subprocess.run([programs / "initdb", *options.split(), "data"], check=True, **where)
        options = f"-D data -h 127.0.0.1 -p {port} -k {folder} -F -c log_min_messages=panic"
        server = subprocess.Popen([programs / "postgres", *options.split()], **where)
        try:
            wait_for(lambda: _answers(url), "PostgreSQL")
            yield url
        finally:
            server.send_signal(signal.SIGQUIT)
            server.wait()


def new_database(server, template="template1"):
    name = f"rdm_{secrets.token_hex(4)}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    return f"{server}/{name}"


def _answers(server):
    try:
        psycopg.connect(f"{server}/postgres").close()
    except psycopg.OperationalError:
        return False
    return True


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with postgresql() as server, Redis() as redis:
        addresses = {"DATABASE_URL": new_database(server), "REDIS_URL": redis.url}
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | addresses))
