from allauth.account import views as allauth
from allauth.socialaccount import views as social
from allauth.socialaccount.providers.openid_connect import views as oidc
from django.urls import include, path

from rdm_site.people import views

# Only these of allauth's pages: nobody signs themselves up, and an administrator resets passwords.
urlpatterns = [
    path("accounts/login/", views.sign_in, name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/password/", views.change_password, name="account_change_password"),
    path("accounts/confirm/", allauth.reauthenticate, name="account_reauthenticate"),
    path("accounts/two-step/", include("allauth.mfa.urls")),
    path("accounts/oidc/cancelled/", social.login_cancelled, name="socialaccount_login_cancelled"),
    path("accounts/oidc/<provider_id>/login/", views.leg(oidc.login), name="openid_connect_login"),
    path(
        "accounts/oidc/<provider_id>/login/callback/",
        views.leg(oidc.callback),
        name="openid_connect_callback",
    ),
    path("people/", views.people, name="people"),
    path("people/new/", views.add_person, name="add_person"),
    path("people/<int:pk>/", views.edit_person, name="edit_person"),
    path("people/<int:pk>/reset-two-step/", views.reset_totp, name="reset_totp"),
    path("people/<int:pk>/unlink/", views.unlink_provider, name="unlink_provider"),
]
