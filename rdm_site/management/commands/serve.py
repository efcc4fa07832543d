import errno
import gc
import os
import signal
import socket
import sys
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from waitress import create_server

from calculations.intake.limits import MEGABYTE
from filings.management import base
from filings.refusal import Refusal
from filings.staff.models import User
from rdm_site._ailments import SERVING_SINCE
from rdm_site._dispatching import Dispatcher
from rdm_site.embedded import embedded_worker, is_working
from rdm_site.people.forms import setup_code
from rdm_site.wsgi import application

USUAL_PORT = 8000


class Command(base.Command):
    help = "Serve the application. Without REDIS_URL, background work is done in the same process."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1)")
        parser.add_argument("--port", type=int, help="0 takes any free port (default: 8000, if it is free)")

    def handle(self, *, host: str, port: int | None, **options: Any) -> None:
        listener = self.listen(host, port)
        settings.ALLOWED_HOSTS.append(host)
        base.prepare_database()
        _tune_the_interpreter()
        SERVING_SINCE.append(timezone.now())
        server = create_server(application, sockets=[listener], **_server_options())
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            self.announce(host, listener.getsockname()[1])
            if settings.REDIS_URL:
                server.run()
            else:
                with embedded_worker(grace=0):
                    server.run()
        if is_working():
            # Python would wait for the job's thread. Its transaction is lost whole, so there is no need to.
            self.stdout.write("Stopped. Unfinished work is taken up again at the next start.")
            self.stdout.flush()
            os._exit(0)

    def listen(self, host: str, port: int | None) -> socket.socket:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        wanted = USUAL_PORT if port is None else port
        try:
            return socket.create_server((host, wanted), family=family)
        except (OSError, OverflowError) as error:
            busy = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
            # A proxy expects the usual port, so a site that has one never wanders.
            if busy and port is None and not settings.RDM_TRUSTED_PROXY:
                self.stdout.write(f"Port {USUAL_PORT} is in use, so a free one was taken.")
                return self.listen(host, 0)
            cause = "It is in use. Choose another with --port." if busy else f"{error}."
            raise Refusal(f"Cannot listen on {host}, port {wanted}. {cause}") from error

    def announce(self, host: str, port: int) -> None:
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(host, host)  # noqa: S104 - only for display
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        self.stdout.write(f"Serving rdm-filings at {address}/ (stop with Ctrl+C)")
        if not User.objects.exists():
            site = settings.RDM_SITE_URL if settings.RDM_USES_HTTPS else address
            link = site + reverse("account_login", query={"code": setup_code()})
            self.stdout.write(f"Create the first administrator at {link} (set-up code {setup_code()})")
        self.stdout.flush()


def _tune_the_interpreter() -> None:
    reverse("home")  # imports every view
    # A full collection walks every object while all threads wait, and what is loaded by now stays.
    gc.collect()
    gc.freeze()
    # Each query gives up the interpreter, and waits this long for a busy thread to hand it back.
    sys.setswitchinterval(0.001)


def _server_options() -> dict[str, Any]:
    options: dict[str, Any] = {
        "_dispatcher": Dispatcher(settings.RDM_SERVER_THREADS),
        "connection_limit": 500,
        "recv_bytes": MEGABYTE // 4,  # an upload in small pieces would keep the pages waiting
        "asyncore_use_poll": True,  # select() fails once an upload of many files holds 1,024 descriptors
        # Above our own limit, whose refusal explains itself. This one keeps the disk from filling.
        "max_request_body_size": (2 * settings.RDM_MAX_UPLOAD_MB + 100) * MEGABYTE,
    }
    if settings.RDM_TRUSTED_PROXY:
        options["trusted_proxy"] = settings.RDM_TRUSTED_PROXY
        options["trusted_proxy_count"] = settings.RDM_TRUSTED_PROXY_COUNT
        options["trusted_proxy_headers"] = {"x-forwarded-for", "x-forwarded-proto"}
    return options
