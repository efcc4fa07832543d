from django.apps import AppConfig


class DeskConfig(AppConfig):
    name = "filings.desk"

    def ready(self) -> None:
        from celery.signals import beat_init

        from filings.desk.notifications import on_review_moved
        from filings.desk.tasks import catch_up
        from filings.workflow.signals import review_moved

        review_moved.connect(on_review_moved)
        beat_init.connect(catch_up)
