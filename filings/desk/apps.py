from django.apps import AppConfig


class DeskConfig(AppConfig):
    name = "filings.desk"

    def ready(self) -> None:
        from celery.signals import beat_init

        from filings.desk.agenda import _close_feed
        from filings.desk.notifications import (
            _on_account_changed,
            _on_rates_changed,
            _on_undone,
            on_review_moved,
        )
        from filings.desk.tasks import catch_up
        from filings.staff._signals import access_ended, account_changed
        from filings.tariff._unconfirmed import changed_without_filing
        from filings.workflow._undoing import undone
        from filings.workflow.signals import review_moved

        review_moved.connect(on_review_moved)
        changed_without_filing.connect(_on_rates_changed)
        undone.connect(_on_undone)
        account_changed.connect(_on_account_changed)
        access_ended.connect(_close_feed)
        beat_init.connect(catch_up)
