import signal
from argparse import ArgumentParser
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.urls import reverse
from waitress import create_server

from filings.management import base
from filings.refusal import Refusal
from filings.staff.models import User
from rdm_site.embedded import embedded_worker
from rdm_site.people.forms import setup_code
from rdm_site.wsgi import application


class Command(base.Command):
    help = "Serve the application. Without REDIS_URL, background work is done in the same process."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1)")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port (default: 8000)")

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        base.prepare_database()
        try:
            server = create_server(application, host=host, port=port, threads=8)
        except (OSError, ValueError, OverflowError) as error:
            raise Refusal(
                f"Cannot listen on {host}, port {port}: {error}. Choose another with --port."
            ) from error
        address = f"http://{host}:{getattr(server, 'effective_port', port)}"
        self.stdout.write(f"Serving rdm-filings at {address}/ (stop with Ctrl+C)")
        if not User.objects.exists():
            link = reverse("account_login", query={"code": setup_code()})
            self.stdout.write(
                f"Create the first administrator at {address}{link} (set-up code {setup_code()})"
            )
        self.stdout.flush()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with nullcontext() if settings.REDIS_URL else embedded_worker():
            server.run()
