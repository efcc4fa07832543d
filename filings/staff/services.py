"""Adding people and changing what they may do. Nobody is deleted: the history names them."""

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.db.models import F

from filings.audit.log import change, record, refusing_invalid
from filings.formats import listed
from filings.refusal import Refusal
from filings.staff._signals import access_ended, account_changed
from filings.staff.models import Role, User

_FIELDS = ("first_name", "last_name", "email", "roles", "is_active", "is_superuser")


def add_first_administrator(*, user: User, password: str) -> User:
    """Open to anyone who can read the server's console, and only while there are no users."""
    user.roles = list(dict.fromkeys([Role.ADMINISTRATOR.value, *user.roles]))
    _set_password(user, password)
    with change(None):
        if User.objects.exists():
            raise Refusal("This installation already has an administrator. Sign in instead.")
        return _add(user, by=user)


def add_user(*, by: User, user: User, password: str) -> User:
    """With no password, the person signs in through the OpenID Connect provider alone."""
    if password or not settings.RDM_OIDC_ISSUER:
        _set_password(user, password)
    elif user.email:
        user.set_unusable_password()
    else:
        raise Refusal(f"Give a password, or the email address that {settings.RDM_OIDC_NAME} knows them by.")
    with change(by, Role.ADMINISTRATOR):
        return _add(user, by=by)


def update_user(*, by: User, user: User, password: str = "") -> User:
    """Saves the name, email address, roles and standing of `user`, and a new password if one is given."""
    if password:
        _set_password(user, password)
    with change(by, Role.ADMINISTRATOR):
        before = User.objects.values(*_FIELDS).get(pk=user.pk)
        _validate(user)
        user.save(update_fields=_FIELDS)
        if not any(other.is_administrator for other in User.objects.filter(is_active=True)):
            raise Refusal("This would leave the installation without an administrator.")
        if (after := {name: getattr(user, name) for name in _FIELDS}) != before:
            summary = f"Changed {user.username}: {user.standing}."
            event = record(by, "user.changed", user, summary, before=before, after=after)
            account_changed.send(User, user=user, event=event, old_email=before["email"])
        if before["is_active"] and not user.is_active:
            User.objects.filter(pk=user.pk).update(times_shut_out=F("times_shut_out") + 1)
            user.refresh_from_db(fields=["times_shut_out"])
            access_ended.send(User, user=user)
        if password:
            _store_password(by, user, f"Set a new password for {user.username}.", old_email=before["email"])
    return user


def _store_password(
    by: User | None, user: User, summary: str, action: str = "user.password_set", old_email: str = ""
) -> None:
    """Inside `change`. Whoever else has set it knows it, so its owner must choose another."""
    user.must_change_password = by != user
    user.save(update_fields=["password", "must_change_password"])
    event = record(by, action, user, summary)
    access_ended.send(User, user=user)
    account_changed.send(User, user=user, event=event, old_email=old_email)


def change_own_password(*, by: User, password: str) -> None:
    _set_password(by, password)
    with change(by):
        _store_password(by, by, f"{by.username} changed their password.", "user.password_changed")


def _add(user: User, *, by: User) -> User:
    _validate(user)
    user.save()
    after = {name: getattr(user, name) for name in ("username", *_FIELDS)}
    record(by, "user.added", user, f"Added {user.username}: {user.standing}.", roles=user.roles, after=after)
    return user


def _validate(user: User) -> None:
    with refusing_invalid():
        user.full_clean()
    if unknown := [role for role in user.roles if role not in Role.values]:
        raise Refusal(f"There is no role named {listed(unknown)}.")
    if User.objects.filter(username__iexact=user.username).exclude(pk=user.pk).exists():
        raise Refusal(f"The username {user.username} is taken.")


def _set_password(user: User, password: str) -> None:
    # Hashing is slow by design, so it happens before the write lock is taken.
    with refusing_invalid():
        validate_password(password, user)
    user.set_password(password)
