"""The Celery application: `celery -A rdm_site worker`, `celery -A rdm_site beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rdm_site.settings.site")

app = Celery("rdm_site")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # the server's threads queue work too
