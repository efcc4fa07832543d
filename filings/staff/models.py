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

    def __str__(self) -> str:
        return self.get_full_name() or self.username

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
