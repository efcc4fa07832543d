"""Reading the environment, where a mistake is named at start-up."""

import os
import re
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured


class _Env(environ.Env):  # type: ignore[misc]
    def str(self, var: Any, default: Any = "", multiline: bool = False) -> Any:
        """As written. The library would take a secret that starts with $ for the name of another variable."""
        value = os.environ.get(var, default)
        return re.sub(r"(\\r)?\\n", "\n", value) if multiline else value


env = _Env()


def choice(name: str, allowed: list[str], default: str) -> str:
    value: str = env.str(name, "").strip().lower() or default
    if value not in allowed:
        raise ImproperlyConfigured(f"{name} is {value!r}. Give one of: {', '.join(allowed)}.")
    return value


def switch(name: str) -> bool:
    """Off unless set. A misspelling must not pass for "off"."""
    on, off = ["true", "yes", "on", "1"], ["false", "no", "off", "0"]
    return choice(name, on + off, "false") in on


def number(name: str, default: int, *, least: int = 1) -> int:
    value = env.str(name, "").strip() or str(default)
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} is {value!r}. Give a whole number of at least {least}.")
    return int(value)


def address(name: str, *schemes: str) -> str:
    """Empty unless set. It may hold a password, so a mistake is not quoted."""
    value: str = env.str(name, "").strip()
    if value and not value.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ImproperlyConfigured(f"{name} must start with {':// or '.join(schemes)}://")
    return value
