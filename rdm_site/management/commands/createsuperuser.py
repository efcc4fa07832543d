from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from filings.audit.log import change, record
from filings.management.base import prepare_database
from filings.staff.models import User


class Command(createsuperuser.Command):
    help = "Add a person who holds every role, and say so in the audit log."
    requires_migrations_checks = False

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_database()
        superusers = User.objects.filter(is_superuser=True)
        before = list(superusers.values_list("pk", flat=True))
        super().handle(*args, **options)  # may wait at a prompt, so it cannot hold the write lock
        with change(None):
            for user in superusers.exclude(pk__in=before):
                record(None, "user.added", user, f"Added {user.username} at the console: {user.standing}.")
