"""A person's ways of signing in, beside the password."""

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.db.models.functions import Lower

from filings.audit.log import change, record
from filings.formats import listed
from filings.refusal import Refusal
from filings.staff._signals import account_changed
from filings.staff.models import Role, User


def must_use_totp(user: User) -> bool:
    """Someone with no password signs in at the provider, whose own second step applies."""
    return settings.RDM_REQUIRE_TOTP and user.has_usable_password()


def reset_totp(*, by: User | None, user: User) -> None:
    """For a lost phone. The person signs in with their password alone, and can set it up again."""
    with change(by, Role.ADMINISTRATOR):
        removed, _ = Authenticator.objects.filter(user=user).delete()
        if not removed:
            raise Refusal(f"{user.username} does not use two-step sign-in.")
        event = record(by, "user.totp_reset", user, f"Reset two-step sign-in for {user.username}.")
        account_changed.send(User, user=user, event=event)


def link_provider_account(*, account: SocialAccount, emails: list[str]) -> User:
    """An email address finds the person the first time. After that only the provider's own id does."""
    if not emails:
        raise Refusal("The provider did not vouch for an email address.")
    with change(None):
        people = User.objects.alias(address=Lower("email")).filter(is_active=True)
        found = list(people.filter(address__in=[email.lower() for email in emails]))
        if len(found) != 1:
            who = "More than one person" if found else "Nobody who may sign in"
            raise Refusal(f"{who} has the email address {listed(emails)} here.")
        user = account.user = found[0]
        if SocialAccount.objects.filter(user=user).exists():
            raise Refusal(f"The person with the email address {user.email} is linked to another account.")
        account.save()
        summary = f"Linked {user.username} to an OpenID Connect account."
        event = record(None, "user.provider_linked", user, summary, subject=account.uid)
        account_changed.send(User, user=user, event=event)
    return user


def unlink_provider_account(*, by: User, user: User) -> None:
    with change(by, Role.ADMINISTRATOR):
        removed, _ = SocialAccount.objects.filter(user=user).delete()
        if not removed:
            raise Refusal(f"{user.username} is not linked to an OpenID Connect account.")
        event = record(by, "user.provider_unlinked", user, f"Unlinked {user.username} from OpenID Connect.")
        account_changed.send(User, user=user, event=event)
