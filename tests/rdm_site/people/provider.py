"""A small OpenID Connect provider on loopback. It signs in whoever `claims` describes."""

import base64
import hashlib
import json
import secrets
import time
from contextlib import contextmanager
from threading import Thread
from urllib.parse import parse_qsl, urlencode
from wsgiref.simple_server import make_server

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT_ID, CLIENT_SECRET = "rdm", "invented-client-secret"


class Provider:
    def __init__(self):
        self.key = rsa.generate_private_key(65537, 2048)
        self.claims, self.token_claims, self.grants = {}, {}, {}

    def __call__(self, environ, respond):
        body = environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"] or 0)).decode()
        asked = dict(parse_qsl(body or environ["QUERY_STRING"]))
        endpoint = environ["PATH_INFO"].rpartition("/")[2].replace("openid-", "")
        if endpoint == "authorize":
            self.grants[code := secrets.token_hex()] = asked
            answer = urlencode({"code": code, "state": asked["state"]})
            respond("302 Found", [("Location", f"{asked['redirect_uri']}?{answer}")])
            return []
        answer = getattr(self, endpoint)(asked)
        respond("400 Bad Request" if "error" in answer else "200 OK", [("Content-Type", "application/json")])
        return [json.dumps(answer).encode()]

    def configuration(self, asked):
        return {
            "issuer": self.url,
            "authorization_endpoint": f"{self.url}/authorize",
            "token_endpoint": f"{self.url}/token",
            "userinfo_endpoint": f"{self.url}/userinfo",
            "jwks_uri": f"{self.url}/keys",
        }

    def keys(self, asked):
        return {"keys": [jwt.algorithms.RSAAlgorithm.to_jwk(self.key.public_key(), True) | {"kid": "1"}]}

    def token(self, asked):
        grant = self.grants.pop(asked["code"], {})
        proof = base64.urlsafe_b64encode(hashlib.sha256(asked["code_verifier"].encode()).digest()).rstrip(
            b"="
        )
        if (asked["client_secret"], proof.decode()) != (CLIENT_SECRET, grant.get("code_challenge")):
            return {"error": "invalid_grant"}
        claims = {"iss": self.url, "aud": CLIENT_ID, "iat": int(time.time()), "exp": int(time.time()) + 300}
        token = jwt.encode(claims | self.claims | self.token_claims, self.key, "RS256", {"kid": "1"})
        return {"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": token}

    def userinfo(self, asked):
        return self.claims


@contextmanager
def running_provider():
    provider = Provider()
    with make_server("127.0.0.1", 0, provider) as server:
        provider.url = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield provider
        finally:
            server.shutdown()
