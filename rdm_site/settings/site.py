"""Settings, from the environment. With none: SQLite under RDM_DATA_DIR, and a worker inside `rdm serve`."""

from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
from platformdirs import user_data_dir

from calculations.intake.limits import FILE_BYTES, MEGABYTE
from rdm_site.settings import _installed  # noqa: F401 - first, since the others read the environment
from rdm_site.settings.api import *  # noqa: F403
from rdm_site.settings.environment import address, choice, env, number, switch
from rdm_site.settings.secret import stored_secret_key
from rdm_site.settings.sign_in import *  # noqa: F403
from rdm_site.settings.standalone import *  # noqa: F403
from rdm_site.settings.standalone import INSTALLED_APPS as STANDALONE_APPS
from rdm_site.settings.standalone import TEMPLATES
from rdm_site.settings.web import *  # noqa: F403
from rdm_site.settings.web import RDM_SITE_URL, RDM_USES_HTTPS

django_stubs_ext.monkeypatch()

RDM_DATA_DIR = Path(env.str("RDM_DATA_DIR", "") or user_data_dir("rdm-filings")).expanduser().resolve()
RDM_DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = env.str("RDM_SECRET_KEY", "") or stored_secret_key(RDM_DATA_DIR)
DEBUG = switch("RDM_DEBUG")

INSTALLED_APPS = [
    "rdm_site",
    "rdm_site.api",
    *STANDALONE_APPS,
    "calculations._rate_case",
    "calculations.decoupling",
    "calculations.inputs",
    "calculations.mechanisms",
    "calculations.recording",
    "calculations._review",
    "calculations._together",
    "calculations.recoveries",
    "calculations.runs",
    "calculations.supply",
    "filings.audit",
    "filings.desk",
    "filings.jobs",
    "filings.publication",
    "filings.staff",
    "filings.statements",
    "filings.tariff",
    "filings.workflow",
    "filings.importing",
    "filings.revising",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "rdm_site.logs.RequestLogMiddleware",
    "csp.middleware.CSPMiddleware",
    "rdm_site.middleware.UploadLimitMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "rdm_site.people.middleware.RequireTotpMiddleware",
    "rdm_site.middleware.RefusalMiddleware",
]

ROOT_URLCONF = "rdm_site.urls"
WSGI_APPLICATION = "rdm_site.wsgi.application"
FORM_RENDERER = "filings.inputs.Renderer"
TEMPLATES[0]["OPTIONS"]["builtins"].extend(["filings.templatetags.pages", "rdm_site.templatetags._remember"])
TEMPLATES[0]["OPTIONS"]["libraries"] = {
    "review": "calculations._review.tags",
    "finding": "rdm_site._finding",
    "manual": "rdm_site._manual.places",
}
TEMPLATES[0]["OPTIONS"]["context_processors"] = [
    "django.template.context_processors.request",
    "django.contrib.auth.context_processors.auth",
    "django.contrib.messages.context_processors.messages",
    "rdm_site.views.installation",
]

STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True  # served from the installed packages, with nothing to collect

# A change waits longer for its turn than a stalled one may hold it, so it most often gets through.
RDM_IDLE_SECONDS = number("RDM_IDLE_SECONDS", 60)
RDM_LOCK_SECONDS = number("RDM_LOCK_SECONDS", 75)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
if address("DATABASE_URL", "postgres", "postgresql", "sqlite"):
    DATABASES = {"default": env.db_url("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": RDM_DATA_DIR / "rdm.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": RDM_LOCK_SECONDS,
        "cached_statements": 1000,  # one filing's steps use more than the usual 128
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
# Connecting costs more than most pages' queries.
DATABASES["default"].update(CONN_MAX_AGE=600, CONN_HEALTH_CHECKS=True)

# Sign-in limits are counted in the database: every process sees them, and they do not depend on Redis.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "rdm_site_cacheentry",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

REDIS_URL = address("REDIS_URL", "redis", "rediss")
RDM_JOB_LEASE_SECONDS = number("RDM_JOB_LEASE_SECONDS", 60)
RDM_JOB_MINUTES = number("RDM_JOB_MINUTES", 60)
RDM_BACKUP_DAYS = number("RDM_BACKUP_DAYS", 2, least=0)
CELERY_TASK_TIME_LIMIT = (RDM_JOB_MINUTES + 1) * 60
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_TIMEZONE = "America/New_York"
CELERY_BEAT_SCHEDULE = {
    "remind": {"task": "filings.desk.tasks.remind", "schedule": 5 * 60},
    "pulse": {
        "task": "rdm_site.pulse",
        "schedule": RDM_JOB_LEASE_SECONDS / 2,
        "options": {"expires": RDM_JOB_LEASE_SECONDS},
    },
    "verify": {"task": "rdm_site.verify", "schedule": 30 * 60, "options": {"expires": 30 * 60}},
    "send mail": {"task": "filings.desk.tasks.send_mail", "schedule": 60},
    "resend waiting jobs": {
        "task": "filings.jobs.tasks.resend_waiting_jobs",
        "schedule": RDM_JOB_LEASE_SECONDS / 4,
        "options": {"expires": RDM_JOB_LEASE_SECONDS},
    },
}

EMAIL_URL = address("EMAIL_URL", *env.EMAIL_SCHEMES)
RDM_SENDS_MAIL = bool(EMAIL_URL)
vars().update(env.email_url_config(EMAIL_URL or "dummymail://"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "") or f"rdm-filings@{urlsplit(RDM_SITE_URL).hostname}"

RDM_MAX_UPLOAD_MB = number("RDM_MAX_UPLOAD_MB", FILE_BYTES // MEGABYTE)
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * MEGABYTE  # what is typed or posted as JSON, apart from files
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = 5_000

_LOG_LEVEL = choice(
    "RDM_LOG_LEVEL", ["debug", "info", "warning", "error"], "info" if RDM_USES_HTTPS else "warning"
)
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"},
        "json": {"()": "rdm_site.logs.JsonFormatter"},
    },
    "filters": {"tokens": {"()": "rdm_site.logs._WithoutTokens"}},
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": choice("RDM_LOG_FORMAT", ["json", "plain"], "json" if RDM_USES_HTTPS else "plain"),
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "WARNING"},
        **{name: {"filters": ["tokens"]} for name in ("django.request", "rdm_site.logs")},
        "waitress.queue": {"level": "ERROR"},  # warns whenever a request waits for a thread
        **{package: {"level": _LOG_LEVEL.upper()} for package in ("rdm_site", "calculations", "filings")},
    },
}

# The Commission's preparer's guide may prescribe these, so they are settings.
RDM_FILE_NAME = env.str("RDM_FILE_NAME", "PSC {schedule} {document}")
RDM_LETTER_ADDRESSEE = env.str(
    "RDM_LETTER_ADDRESSEE",
    "Secretary to the Commission\nNew York State Public Service Commission\n"
    "Three Empire State Plaza\nAlbany, New York 12223-1350",
    multiline=True,
)
RDM_LETTER_CLOSING = env.str(
    "RDM_LETTER_CLOSING", "Please address any question about this filing to {contact}.", multiline=True
)
