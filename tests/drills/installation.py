"""An installation of real processes, seen from outside: its pages, its commands and its database."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import psycopg
import requests

from tests.commands import RDM, environment, rdm
from tests.helpers import PASSWORD
from tests.servers import PATIENCE, wait_for
from tests.shared import ROOT

CELERY = [sys.executable, "-m", "celery", "-A", "rdm_site"]


class Visitor(requests.Session):
    def __init__(self, address):
        super().__init__()
        self.address, self.trust_env = address, False

    def request(self, method, url, **options):
        options["headers"] = {"X-CSRFToken": self.cookies.get("csrftoken"), **options.get("headers", {})}
        return super().request(method, self.address + url, timeout=PATIENCE, **options)

    def submit(self, path, data=None, **options):
        """Posts a form that must be accepted, and returns where it leads."""
        response = self.post(path, data, allow_redirects=False, **options)
        assert response.status_code == 302, response.text
        return response.headers["Location"]

    def try_password(self, username, password):
        self.get("/accounts/login/")
        return self.post("/accounts/login/", {"login": username, "password": password})


class Installation:
    def __init__(self, folder, **settings):
        folder.mkdir(exist_ok=True)
        self.folder, self.processes = folder, []
        self.settings = {"RDM_DATA_DIR": folder, **settings}

    def rdm(self, *arguments):
        return rdm(*arguments, **self.settings)

    def run(self, *arguments):
        result = self.rdm(*arguments)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def start(self, *command):
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as output:
            options = {"stdout": output, "stderr": output, "start_new_session": True}
            process = subprocess.Popen(command, cwd=ROOT, env=environment(**self.settings), **options)
        process.output = log.read_text
        self.processes.append(process)
        return process

    def serve(self, *options):
        server = self.start(*RDM, "serve", *options)
        wait_for(lambda: "Serving" in server.output() or server.poll() is not None, "the server")
        assert server.poll() is None, server.output()
        self.address = server.output().partition("Serving rdm-filings at ")[2].split()[0].rstrip("/")
        return server

    def start_worker(self):
        return self.start(*CELERY, "worker", "--concurrency=2", "--without-mingle")

    def start_beat(self):
        return self.start(*CELERY, "beat", f"--schedule={self.folder / 'beat'}")

    def kill(self, process):
        """The process and its children, with no chance to tidy up."""
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def close(self):
        for process in self.processes:
            self.kill(process)
            sys.stdout.write(process.output())  # pytest shows it after a failure

    def visitor(self):
        return Visitor(self.address)

    def sign_in(self, username="analyst0"):
        visitor = self.visitor()
        assert "Sign out" in visitor.try_password(username, PASSWORD).text
        return visitor

    def connect(self):
        if url := self.settings.get("DATABASE_URL"):
            return closing(psycopg.connect(url, autocommit=True))
        return closing(sqlite3.connect(self.folder / "rdm.sqlite3", timeout=PATIENCE, isolation_level=None))

    def rows(self, query):
        with self.connect() as connection:
            return connection.execute(query).fetchall()

    def count(self, rows):
        return self.rows(f"SELECT count(*) FROM {rows}")[0][0]

    @contextmanager
    def stalling(self, table, after=0):
        """Stalls whoever adds to `table`, in mid-transaction. Yields a function that waits for that.

        On SQLite, `after` rows are let through first, and the stalled process must be gone by the end.
        """
        with self.connect() as connection:
            if "DATABASE_URL" in self.settings:
                connection.execute(f"BEGIN; LOCK TABLE {table} IN EXCLUSIVE MODE")
                stalled = f"pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
                yield lambda: wait_for(lambda: self.count(stalled), f"a write to {table}")
                return
            counting = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3e9)"
            connection.execute(
                f"CREATE TRIGGER stall AFTER INSERT ON {table} WHEN (SELECT count(*) FROM {table}) > {after} "
                f"BEGIN SELECT ({counting} SELECT count(*) FROM n); END"
            )
            yield lambda: wait_for(self._is_locked, f"a write to {table}")
            connection.execute("DROP TRIGGER stall")

    def _is_locked(self):
        with closing(sqlite3.connect(self.folder / "rdm.sqlite3", timeout=3)) as connection:
            try:
                connection.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return True
        return False

    def wait_for_jobs(self):
        wait_for(lambda: not self.count("jobs_job WHERE finished_at IS NULL"), "the jobs")
        assert self.rows("SELECT title, problems FROM jobs_job WHERE status <> 'done'") == []

    def settles_clean(self):
        self.wait_for_jobs()
        self.run("verify")
