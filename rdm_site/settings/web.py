"""How the site is reached. An https address in RDM_SITE_URL turns on all that goes with it."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from rdm_site.settings.environment import env, number

# Also the start of links in mail and calendars. No slash at the end.
RDM_SITE_URL = (env.str("RDM_SITE_URL", "") or "http://localhost:8000").rstrip("/")
_site = urlsplit(RDM_SITE_URL)
if _site.scheme not in {"http", "https"} or not _site.hostname or _site.path:
    raise ImproperlyConfigured(f"RDM_SITE_URL is {RDM_SITE_URL!r}. Write it as https://rdm.example.com.")
RDM_USES_HTTPS = _site.scheme == "https"

_others = [host.strip() for host in env.list("RDM_ALLOWED_HOSTS", default=[])]
ALLOWED_HOSTS = [_site.hostname, "localhost", "127.0.0.1", "[::1]", *_others]
CSRF_TRUSTED_ORIGINS = [RDM_SITE_URL] if RDM_USES_HTTPS else []

# `rdm serve` believes X-Forwarded-For and X-Forwarded-Proto from this address, and drops them from any other.
RDM_TRUSTED_PROXY = env.str("RDM_TRUSTED_PROXY", "") or ("127.0.0.1" if RDM_USES_HTTPS else "")
RDM_TRUSTED_PROXY_COUNT = number("RDM_TRUSTED_PROXY_COUNT", 1)
RDM_SERVER_THREADS = number("RDM_SERVER_THREADS", 12)

SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = RDM_USES_HTTPS
SECURE_REDIRECT_EXEMPT = [r"^health/"]  # probes do not come through the proxy
SECURE_HSTS_SECONDS = number("RDM_HSTS_SECONDS", 365 * 24 * 3600, least=0) if RDM_USES_HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = RDM_USES_HTTPS

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}
