from django.urls import include, path

from rdm_site.api import pages

urlpatterns = [
    path("accounts/tokens/", pages.tokens, name="tokens"),
    path("accounts/tokens/<int:pk>/revoke/", pages.revoke, name="revoke_token"),
    path("api/docs/", pages.reference, name="api_reference"),
    path("api/v1/", include(("rdm_site.api.v1.urls", "v1"))),
]
