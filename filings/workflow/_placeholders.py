"""Names in braces, which stand in a letter's wording for facts that may yet change."""

import re

from django.core.exceptions import ValidationError

from filings.formats import listed

NAMES = ("company", "schedule", "effective", "contact")
KNOWN = listed(f"{{{name}}}" for name in NAMES)
_PLACEHOLDER = re.compile(r"\{([^{}\n]*)\}")


def fill(text: str, **facts: str) -> str:
    return _PLACEHOLDER.sub(lambda found: facts.get(found[1], found[0]), text)


def only_known(text: str) -> None:
    if unknown := [found[0] for found in _PLACEHOLDER.finditer(text) if found[1] not in NAMES]:
        raise ValidationError(f"The letter cannot fill in {listed(unknown)}. It knows {KNOWN}.")
