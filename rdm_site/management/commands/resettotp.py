from argparse import ArgumentParser
from typing import Any

from filings.management import base
from filings.refusal import Refusal
from filings.staff.models import User
from rdm_site.people.services import reset_totp


class Command(base.Command):
    help = "Turn off a person's two-step sign-in, when no administrator can sign in to do it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **options: Any) -> None:
        user = User.objects.filter(username__iexact=username).first()
        if user is None:
            raise Refusal(f"Nobody has the username {username}.")
        reset_totp(by=None, user=user)
        self.stdout.write(f"{user.username} can now sign in without a code.")
