from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from filings.staff.models import User
from rdm_site.api.models import Token
from rdm_site.api.tokens import token_for


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if token := token_for(secret.strip()):
            return token.owner, token
        raise AuthenticationFailed("That token is unknown, expired or revoked.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
