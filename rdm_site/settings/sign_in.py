"""Passwords, the second step and OpenID Connect, all through django-allauth."""

from django.core.exceptions import ImproperlyConfigured

from rdm_site.settings.environment import address, env, number, switch

AUTH_USER_MODEL = "staff.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = number("RDM_SESSION_HOURS", 12) * 3600
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

ACCOUNT_ADAPTER = "rdm_site.people.adapters.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {"change_password": "rdm_site.people.forms.PasswordChangeForm"}
# A whole office may share one address, so the tight limit is the one on a username.
ACCOUNT_RATE_LIMITS = {"login": "120/m/ip", "login_failed": "20/m/ip,5/5m/key"}
ACCOUNT_SESSION_REMEMBER = False

RDM_REQUIRE_TOTP = switch("RDM_REQUIRE_TOTP")
MFA_ADAPTER = "rdm_site.people.adapters.TotpAdapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "RDM Filings"
MFA_TOTP_TOLERANCE = 1  # a code typed just as it changes

RDM_OIDC_ISSUER = address("RDM_OIDC_ISSUER", "https", "http").rstrip("/")
RDM_OIDC_NAME = env.str("RDM_OIDC_NAME", "") or "your company account"
SOCIALACCOUNT_ADAPTER = "rdm_site.people.adapters.ProviderAdapter"
if RDM_OIDC_ISSUER:
    _provider = {
        "provider_id": "company",
        "name": RDM_OIDC_NAME,
        "client_id": env.str("RDM_OIDC_CLIENT_ID", ""),
        "secret": env.str("RDM_OIDC_CLIENT_SECRET", ""),
        "settings": {
            "server_url": RDM_OIDC_ISSUER,
            "oauth_pkce_enabled": True,
            "verified_email": switch("RDM_OIDC_TRUST_EMAIL"),
        },
    }
    if not (_provider["client_id"] and _provider["secret"]):
        raise ImproperlyConfigured("RDM_OIDC_ISSUER needs RDM_OIDC_CLIENT_ID and RDM_OIDC_CLIENT_SECRET too.")
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider]}}
