"""Settings for the commands that need no database. The site builds on them."""

import os
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout has them beside it.
_TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"

INSTALLED_APPS = ["calculations", "filings"]

TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {"builtins": ["filings.templatetags.figures"]},
    }
]

TIME_ZONE = "America/New_York"
USE_I18N = False
FORMAT_MODULE_PATH = "rdm_site.settings.formats"

# Top, right, bottom, left. The Commission stamps the top of each page and writes notes at its foot.
RDM_PAGE_MARGINS = os.environ.get("RDM_PAGE_MARGINS", "0.85in 1in 1in 1in")
