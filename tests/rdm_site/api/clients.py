"""A program that holds a token. Every answer that it gets is held to the published schema."""

import json
from functools import cache

import jsonschema_rs
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from filings.jobs.queue import work_through_queue
from rdm_site.api.encoding import ExactRenderer
from rdm_site.api.tokens import make_token
from rdm_site.api.v1.urls import openapi

ROOT = "/api/v1/"


def file(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def no_float(text):
    raise AssertionError(f"{text} was sent as a JSON number.")


class Program:
    def __init__(self, user):
        self.secret = make_token(by=user, name=f"Program {user.tokens.count()}")
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.secret}"})

    def send(self, method, path, body=None, *, status=None):
        """`body` may be JSON text. Without `status`, any success will do."""
        text = body if isinstance(body, str) else json.dumps(body or {})
        return read(self.client.generic(method, ROOT + path, text, "application/json"), status)

    def get(self, path, *, status=200, **query):
        return read(self.client.get(ROOT + path, query), status)

    def all(self, path, **query):
        return read(self.client.get(ROOT + path, query | {"page_size": 1000}), 200)["results"]

    def post(self, path, *, status=None, **body):
        return self.send("POST", path, body, status=status)

    def patch(self, path, *, status=None, **body):
        return self.send("PATCH", path, body, status=status)

    def attach(self, path, *, status=None, **form):
        return read(self.client.post(ROOT + path, form), status)

    def load(self, charge, table, rows):
        upload = self.post("uploads/from-rows/", charge=charge, table=table, rows=rows)
        return self.post(f"uploads/{upload['id']}/confirm/", latest_version=upload["latest_version"])

    def finish(self, job):
        work_through_queue()
        return self.get(f"jobs/{job['id']}/")

    def clear(self, filing):
        for check in self.all(f"filings/{filing}/checks/"):
            assert check["finding"]["severity"] == "warning", check
            self.post(f"filings/{filing}/give-reason/", warning=check["finding"]["key"], reason="Expected.")

    def file(self, filing, approver, day):
        self.clear(filing)
        sent = self.post(f"filings/{filing}/send-for-review/")
        approver.post(f"filings/{filing}/approve/", digest=sent["review"]["digest"])
        self.post(f"filings/{filing}/release/")
        return self.post(f"filings/{filing}/record-filed/", filed_on=day, submission_id="1234567")


def read(response, status):
    content = response.getvalue()
    assert response.status_code == status if status else response.status_code < 300, content
    if response["Content-Type"] != "application/json":
        return content
    body = json.loads(content, parse_float=no_float)
    if response.status_code >= 400:
        validator('{"$ref": "#/components/schemas/Error"}').validate(body)
    elif (route := "/" + response.resolver_match.route) != f"{ROOT}schema/":
        path = route.replace("<int:pk>", "{id}")
        answers = openapi()["paths"][path][response.request["REQUEST_METHOD"].lower()]["responses"]
        validator(
            json.dumps(answers[str(response.status_code)]["content"]["application/json"]["schema"])
        ).validate(body)
    return body


@cache
def validator(schema):
    components = json.loads(ExactRenderer().render(openapi()["components"]), object_hook=_with_null)
    return jsonschema_rs.Draft4Validator(json.loads(schema) | {"components": components})


def _with_null(schema):
    """OpenAPI 3.0 has a word of its own for what JSON Schema says with a type."""
    return {"anyOf": [schema, {"type": "null"}]} if schema.pop("nullable", False) else schema


def causes(error):
    return " ".join(problem["cause"] for problem in error["problems"])
