"""The Celery application: `celery -A rdm_site worker`, `celery -A rdm_site beat`."""

import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rdm_site.settings.site")

app = Celery("rdm_site")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # the server's threads queue work too


@signals.setup_logging.connect
def keep_the_sites_logging(**_: Any) -> None:
    """Celery sets up handlers of its own unless this signal has a receiver."""
