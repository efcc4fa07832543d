import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword

from filings.audit.log import change
from filings.staff.models import User
from filings.staff.services import _store_password


class Command(changepassword.Command):
    help = "Set a person's password, and say so in the audit log."

    def handle(self, *args: Any, **options: Any) -> str | None:
        outcome = super().handle(*args, **options)  # waits at a prompt, so it cannot hold the write lock
        with change(None):
            user = User.objects.get(username=options["username"] or getpass.getuser())
            _store_password(None, user, f"Set a new password for {user.username} at the console.")
        return outcome
