from django.contrib.auth.models import AbstractUser
from django.core.exceptions import PermissionDenied
from django.db import models

from filings.fields import NamesField
from filings.formats import listed


class Role(models.TextChoices):
    ANALYST = "analyst"
    MANAGER = "manager"
    AUDITOR = "auditor"
    ADMINISTRATOR = "administrator"


class User(AbstractUser):
    """Anyone who can sign in can read everything. Each change needs a role, and the auditor's allows none."""

    roles = NamesField(default=list, blank=True)
    must_change_password = models.BooleanField(default=False, editable=False)  # someone else set it
    times_shut_out = models.PositiveIntegerField(default=0, editable=False)

    def __str__(self) -> str:
        """Anyone can be given another's name, and nobody another's username."""
        return f"{name} ({self.username})" if (name := self.get_full_name()) else self.username

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        """A session from before someone was shut out stays ended, even if they are let back in."""
        usual: str = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        return f"{usual}.{self.times_shut_out}" if self.times_shut_out else usual

    def has_role(self, *roles: Role) -> bool:
        return self.is_active and (self.is_superuser or any(role in self.roles for role in roles))

    def require(self, *roles: Role) -> None:
        if not self.has_role(*roles):
            raise PermissionDenied(f"This needs the {' or '.join(roles)} role.")

    @property
    def standing(self) -> str:
        if not self.is_active:
            return "cannot sign in"
        return listed(Role.values if self.is_superuser else self.roles) or "no role"

    @property
    def is_analyst(self) -> bool:
        return self.has_role(Role.ANALYST)

    @property
    def is_manager(self) -> bool:
        return self.has_role(Role.MANAGER)

    @property
    def is_administrator(self) -> bool:
        return self.has_role(Role.ADMINISTRATOR)
