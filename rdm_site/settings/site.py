"""Settings, from the environment. With none: SQLite under RDM_DATA_DIR, and a worker inside `rdm serve`."""

from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from platformdirs import user_data_dir

from rdm_site.settings.secret import stored_secret_key
from rdm_site.settings.standalone import *  # noqa: F403
from rdm_site.settings.standalone import INSTALLED_APPS as STANDALONE_APPS
from rdm_site.settings.standalone import TEMPLATES

django_stubs_ext.monkeypatch()
env = environ.Env()

RDM_DATA_DIR = Path(env.str("RDM_DATA_DIR", "") or user_data_dir("rdm-filings")).expanduser().resolve()
RDM_DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = env.str("RDM_SECRET_KEY", "") or stored_secret_key(RDM_DATA_DIR)
DEBUG = env.bool("RDM_DEBUG", False)
ALLOWED_HOSTS = env.list("RDM_ALLOWED_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])

INSTALLED_APPS = [
    "rdm_site",
    *STANDALONE_APPS,
    "calculations.decoupling",
    "calculations.inputs",
    "calculations.mechanisms",
    "calculations.runs",
    "filings.audit",
    "filings.jobs",
    "filings.staff",
    "filings.tariff",
    "filings.workflow",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "django_htmx",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "rdm_site.middleware.RefusalMiddleware",
]

ROOT_URLCONF = "rdm_site.urls"
WSGI_APPLICATION = "rdm_site.wsgi.application"
FORM_RENDERER = "filings.inputs.Renderer"
TEMPLATES[0]["OPTIONS"]["builtins"].append("filings.templatetags.pages")
TEMPLATES[0]["OPTIONS"]["context_processors"] = [
    "django.template.context_processors.request",
    "django.contrib.auth.context_processors.auth",
    "django.contrib.messages.context_processors.messages",
    "rdm_site.views.installation",
]

STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True  # served from the installed packages, with nothing to collect

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db_url("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": RDM_DATA_DIR / "rdm.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }

REDIS_URL = env.str("REDIS_URL", "")
RDM_JOB_LEASE_SECONDS = env.int("RDM_JOB_LEASE_SECONDS", 60)
CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "max_retries": 0} if REDIS_URL else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TIMEZONE = "America/New_York"
CELERY_BEAT_SCHEDULE = {
    "resend waiting jobs": {
        "task": "filings.jobs.tasks.resend_waiting_jobs",
        "schedule": RDM_JOB_LEASE_SECONDS / 4,
    },
}

# Where people reach the site, for links in mail and calendars. No slash at the end.
RDM_SITE_URL = (env.str("RDM_SITE_URL", "") or "http://localhost:8000").rstrip("/")
EMAIL_URL = env.str("EMAIL_URL", "")
RDM_SENDS_MAIL = bool(EMAIL_URL)
vars().update(env.email_url_config(EMAIL_URL or "dummymail://"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "") or f"rdm-filings@{urlsplit(RDM_SITE_URL).hostname}"

AUTH_USER_MODEL = "staff.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_SESSION_REMEMBER = False

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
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
    "RDM_LETTER_CLOSING", "Please address any question about this filing to the undersigned.", multiline=True
)
