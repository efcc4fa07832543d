"""Celery finds an app's tasks here."""

from calculations.inputs import _large  # noqa: F401
